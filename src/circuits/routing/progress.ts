// A circuit on its way through routing: where the qubits are, which cx gates are done, and what a move changes.
import { leastBy } from "../../support/numbers.js";
import type { Couplings } from "./couplings.js";
import type { Precedence } from "./precedence.js";

/** Connected couplings, with the distances between their places. */
export interface Region {
  readonly couplings: Couplings;
  readonly distances: readonly (readonly number[])[];
}

/** Two neighbouring places to swap, or [−1, k] to run cx number k across the qubit between its ends, in four gates. */
export type Move = readonly [number, number];

interface Trail {
  readonly move: Move;
  readonly earlier?: Trail;
}

interface Listener {
  begin(run: number, qubit: number): void;
  cx(control: number, target: number): void;
  swap(a: number, b: number, merges: boolean): void;
}

/** A circuit that is routed up to some point, with every cx done that can be. */
export class Progress {
  /** The cx gates that routing has added, and the depth in cx gates. */
  added = 0;
  depth = 0;
  /** The cx gates to come that are no repeats, and the first that is not done. */
  left = 0;
  head = 0;
  hash = 0;
  score = 0;
  trail?: Trail;
  /** By qubit. */
  places: number[] = [];
  run: number[] = [];
  open: number[] = [];
  /** By place: its qubit, its time, and the other end of its last cx. */
  holders: number[] = [];
  clocks: number[] = [];
  partners: number[] = [];
  done: number[] = [];

  constructor(
    readonly order: Precedence,
    readonly region: Region,
    readonly listener?: Listener,
  ) {}

  start(places: readonly number[]): this {
    const { count, first, repeats } = this.order;
    this.places = [...places];
    this.holders = places.map((_, place) => places.indexOf(place));
    [this.run, this.open, this.partners] = [0, 1, 2].map(() => places.map(() => -1));
    this.clocks = places.map(() => 0);
    this.done = new Array<number>(Math.ceil(count / 16)).fill(0);
    this.left = repeats.filter((repeat) => !repeat).length;
    for (const qubit of places.keys()) this.enter(qubit, first[qubit]);
    this.advance([...places.keys()]);
    return this;
  }

  copy(): Progress {
    const copy = new Progress(this.order, this.region);
    copy.added = this.added;
    copy.depth = this.depth;
    copy.left = this.left;
    copy.head = this.head;
    copy.hash = this.hash;
    copy.trail = this.trail;
    copy.places = this.places.slice();
    copy.run = this.run.slice();
    copy.open = this.open.slice();
    copy.holders = this.holders.slice();
    copy.clocks = this.clocks.slice();
    copy.partners = this.partners.slice();
    copy.done = this.done.slice();
    return copy;
  }

  isDone(k: number): boolean {
    return ((this.done[k >> 4] >> (k & 15)) & 1) === 1;
  }

  isFree(k: number): boolean {
    const { ends, runs } = this.order;
    return this.run[ends[2 * k]] === runs[2 * k] && this.run[ends[2 * k + 1]] === runs[2 * k + 1] && !this.isDone(k);
  }

  span(k: number): number {
    const { ends } = this.order;
    return this.region.distances[this.places[ends[2 * k]]][this.places[ends[2 * k + 1]]];
  }

  /** A swap right after a cx on the same pair cancels it, and so adds one gate in place of three. */
  merges(a: number, b: number): boolean {
    return this.partners[a] === b && this.partners[b] === a;
  }

  make(move: Move): this {
    const [a, b] = move;
    this.trail = { move, earlier: this.trail };
    if (a < 0) {
      const { ends } = this.order;
      const [from, to] = [this.places[ends[2 * b]], this.places[ends[2 * b + 1]]];
      const middle = leastBy(this.region.couplings[from], (place) => this.region.distances[place][to]);
      for (let twice = 0; twice < 2; twice++) {
        this.cx(from, middle);
        this.cx(middle, to);
      }
      this.added += 3;
      this.finish(b);
      this.advance([ends[2 * b], ends[2 * b + 1]]);
      return this;
    }
    const merges = this.merges(a, b);
    const [first, second] = [this.holders[a], this.holders[b]];
    this.added += merges ? 1 : 3;
    this.tick(a, b, merges ? 1 : 3);
    this.listener?.swap(a, b, merges);
    this.partners[a] = this.partners[b] = -1;
    this.places[first] = b;
    this.places[second] = a;
    this.holders[a] = second;
    this.holders[b] = first;
    this.hash ^= scramble(first, a) ^ scramble(first, b) ^ scramble(second, a) ^ scramble(second, b);
    this.advance([first, second]);
    return this;
  }

  private tick(a: number, b: number, time: number): void {
    this.clocks[a] = this.clocks[b] = Math.max(this.clocks[a], this.clocks[b]) + time;
    this.depth = Math.max(this.depth, this.clocks[a]);
  }

  private cx(control: number, target: number): void {
    this.tick(control, target, 1);
    this.partners[control] = target;
    this.partners[target] = control;
    this.listener?.cx(control, target);
  }

  private enter(qubit: number, run: number): void {
    this.run[qubit] = run;
    if (run < 0) return;
    this.open[qubit] = this.order.members[run].length;
    this.listener?.begin(run, qubit);
  }

  private finish(k: number): void {
    const { ends, next, repeats, count } = this.order;
    this.done[k >> 4] |= 1 << (k & 15);
    this.hash ^= scramble(k, -1);
    if (!repeats[k]) this.left--;
    while (this.head < count && this.isDone(this.head)) this.head++;
    for (let end = 2 * k; end < 2 * k + 2; end++)
      if (--this.open[ends[end]] === 0) this.enter(ends[end], next[this.run[ends[end]]]);
  }

  /** Runs the cx gates that have become possible on these qubits, and those that follow. */
  private advance(qubits: number[]): void {
    const { ends, members } = this.order;
    for (const qubit of qubits) {
      if (this.run[qubit] < 0) continue;
      for (const k of members[this.run[qubit]]) {
        if (!this.isFree(k) || this.span(k) > 1) continue;
        this.cx(this.places[ends[2 * k]], this.places[ends[2 * k + 1]]);
        this.finish(k);
        qubits.push(ends[2 * k], ends[2 * k + 1]);
      }
    }
  }
}

function scramble(a: number, b: number): number {
  const mixed = Math.imul(Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 2, 0x85ebca6b), 0xc2b2ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x27d4eb2f) >> 2;
}
