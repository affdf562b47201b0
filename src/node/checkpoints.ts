// The costly results of a long run, and the work in hand, as files that the same command finds again.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Checkpoint, Checkpoints } from "../pipeline/environment.js";
import { InputError } from "../support/errors.js";
import { PACKAGE_VERSION } from "../support/version.js";
import { onFile } from "./files.js";
import { writeWhole } from "./output.js";

/** Another release, or another V8, may round differently, and a resumed run must give the bits of a whole one. */
const MAKER = `fourier-moments/checkpoint ${PACKAGE_VERSION} ${process.versions.v8} ${process.arch}`;
const OUR_NAME = /^[0-9a-f]{64}\.checkpoint(?:\..*\.partial)?$/;
const CHECKSUM_BYTES = 32;
/** Snapshots that are slow to write come less often, so that they take at most this share of the time. */
const MOST_OVERHEAD = 0.03;
/** A result that took less than this share of the interval is not worth a file. */
const CHEAP = 0.01;

const fileOf = (name: string) => `${createHash("sha256").update(`${MAKER} ${name}`).digest("hex")}.checkpoint`;
const checksumOf = (file: string, body: Uint8Array) => createHash("sha256").update(file).update(body).digest();

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((file) => OUR_NAME.test(file));
  } catch {
    return [];
  }
}

const CHECKPOINTS = {
  name: "checkpoints",
  found: (folder: string) => `resuming from ${folder}`,
  kept: (folder: string) => `keeping checkpoints in ${folder}; if the run is stopped, the same command resumes it`,
};

/** For the bases of light nuclei, which every study under one folder shares. */
export const KEPT_BASES: typeof CHECKPOINTS = {
  name: "bases",
  found: (folder) => `using a basis that was kept in ${folder}`,
  kept: (folder) => `keeping the basis in ${folder} for the next run`,
};

/** Writes nothing in the first `seconds`. No failure here ends the run: it is told, and the work goes on. */
export class CheckpointFolder implements Checkpoints {
  private readonly folder: string;
  private readonly found: Set<string>;
  private readonly interval: number;
  private readonly firstWrite: number;
  private nextSnapshot: number;
  private readonly unwritten: { name: () => string; value: unknown }[] = [];
  private readonly told = new Set<string>();

  constructor(
    out: string,
    seconds: number,
    private readonly note: (message: string) => void,
    private readonly kind = CHECKPOINTS,
  ) {
    this.folder = join(out, kind.name);
    this.found = new Set(filesIn(this.folder));
    this.interval = 1000 * seconds;
    this.firstWrite = this.nextSnapshot = performance.now() + this.interval;
  }

  load(name: () => string): Checkpoint | undefined {
    const file = this.found.size > 0 && fileOf(name());
    if (!file || !this.found.has(file)) return undefined;
    const path = join(this.folder, file);
    try {
      const contents = readFileSync(path);
      const body = contents.subarray(CHECKSUM_BYTES);
      if (checksumOf(file, body).equals(contents.subarray(0, CHECKSUM_BYTES))) {
        const checkpoint: Checkpoint = deserialize(body);
        this.tell("resumed", this.kind.found(this.folder));
        return checkpoint;
      }
    } catch {
      // A file that cannot be read is as good as damaged.
    }
    this.note(`warning: ${path} is damaged, so its part of the work is done again`);
    return undefined;
  }

  finished(name: () => string, value: unknown, milliseconds: number): void {
    if (milliseconds >= CHEAP * this.interval) this.unwritten.push({ name, value });
    this.catchUp();
  }

  unfinished(name: () => string, snapshot: () => unknown): void {
    const start = performance.now();
    this.catchUp();
    if (start < this.nextSnapshot) return;
    this.write(name(), { finished: false, value: snapshot() });
    const now = performance.now();
    this.nextSnapshot = now + Math.max(this.interval, (now - start) / MOST_OVERHEAD);
  }

  /** Writes the finished results that wait, once the run has proved long. */
  catchUp(): void {
    if (this.unwritten.length === 0 || performance.now() < this.firstWrite) return;
    for (const { name, value } of this.unwritten.splice(0)) this.write(name(), { finished: true, value });
  }

  /** Removes the checkpoints, those of earlier runs included, and nothing else. */
  clear(): void {
    const files = filesIn(this.folder);
    if (files.length === 0 && !this.told.has("kept")) return;
    this.attempt("checkpoints are left behind", () => {
      for (const file of files) rmSync(join(this.folder, file), { force: true });
      if (readdirSync(this.folder).length === 0) rmdirSync(this.folder);
    });
  }

  private write(name: string, checkpoint: Checkpoint): void {
    const file = fileOf(name);
    this.attempt(`the run goes on without new ${this.kind.name}`, () => {
      const body = serialize(checkpoint);
      writeWhole(new Map([[join(this.folder, file), [checksumOf(file, body), body]]]));
      this.tell("kept", this.kind.kept(this.folder));
    });
  }

  private attempt(consequence: string, work: () => void): void {
    try {
      onFile(this.folder, work);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.tell(consequence, `warning: ${error.message}, so ${consequence}`);
    }
  }

  private tell(topic: string, message: string): void {
    if (!this.told.has(topic)) this.note(message);
    this.told.add(topic);
  }
}
