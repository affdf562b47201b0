import { readFileSync, readSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { isatty } from "node:tty";
import { z } from "zod";
import { check, optionsWith, overridesSchema } from "../api/arguments.js";
import { studyNeededBy } from "../study/not-a-study.js";
import { filesNamedBy, parseStudy } from "../study/parse.js";
import { PRESETS } from "../study/presets.js";
import type { Study } from "../study/schema/study.js";
import { InputError, within } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { notify, type Warn, type Warning, type WarningOptions, warnAt } from "../warnings/warning.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than this system allows",
  EIO: "the disk gave an input/output error",
  EROFS: "the file system is read-only",
};

export const causeOf = (code: string): string => CAUSES[code] ?? code;

/** Runs file operations, and turns their failures into messages that name `path`. */
export function onFile<T>(path: string, work: () => T): T {
  try {
    return within(path, work);
  } catch (error) {
    const code = error instanceof Error && "code" in error ? String(error.code) : undefined;
    throw code ? new InputError(`${path}: ${causeOf(code)}`) : error;
  }
}

export const STANDARD_INPUT = "-";

/** What messages call the input at `path`. */
export const inputName = (path: string): string => (path === STANDARD_INPUT ? "standard input" : path);

let standardInput: Uint8Array | undefined;

function readStandardInput(): Uint8Array {
  if (isatty(0)) throw new InputError("it is a terminal; pipe the text in, or name a file");
  const chunks: Buffer[] = [];
  const buffer = Buffer.alloc(1 << 16);
  for (let [total, count] = [0, -1]; count !== 0; ) {
    try {
      count = readSync(0, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a pipe that does not block may be empty for now.
      if (code === "EOF") break;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      continue;
    }
    total += count;
    checkLimit("bytes of input", total, LIMITS.fileBytes);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
  }
  const contents = Buffer.concat(chunks);
  if (contents.length === 0) throw new InputError("it is empty");
  return contents;
}

export function readInput(path: string): Uint8Array {
  if (path === STANDARD_INPUT) {
    standardInput ??= onFile(inputName(path), readStandardInput);
    return standardInput;
  }
  return onFile(path, () => {
    const status = statSync(path);
    // A pipe ends, where a device such as /dev/zero may not.
    if (!status.isFile() && !status.isFIFO())
      throw new InputError(`expected a file, got a ${status.isDirectory() ? "folder" : "device"}`);
    checkLimit("bytes of input", status.size, LIMITS.fileBytes);
    return readFileSync(path);
  });
}

/** A file that `study`, at `studyPath`, names. */
export function readBeside(studyPath: string, path: string, study: unknown): Uint8Array {
  try {
    return readInput(resolve(dirname(studyPath), path));
  } catch (error) {
    const noise = typeof study === "object" && study !== null && "noise" in study && study.noise;
    const isNoise = /^[\w-]+$/.test(path) && JSON.stringify(noise)?.includes(`"${path}"`);
    const presets = isNoise ? `; the noise presets are ${Object.keys(PRESETS).join(", ")}` : "";
    const base = studyPath === STANDARD_INPUT ? "the working folder" : "the study file";
    if (error instanceof InputError) error.message += ` (paths are relative to ${base}${presets})`;
    throw error;
  }
}

function studyIn(path: string, contents: Uint8Array, overrides: readonly string[], warn: Warn): Study {
  const warnings: Warning[] = [];
  try {
    return parseStudy(contents, overrides, { onWarning: (_, warning) => warnings.push(warning) });
  } catch (error) {
    const needed = error instanceof InputError && path !== STANDARD_INPUT && studyNeededBy(basename(path), contents);
    if (needed) warnings.length = 0;
    throw needed ? new InputError(needed) : error;
  } finally {
    warnings.forEach(warnAt(inputName(path), warn));
  }
}

/** Reads a study and the files that it names. Each override is `key.path=value`, as for `--set`. */
export function loadStudy(
  path: string,
  overrides: readonly string[] = [],
  options: WarningOptions = {},
): { study: Study; files: Record<string, Uint8Array> } {
  check("path", z.string(), path);
  check("overrides", overridesSchema, overrides);
  check("options", optionsWith(), options);
  const { onWarning } = options;
  const contents = readInput(path);
  return within(inputName(path), () => {
    const study = studyIn(path, contents, overrides, notify(onWarning));
    return {
      study,
      files: Object.fromEntries(filesNamedBy(study).map((name) => [name, readBeside(path, name, study)])),
    };
  });
}
