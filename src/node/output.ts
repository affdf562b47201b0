import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../support/errors.js";
import { onFile } from "./files.js";

/** Every file that we write names its format near its start, or as its last column. */
const SIGNATURE =
  /^\{\s*"format": ?"fourier-moments\/|^[^\n]*,format_version\n|^[\s\S]{0,400}fourier-moments\/(?:report|circuit|figure|workbench) \d/;

export function startOf(path: string): string {
  const descriptor = openSync(path, "r");
  try {
    const start = Buffer.alloc(8192);
    return start.toString("utf8", 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}

const isOurs = (path: string) => SIGNATURE.test(startOf(path));

/** The contents of a JSON file that we wrote, and undefined for any other. */
export function readStored(path: string): Record<string, unknown> | undefined {
  try {
    return lstatSync(path).isFile() && isOurs(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
  } catch {
    return undefined;
  }
}

function checkRoom(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  accessSync(nearest, constants.W_OK);
  // File systems that cannot tell report no blocks at all.
  const { blocks, bfree, bavail } = statfsSync(nearest);
  if (blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) === 0) throw new InputError("the disk is full");
}

/** Refuses, before any work is done, a folder that cannot take these files, or not without losing someone else's. */
export function checkOutput(folder: string, names: readonly string[], { needsRoom = true } = {}): void {
  onFile(folder, () => {
    for (const name of names) {
      const status = lstatSync(join(folder, name), { throwIfNoEntry: false });
      // A crash may leave a file empty, and nothing is lost with one.
      if (status && !(status.isFile() && (status.size === 0 || isOurs(join(folder, name)))))
        throw new InputError(
          `${name} is there already and was not written by fourier-moments; move it, or choose another --out`,
        );
    }
    if (needsRoom) checkRoom(folder);
  });
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Holds a signal back until `work` is over. Long work asks `isStopped` where it can end early. */
export async function uninterrupted<T>(work: (isStopped: () => Promise<boolean>) => T | Promise<T>): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals) => {
    received = signal;
  };
  const isStopped = async () => {
    // Two turns, so that the loop polls for signals at least once.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    return received !== undefined;
  };
  for (const signal of SIGNALS) process.on(signal, note);
  try {
    return await work(isStopped);
  } finally {
    await isStopped();
    for (const signal of SIGNALS) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  }
}

/** Writes every file beside its place before any is moved there, so that a full disk leaves what was there before. */
export function writeWhole(files: ReadonlyMap<string, readonly (string | Uint8Array)[]>): void {
  const partialOf = (path: string) => `${path}.${hostname()}-${process.pid}.partial`;
  const begun: string[] = [];
  try {
    for (const [path, pieces] of files) {
      mkdirSync(dirname(path), { recursive: true });
      const descriptor = openSync(partialOf(path), "w");
      begun.push(path);
      try {
        for (const piece of pieces) writeFileSync(descriptor, piece);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    }
    for (const path of begun) renameSync(partialOf(path), path);
  } finally {
    for (const path of begun) rmSync(partialOf(path), { force: true });
  }
}

/** Writes the files, all whole or none at all. One without contents is removed if it is an earlier run's. */
export function writeOutput(folder: string, files: Readonly<Record<string, string | undefined>>): Promise<void> {
  const written = Object.keys(files).filter((name) => files[name] !== undefined);
  checkOutput(folder, written);
  return uninterrupted(() =>
    onFile(folder, () => {
      writeWhole(new Map(written.map((name) => [join(folder, name), [files[name] ?? ""]])));
      for (const name of Object.keys(files)) {
        const path = join(folder, name);
        if (files[name] === undefined && lstatSync(path, { throwIfNoEntry: false })?.isFile() && isOurs(path))
          rmSync(path);
      }
    }),
  );
}
