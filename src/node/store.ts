import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isRecord } from "../formats/text/document.js";
import { FORMAT_VERSION } from "../results/types.js";
import { type Outcome, outcomeSchema, type PointJob } from "../sweep/point.js";
import type { Warn } from "../warnings/warning.js";
import { onFile } from "./files.js";
import { uninterrupted, writeWhole } from "./output.js";

const sha256 = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");

const sortedKeys = (_: string, value: unknown) =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

export type Digest = (contents: Uint8Array) => string;

/** Digests for one sweep or worker. A file's is needed at every point, and its contents are the same object each time. */
export function fileDigester(): Digest {
  const known = new WeakMap<Uint8Array, string>();
  return (contents) => {
    const digest = known.get(contents) ?? sha256(contents);
    known.set(contents, digest);
    return digest;
  };
}

const hashFiles = (files: PointJob["files"], digest: Digest): string =>
  sha256(
    JSON.stringify(
      Object.fromEntries(Object.entries(files).map(([path, contents]) => [path, digest(contents)])),
      sortedKeys,
    ),
  );

/** Stores are found by this hash, so changing how it is made needs a new format version. */
export function hashJob({ command, study, files }: PointJob, digest: Digest): string {
  const settings = isRecord(study) ? { ...study, title: undefined } : study;
  return sha256(JSON.stringify([FORMAT_VERSION, command, settings, hashFiles(files, digest)], sortedKeys));
}

const POINT = "fourier-moments/point";

/** The version is in the hash, so a file that states another is damaged too. */
function parsePoint(text: string): Outcome | undefined {
  try {
    const stored = JSON.parse(text);
    return stored.format === POINT && stored.version === FORMAT_VERSION ? outcomeSchema.parse(stored) : undefined;
  } catch {
    return undefined;
  }
}

/** The outcomes of a sweep's points, a file each. */
export class PointStore {
  private readonly folder: string;

  constructor(
    out: string,
    private readonly warn: Warn,
  ) {
    this.folder = join(out, "points");
  }

  /** Undefined if the point is not there, or its file is damaged. */
  get(hash: string): Outcome | undefined {
    const path = join(this.folder, `${hash}.json`);
    if (!existsSync(path)) return undefined;
    const outcome = parsePoint(onFile(path, () => readFileSync(path, "utf8")));
    if (!outcome) this.warn({ code: "damaged-point", path });
    return outcome;
  }

  /** A file under a point's hash is ours, whatever is left of its contents. */
  put(hash: string, outcome: Outcome): Promise<void> {
    const text = JSON.stringify({ format: POINT, version: FORMAT_VERSION, ...outcome });
    const files = new Map([[join(this.folder, `${hash}.json`), [text]]]);
    return uninterrupted(() => onFile(this.folder, () => writeWhole(files)));
  }
}
