// Graphs of qubits: the couplings of a device, and the interactions of a circuit.
import type { Gates } from "../gates.js";

/** For each qubit, those that it is coupled to. */
export type Couplings = readonly (readonly number[])[];

export function distancesFrom(start: number, couplings: Couplings): number[] {
  const distances = couplings.map(() => Number.POSITIVE_INFINITY);
  distances[start] = 0;
  const queue = [start];
  for (const qubit of queue)
    for (const next of couplings[qubit])
      if (distances[next] === Number.POSITIVE_INFINITY) {
        distances[next] = distances[qubit] + 1;
        queue.push(next);
      }
  return distances;
}

export const distancesIn = (couplings: Couplings): number[][] =>
  couplings.map((_, start) => distancesFrom(start, couplings));

/** The couplings among the chosen qubits, which are numbered in their order. */
export const restrict = (couplings: Couplings, chosen: readonly number[]): Couplings =>
  chosen.map((qubit) => couplings[qubit].map((next) => chosen.indexOf(next)).filter((k) => k >= 0));

/** For each qubit, how many cx gates it shares with each other one. */
export type Traffic = readonly ReadonlyMap<number, number>[];

export function countTraffic(qubits: number, ...parts: readonly (readonly [gates: Gates, times: number])[]): Traffic {
  const traffic = Array.from({ length: qubits }, () => new Map<number, number>());
  for (const [gates, times] of parts)
    gates.forEach((gate) => {
      if (gate.name !== "cx") return;
      const count = (traffic[gate.control].get(gate.target) ?? 0) + times;
      traffic[gate.control].set(gate.target, count);
      traffic[gate.target].set(gate.control, count);
    });
  return traffic;
}
