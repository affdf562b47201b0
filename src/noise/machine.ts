import { WasmHeap } from "../support/wasm.js";
import type { Host } from "../support/workspace.js";
import { OVERLAP, PARTIAL_SUMS } from "./protocol.js";
import { WASM_BASE64 } from "./wasm.generated.js";

/** See assembly/index.ts. */
interface Kernels {
  run(kind: number, vector: number, operand: number, size: number, chunks: number, threads: number): void;
  setScratch(address: number, bytes: number): void;
  dismiss(): void;
}

/** Threads start once this many bytes have been worked on, in tasks that were large enough to share. */
const WORK_BEFORE_THREADS = 2 ** 26;
const SMALLEST_SHARED_TASK = 2 ** 18;

/** The noise kernels, their memory and their threads. Results are bit for bit the same with any number of threads. */
export class NoiseMachine {
  readonly heap = new WasmHeap<Kernels>(WASM_BASE64);
  private threads = 1;
  private workDone = 0;
  private scratchBytes = 0;

  constructor(readonly host: Host = {}) {}

  /** Gives each thread at least this much room of its own. */
  reserveScratch(bytes: number): void {
    if (bytes <= this.scratchBytes) return;
    this.scratchBytes = 2 ** Math.ceil(Math.log2(bytes));
    const address = this.heap.allocate(this.scratchBytes * (this.host.threads?.count ?? 1));
    this.heap.kernels.setScratch(address, this.scratchBytes);
  }

  /** `work` is about the bytes that the task reads, which decides whether it is shared. */
  run(kind: number, vector: number, operand: number, size: number, chunks: number, work: number): void {
    const shared = work >= SMALLEST_SHARED_TASK;
    if (shared) this.startThreadsWhenDue(work);
    this.heap.kernels.run(kind, vector, operand, size, chunks, shared ? this.threads : 1);
  }

  /** The sum of products of two runs of doubles, whose length is a power of two from 4. */
  overlap(x: number, y: number, length: number): number {
    // The chunks depend on the length alone, so sums are added in the same order on any number of threads.
    const chunks = Math.max(1, Math.min(64, length / 4096));
    this.run(OVERLAP, x, y, (8 * length) / chunks, chunks, 8 * length);
    const partial = this.heap.doubles(PARTIAL_SUMS, 8 * chunks);
    let sum = 0;
    for (let chunk = 0; chunk < chunks; chunk++) sum += partial[8 * chunk];
    return sum;
  }

  private startThreadsWhenDue(work: number): void {
    const { threads } = this.host;
    if (!threads || this.workDone > WORK_BEFORE_THREADS) return;
    this.workDone += work;
    if (this.workDone <= WORK_BEFORE_THREADS) return;
    this.threads = threads.count;
    for (let index = 1; index < threads.count; index++) threads.start(this.heap.module, this.heap.memory, index);
  }
}

/** Lends a machine to `work`, and ends its threads afterwards. */
export function withMachine<T>(host: Host | undefined, work: (machine: NoiseMachine) => T): T {
  const machine = new NoiseMachine(host);
  try {
    return work(machine);
  } finally {
    machine.heap.kernels.dismiss();
  }
}
