// A beam search for the couplings of a Pauli network. All frames of the beam have spent the same number of cx.

import type { PauliString } from "../../operators/pauli.js";
import { counter } from "../../support/progress.js";
import { type Coupling, Frame, lowestBit, type Move, SLOTS, UNIT, Window, WORDS } from "./pauli-network-frame.js";

/** Beyond about this many pairs of qubits, only near neighbours within a string are tried. */
const MOST_PAIRS = 32;
/** What a coupling is promised beyond its own gain if it lets a string be rotated. */
const FINISHING = Math.round(0.8 * UNIT);
/** A coupling is charged for each of the last few layers of cx that it has to wait for. */
const PER_LAYER = Math.round(0.15 * UNIT);
const CHARGED_LAYERS = 4;

/** Short lists get a wide beam for about the same work. Long ones get a constant width, and so linear time. */
const beamWidth = (strings: number, qubits: number): number =>
  Math.max(12, Math.min(512, Math.floor(24_000 / (strings + 1) / Math.ceil(qubits / 32) ** 2)));

/** Two bits for each axis: another axis. */
const NEXT_AXIS = 0b01_11_10_00;

/**
 * By the Paulis on a pair, 4a + b: the couplings that shorten that string, as bits 4 · axisA + axisB. It must anticommute
 * with the axis on one side, and commute with that on the other.
 */
const SHRINKING = Int32Array.from({ length: 16 }, (_, paulis) => {
  let couplings = 0;
  for (let axisA = 1; axisA < 4; axisA++)
    for (let axisB = 1; axisB < 4; axisB++)
      if ((axisA === paulis >> 2) !== (axisB === (paulis & 3))) couplings |= 1 << (4 * axisA + axisB);
  return couplings;
});

/** The best few couplings offered, in a heap with the worst on top. */
class Shortlist {
  size = 0;
  /** What an offer must beat. */
  worst = Number.POSITIVE_INFINITY;
  readonly scores: Float64Array;
  readonly parents: Int32Array;
  /** The two ends, each as 4 · qubit + axis. */
  readonly firsts: Int32Array;
  readonly seconds: Int32Array;

  constructor(private readonly capacity: number) {
    this.scores = new Float64Array(capacity);
    this.parents = new Int32Array(capacity);
    this.firsts = new Int32Array(capacity);
    this.seconds = new Int32Array(capacity);
  }

  offer(score: number, parent: number, first: number, second: number): void {
    const { scores, capacity } = this;
    let at = 0;
    if (this.size < capacity)
      for (at = this.size++; at > 0 && scores[(at - 1) >> 1] < score; at = (at - 1) >> 1) this.move((at - 1) >> 1, at);
    else
      for (let child = 1; child < capacity; at = child, child = 2 * at + 1) {
        if (child + 1 < capacity && scores[child + 1] > scores[child]) child++;
        if (scores[child] <= score) break;
        this.move(child, at);
      }
    scores[at] = score;
    this.parents[at] = parent;
    this.firsts[at] = first;
    this.seconds[at] = second;
    if (this.size === capacity) this.worst = scores[0];
  }

  clear(): void {
    this.size = 0;
    this.worst = Number.POSITIVE_INFINITY;
  }

  coupling(at: number): Coupling {
    const [first, second] = [this.firsts[at], this.seconds[at]];
    return { a: first >> 2, axisA: first & 3, b: second >> 2, axisB: second & 3 };
  }

  private move(from: number, to: number): void {
    this.scores[to] = this.scores[from];
    this.parents[to] = this.parents[from];
    this.firsts[to] = this.firsts[from];
    this.seconds[to] = this.seconds[from];
  }
}

/**
 * Offers the couplings that shorten one of a frame's shortest ready strings, each with the potential that it promises.
 * So a rotation follows within fewer couplings than there are qubits, and the search ends.
 */
class Proposer {
  private readonly targets = new Int32Array(WORDS);
  private readonly active: Int32Array;
  /** By the Paulis on a pair, 4a + b: the change of potential if those strings shrink, or grow, by one qubit. */
  private readonly changes = new Int32Array(16);
  /** By slot, the change of potential if its string grows by a qubit, and if it shrinks. */
  private readonly steps = new Int32Array(2 * SLOTS);
  /** By 4 · qubit + axis, the change of potential if all strings with that Pauli grow. */
  private readonly growths: Int32Array;
  /** By size, the cost of its last qubit. */
  private readonly rises: Int32Array;

  constructor(
    private readonly window: Window,
    private readonly shortlist: Shortlist,
  ) {
    this.active = new Int32Array(window.qubits);
    this.rises = window.costOf.map((cost, size) => cost - (window.costOf[size - 1] ?? cost));
    this.growths = new Int32Array(4 * window.qubits);
  }

