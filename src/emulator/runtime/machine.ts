import { WasmHeap } from "../../support/wasm.js";
import type { Host } from "../../support/workspace.js";
import { ENTRY, type Program, ProgramBuilder, type Stage } from "../compiler/program.js";
import { WASM_BASE64 } from "../wasm.generated.js";
import { COMBINE, PARTIAL_SUMS, PRODUCTS, ROTATE_REVERSED, SCALE } from "./protocol.js";

/** The address of a state vector in a machine's memory. */
export type Vector = number;

export interface LoadedProgram extends Omit<Program, "code"> {
  /** The address of the first thread's scratch space. */
  readonly scratch: number;
}

interface Kernels {
  run(
    kind: number,
    bounds: number,
    chunks: number,
    x: number,
    y: number,
    table: number,
    leading: number,
    threads: number,
  ): void;
  setScalars(re: number, im: number, keep: number, turn: number): void;
  prepare(): void;
  dismiss(): void;
}

/** Threads start once a machine has done this much work, and only if each sweep is worth sharing. */
const WORK_BEFORE_THREADS = 2e7;
const SMALLEST_SHARED_SWEEP = 32768;

/** Programs, their vectors and their threads in one WebAssembly memory. */
export class Machine {
  readonly heap = new WasmHeap<Kernels>(WASM_BASE64);
  private readonly spare: Vector[] = [];
  private readonly slices: Stage;
  private threads = 1;
  private workDone = 0;

  constructor(
    private readonly length: number,
    private readonly host: Host,
  ) {
    this.heap.kernels.prepare();
    // The slices depend on the length alone, so sums are added in the same order on any number of threads.
    // They are whole cache lines, as the vectors are.
    const chunks = Math.max(1, Math.min(64, Math.floor(length / 8192)));
    const bounds = Array.from({ length: chunks + 1 }, (_, k) => 4 * ENTRY * Math.ceil((length * k) / chunks / 4));
    this.slices = { chunks, bounds: this.heap.store(bounds) };
  }

  /** Builds a program at the end of the memory. */
  load(build: (builder: ProgramBuilder) => Program): LoadedProgram {
    const { code, ...program } = build(new ProgramBuilder(this.host.threads?.count ?? 1, this.heap.allocate(0)));
    this.heap.store(code);
    return { ...program, scratch: this.heap.allocate(program.scratchBytes * (this.host.threads?.count ?? 1)) };
  }

  /** Lends zeroed vectors for the duration of `work`. */
  borrow<T>(count: number, work: (...vectors: Vector[]) => T): T {
    const vectors = Array.from({ length: count }, () => {
      const used = this.spare.pop();
      if (used === undefined) return this.heap.allocate(ENTRY * this.length);
      this.heap.doubles(used, 8 * Math.ceil(this.length / 4)).fill(0);
      return used;
    });
    try {
      return work(...vectors);
    } finally {
      this.spare.push(...vectors);
    }
  }

  view(vector: Vector): Float64Array {
    return this.heap.doubles(vector, 2 * this.length);
  }

  /** Runs every stage of the program. */
  sweep({ stages, work }: LoadedProgram, kind: number, x: Vector, y: Vector, table = 0, leadingTable = 0): void {
    this.startThreadsWhenDue(work);
    const reversed = kind === ROTATE_REVERSED;
    for (let k = 0; k < stages.length; k++) {
      const { bounds, chunks } = stages[reversed ? stages.length - 1 - k : k];
      this.heap.kernels.run(kind, bounds, chunks, x, y, table, leadingTable, this.threads);
    }
  }

  scale(vector: Vector, factor: number): void {
    const { bounds, chunks } = this.slices;
    this.heap.kernels.setScalars(0, 0, factor, 1);
    this.heap.kernels.run(SCALE, bounds, chunks, vector, vector, 0, 0, this.threads);
  }

  /** y ← (re + i·im)·x + keep·y, or the same with x `conjugated`. Returns the norm of y. */
  combine(y: Vector, keep: number, x: Vector, re: number, im = 0, conjugated = false): number {
    this.heap.kernels.setScalars(re, im, keep, conjugated ? -1 : 1);
    const [a, b] = this.reduce(COMBINE, x, y);
    return Math.sqrt(a + b);
  }

  /** ⟨x|y⟩, or the plain sum of products if x is not to be conjugated. */
  dot(x: Vector, y: Vector, conjugate = true): [re: number, im: number] {
    const [reRe, imIm, reIm, imRe] = this.reduce(PRODUCTS, x, y);
    return conjugate ? [reRe + imIm, reIm - imRe] : [reRe - imIm, reIm + imRe];
  }

  /** Ends the helper threads. */
  close(): void {
    this.heap.kernels.dismiss();
    this.threads = 1;
  }

  private reduce(kind: number, x: Vector, y: Vector): number[] {
    const { bounds, chunks } = this.slices;
    this.heap.kernels.run(kind, bounds, chunks, x, y, 0, 0, this.threads);
    const partial = this.heap.doubles(PARTIAL_SUMS, 8 * chunks);
    const sums = [0, 0, 0, 0];
    for (let chunk = 0; chunk < chunks; chunk++) for (let k = 0; k < 4; k++) sums[k] += partial[8 * chunk + k];
    return sums;
  }

  private startThreadsWhenDue(work: number): void {
    const { threads } = this.host;
    if (!threads || this.workDone > WORK_BEFORE_THREADS || work < SMALLEST_SHARED_SWEEP) return;
    this.workDone += work;
    if (this.workDone <= WORK_BEFORE_THREADS) return;
    this.threads = threads.count;
    for (let index = 1; index < threads.count; index++) threads.start(this.heap.module, this.heap.memory, index);
  }
}
