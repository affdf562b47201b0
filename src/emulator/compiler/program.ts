import { OutOfMemoryError } from "../../support/errors.js";
import { ADDRESS_SPACE, formatBytes } from "../../support/wasm.js";
import { COMMAND_WORDS, MAX_CHUNKS } from "../runtime/protocol.js";

/** Bytes of an amplitude, and of a table entry. */
export const ENTRY = 16;

/** Commands in chunks that touch disjoint amplitudes, so that threads can take them in any order. */
export interface Stage {
  /** The address of `chunks` + 1 command addresses. */
  readonly bounds: number;
  readonly chunks: number;
}

/** One sweep through a list of groups on one space, ready for the kernels. */
export interface Program {
  /** Lists and commands, to be placed at the address that they were built for. */
  readonly code: Uint32Array;
  readonly stages: readonly Stage[];
  /** The matrix elements that commands refer to. Each angle gets a table of their cosines and sines. */
  readonly elements: readonly number[];
  readonly leadingElements: readonly number[];
  /** Amplitude pairs in one sweep. */
  readonly work: number;
  /** What each thread needs for itself. */
  readonly scratchBytes: number;
}

/** Commands that must run in order on one thread, and the amplitude pairs that they touch. */
export interface Job {
  readonly commands: number[];
  work: number;
}

export const newJob = (): Job => ({ commands: [], work: 0 });

export function addCommand(job: Job, work: number, ...words: number[]): void {
  for (let k = 0; k < COMMAND_WORDS; k++) job.commands.push(words[k] ?? 0);
  job.work += work;
}

/** Less work than this in a chunk does not pay for handing it to another thread. */
const SMALLEST_CHUNK = 4096;

export class ProgramBuilder {
  readonly elements: number[] = [];
  readonly leadingElements: number[] = [];
  /** For each source string, one more than its number in the matrix in hand, or −1 if it is left out. 0 between matrices. */
  places = new Int32Array(0);
  /** One number, and its two words. */
  readonly value = new Float64Array(1);
  readonly valueWords = new Uint32Array(this.value.buffer);
  private code = new Uint32Array(1024);
  private size = 0;
  private work = 0;
  private scratchBytes = 0;
  private readonly stages: Stage[] = [];
  private readonly known = new Map<number, number>();

  constructor(
    readonly threads: number,
    private readonly address: number,
  ) {}

  /** Appends the words and returns their address. */
  store(words: ArrayLike<number>): number {
    if (this.size + words.length > this.code.length) {
      const bytes = 4 * (this.size + words.length) + ENTRY * this.elements.length;
      if (bytes > ADDRESS_SPACE / 2)
        throw new OutOfMemoryError(
          `the Hamiltonian's tables need over ${formatBytes(bytes)} of memory; use a smaller system`,
          bytes,
        );
      const grown = new Uint32Array(Math.min(2 * (this.size + words.length), ADDRESS_SPACE / 8));
      grown.set(this.code);
      this.code = grown;
    }
    this.code.set(words, this.size);
    this.size += words.length;
    return this.address + 4 * (this.size - words.length);
  }

  /** The table offset of a matrix element, shared with its equals. */
  offsetOf(element: number): number {
    const offset = this.known.get(element) ?? ENTRY * (this.elements.push(element) - 1);
    this.known.set(element, offset);
    return offset;
  }

  needScratch(bytes: number): void {
    this.scratchBytes = Math.max(this.scratchBytes, bytes);
  }

  addStage(jobs: readonly Job[]): void {
    const total = jobs.reduce((sum, job) => sum + job.work, 0);
    if (total === 0) return;
    const chunks = Math.max(1, Math.min(MAX_CHUNKS - 1, 8 * this.threads, Math.floor(total / SMALLEST_CHUNK)));
    const bounds = [this.store([])];
    let done = 0;
    for (const job of jobs) {
      this.store(job.commands);
      done += job.work;
      if (bounds.length <= chunks && done * chunks >= total * bounds.length) bounds.push(this.store([]));
    }
    if (bounds.at(-1) !== this.store([])) bounds.push(this.store([]));
    this.stages.push({ bounds: this.store(bounds), chunks: bounds.length - 1 });
    this.work += total;
  }

  /** A stage whose jobs are already shared out, each as a chunk. */
  addChunks(jobs: readonly Job[]): void {
    const total = jobs.reduce((sum, job) => sum + job.work, 0);
    if (total === 0) return;
    const shared = total >= 2 * SMALLEST_CHUNK;
    const starts = jobs.map(({ commands }) => this.store(commands));
    const bounds = [...(shared ? starts : starts.slice(0, 1)), this.store([])];
    this.stages.push({ bounds: this.store(bounds), chunks: bounds.length - 1 });
    this.work += total;
  }

  finish(): Program {
    const { stages, elements, leadingElements, work, scratchBytes } = this;
    return { code: this.code.subarray(0, this.size), stages, elements, leadingElements, work, scratchBytes };
  }
}