  propose(frame: Frame, parent: number): void {
    const { targets, active, steps, rises } = this;
    const { qubits } = this.window;
    const { sizes, urgency, ready } = frame;
    let shortest = qubits;
    // Slots that are not open are never read, and a plain loop over all is the faster.
    for (let slot = 0; slot < SLOTS; slot++) {
      const size = sizes[slot];
      steps[2 * slot] = Math.imul(urgency[slot], rises[size + 1]);
      steps[2 * slot + 1] = -Math.imul(urgency[slot], rises[size]);
    }
    for (let w = 0; w < WORDS; w++)
      for (let rest = ready[w]; rest !== 0; rest &= rest - 1) {
        const slot = 32 * w + lowestBit(rest);
        shortest = Math.min(shortest, sizes[slot]);
        if (sizes[slot] === 2) steps[2 * slot + 1] -= FINISHING;
      }
    for (let w = 0; w < WORDS; w++) {
      let found = 0;
      for (let rest = ready[w]; rest !== 0; rest &= rest - 1)
        found |= rest & -rest & ((sizes[32 * w + lowestBit(rest)] - shortest - 1) >> 31);
      targets[w] = found;
    }
    let count = 0;
    for (let qubit = 0; qubit < qubits; qubit++) {
      let touched = 0;
      for (let w = 0; w < WORDS; w++) touched |= frame.support(qubit, w) & targets[w];
      if (touched !== 0) active[count++] = qubit;
    }
    for (let k = 0; k < count; k++) this.addUpGrowths(frame, active[k]);
    const reach = Math.ceil(MOST_PAIRS / count);
    for (let i = 0; i < count; i++)
      for (let j = i + 1, tried = 0; j < count && tried < reach; j++) {
        let shared = 0;
        for (let w = 0; w < WORDS; w++)
          shared |= frame.support(active[i], w) & frame.support(active[j], w) & targets[w];
        if (shared === 0) continue;
        this.proposePair(frame, parent, active[i], active[j]);
        tried++;
      }
  }

  private addUpGrowths({ columns, stride, open }: Frame, qubit: number): void {
    const { growths, steps } = this;
    growths[4 * qubit + 1] = growths[4 * qubit + 2] = growths[4 * qubit + 3] = 0;
    for (let w = 0; w < WORDS; w++) {
      const x = columns[2 * qubit * stride + w];
      const z = columns[(2 * qubit + 1) * stride + w];
      for (let rest = (x | z) & open[w]; rest !== 0; rest &= rest - 1) {
        const bit = lowestBit(rest);
        growths[4 * qubit + (((z >>> bit) & 1) << 1) + ((x >>> bit) & 1)] += steps[2 * (32 * w + bit)];
      }
    }
  }

  private proposePair(frame: Frame, parent: number, a: number, b: number): void {
    const { changes, steps, targets } = this;
    const { columns, stride, open } = frame;
    for (let k = 0; k < 16; k++) changes[k] = 0;
    for (let axis = 1; axis < 4; axis++) {
      changes[4 * axis] = this.growths[4 * a + axis];
      changes[axis] = this.growths[4 * b + axis];
    }
    let wanted = 0;
    for (let w = 0; w < WORDS; w++) {
      const xa = columns[2 * a * stride + w];
      const za = columns[(2 * a + 1) * stride + w];
      const xb = columns[2 * b * stride + w];
      const zb = columns[(2 * b + 1) * stride + w];
      const both = (xa | za) & (xb | zb) & open[w];
      const target = targets[w];
      // Only the strings on both qubits are visited; the others are what those leave of each qubit's total.
      for (let rest = both; rest !== 0; rest &= rest - 1) {
        const bit = lowestBit(rest);
        const onA = (((za >>> bit) & 1) << 3) | (((xa >>> bit) & 1) << 2);
        const onB = (((zb >>> bit) & 1) << 1) | ((xb >>> bit) & 1);
        const growth = steps[2 * (32 * w + bit)];
        changes[onA] -= growth;
        changes[onB] -= growth;
        changes[onA | onB] += steps[2 * (32 * w + bit) + 1];
        wanted |= SHRINKING[onA | onB] & -((target >>> bit) & 1);
      }
    }
    const base = frame.potential + PER_LAYER * Math.max(frame.depths[a], frame.depths[b], frame.depth - CHARGED_LAYERS);
    const { shortlist } = this;
    for (let rest = wanted; rest !== 0; rest &= rest - 1) {
      const axes = lowestBit(rest);
      const own = axes & 12;
      const axisB = axes & 3;
      const a1 = 4 * ((NEXT_AXIS >> (own >> 1)) & 3);
      const a2 = a1 ^ own;
      const b1 = (NEXT_AXIS >> (2 * axisB)) & 3;
      const b2 = b1 ^ axisB;
      const shrunk = changes[a1 + axisB] + changes[a2 + axisB] + changes[own + b1] + changes[own + b2];
      const score = base + shrunk + changes[a1] + changes[a2] + changes[b1] + changes[b2];
      if (score < shortlist.worst) shortlist.offer(score, parent, 4 * a + (own >> 2), 4 * b + axisB);
    }
  }
}

/** Couplings, and between them the rotation of every string at a point where it is on one qubit. */
export function searchMoves(strings: readonly PauliString[], qubits: number): Move[] {
  const width = beamWidth(strings.length, qubits);
  const window = new Window(strings, qubits);
  const shortlist = new Shortlist(width);
  const proposer = new Proposer(window, shortlist);
  let [pool, spare] = [0, 1].map(() => Array.from({ length: width }, () => new Frame(window)));
  let beam = [pool[0]];
  const count = counter("synthesis of a step", strings.length, 16);
  for (;;) {
    window.refill(beam);
    count(window.loaded);
    const idle = beam.find((frame) => frame.idle);
    if (idle) {
      beam = [idle];
      if (window.exhausted) break;
      continue;
    }
    shortlist.clear();
    for (let k = 0; k < beam.length; k++) proposer.propose(beam[k], k);
    [pool, spare] = [spare, pool];
    const children = pool.slice(0, shortlist.size);
    for (let k = 0; k < children.length; k++) children[k].follow(beam[shortlist.parents[k]], shortlist.coupling(k));
    children.sort((one, other) => one.potential - other.potential || one.depth - other.depth);
    // Frames of equal potential are almost always the same frame, reached in another order.
    beam = children.filter((child, k) => k === 0 || child.potential !== children[k - 1].potential);
  }
  const moves: Move[] = [];
  for (let trail = beam[0].trail; trail; trail = trail.before) moves.push(trail.move);
  return moves.reverse();
}
