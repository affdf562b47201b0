// How long a circuit takes when every gate runs as early as it can, for any number of repetitions of its cycle.

import { findComponents } from "../numerics/components.js";
import { cached } from "../support/memo.js";
import { sum } from "../support/numbers.js";
import type { Gate, Gates } from "./gates.js";

/** Each gate's two qubits, which are the same for a one-qubit gate, and its time. Gates that take none are left out. */
interface Timed {
  readonly ends: Uint16Array;
  readonly lengths: Float64Array;
}

function timedOneByOne(gates: Gates, lengthOf: (gate: Gate) => number): Timed {
  let [ends, lengths, count] = [new Uint16Array(2048), new Float64Array(1024), 0];
  gates.forEach((gate) => {
    const length = lengthOf(gate);
    if (length === 0 && gate.name !== "cx") return;
    if (count === lengths.length) {
      const [oldEnds, oldLengths] = [ends, lengths];
      [ends, lengths] = [new Uint16Array(4 * count), new Float64Array(2 * count)];
      ends.set(oldEnds);
      lengths.set(oldLengths);
    }
    ends[2 * count] = gate.name === "cx" ? gate.control : gate.qubit;
    ends[2 * count + 1] = gate.name === "cx" ? gate.target : gate.qubit;
    lengths[count++] = length;
  });
  return { ends: ends.subarray(0, 2 * count), lengths: lengths.subarray(0, count) };
}

/** A step of high order repeats one pattern many times, and that is timed once. */
function timer(lengthOf: (gate: Gate) => number): (gates: Gates) => Timed[] {
  const known = new Map<object, Timed>();
  const piecesOf = (gates: Gates): Timed[] =>
    gates.parts?.flatMap(piecesOf) ?? [cached(known, gates.pattern ?? gates, () => timedOneByOne(gates, lengthOf))];
  return piecesOf;
}

/** In place. Backwards, a clock is the time from a qubit's first gate to the end of the circuit. */
function advance(clocks: Float64Array, pieces: readonly Timed[], backwards = false): Float64Array {
  for (const { ends, lengths } of backwards ? pieces.toReversed() : pieces)
    for (let step = 0; step < lengths.length; step++) {
      const k = backwards ? lengths.length - 1 - step : step;
      const a = ends[2 * k];
      const b = ends[2 * k + 1];
      clocks[a] = clocks[b] = Math.max(clocks[a], clocks[b]) + lengths[k];
    }
  return clocks;
}

function allEnds(pieces: readonly Timed[]): Uint16Array {
  const all = new Uint16Array(sum(pieces.map(({ ends }) => ends.length)));
  let at = 0;
  for (const { ends } of pieces) {
    all.set(ends, at);
    at += ends.length;
  }
  return all;
}

/** Cycles are scheduled one by one until the schedule settles, or this many gates or cycles have been. */
const MOST_SCHEDULED_GATES = 20_000_000;
const MOST_SCHEDULED_CYCLES = 512;
const LEAST_SCHEDULED_CYCLES = 4;

/**
 * The time of `before`, some repetitions of `cycle`, and `after`. It is exact once a cycle moves the clocks of
 * all linked qubits alike. If that has not happened in time, later cycles are charged the largest advance of
 * the last one, which never grows, and so the result is an upper bound. A gate's length must not depend on its angle.
 */
export function durationOf(
  { qubits, before, cycle, after }: { qubits: number; before: Gates; cycle: Gates; after: Gates },
  lengthOf: (gate: Gate) => number,
): (cycles: number) => number {
  const timed = timer(lengthOf);
  const remaining = advance(new Float64Array(qubits), timed(after), true);
  const clocks = advance(new Float64Array(qubits), timed(before));
  const repeated = timed(cycle);
  const parts = findComponents(allEnds([...new Set(repeated)]), qubits);
  const affordable = Math.min(
    MOST_SCHEDULED_CYCLES,
    MOST_SCHEDULED_GATES / sum(repeated.map(({ lengths }) => lengths.length)),
  );
  const end = () => clocks.reduce((latest, time, qubit) => Math.max(latest, time + remaining[qubit]), 0);
  const ends = [end()];
  const rates = new Float64Array(qubits);
  for (let settled = false; !settled && ends.length <= Math.max(LEAST_SCHEDULED_CYCLES, affordable); ) {
    const last = clocks.slice();
    const shifts = advance(clocks, repeated).map((time, qubit) => time - last[qubit]);
    rates.fill(0);
    for (let qubit = 0; qubit < qubits; qubit++) rates[parts[qubit]] = Math.max(rates[parts[qubit]], shifts[qubit]);
    settled = shifts.every((shift, qubit) => shift >= rates[parts[qubit]] * (1 - 1e-9));
    ends.push(end());
  }
  const latestAtRate = new Map<number, number>();
  clocks.forEach((time, qubit) => {
    const rate = rates[parts[qubit]];
    latestAtRate.set(rate, Math.max(latestAtRate.get(rate) ?? 0, time + remaining[qubit]));
  });
  const lines = [...latestAtRate];
  return (cycles) =>
    ends[cycles] ??
    lines.reduce((latest, [rate, time]) => Math.max(latest, time + rate * (cycles - ends.length + 1)), 0);
}
