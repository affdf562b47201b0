// Which cx gates of a list must wait for which. Gates that commute may change places.
import { type Gate, turnOf } from "../gates.js";

/**
 * On each qubit the gates form runs: those that commute with Z there, such as controls, or those that commute with X.
 * A cx is free to go when its run has begun on both of its qubits. The cx gates are numbered in their order.
 */
export interface Precedence {
  readonly count: number;
  /** For cx number k, its control at 2k and its target at 2k + 1. */
  readonly ends: readonly number[];
  /** Likewise, its run on each. */
  readonly runs: readonly number[];
  /** Whether it follows a cx on the same pair, and so needs no swap of its own. */
  readonly repeats: readonly boolean[];
  /** For each run: its cx gates, the next run on its qubit or −1, and the one-qubit gates to be done before it, by their index in the list. */
  readonly members: readonly (readonly number[])[];
  readonly next: readonly number[];
  readonly before: readonly (readonly number[])[];
  /** For each qubit: its first run or −1, and the one-qubit gates after its last. */
  readonly first: readonly number[];
  readonly after: readonly (readonly number[])[];
}

const [X, Z] = [0, 2];

export function findPrecedence(gates: readonly Gate[], qubits: number): Precedence {
  const [ends, runs, next]: number[][] = [[], [], []];
  const [members, before]: number[][][] = [[], []];
  const repeats: boolean[] = [];
  const [first, latest, axes, lastCx] = [0, 1, 2, 3].map(() => new Array<number>(qubits).fill(-1));
  const after = first.map((): number[] => []);
  const join = (qubit: number, axis: number) => {
    if (axes[qubit] !== axis) {
      if (latest[qubit] < 0) first[qubit] = members.length;
      else next[latest[qubit]] = members.length;
      [latest[qubit], axes[qubit]] = [members.length, axis];
      members.push([]);
      next.push(-1);
      before.push(after[qubit]);
      after[qubit] = [];
    }
    members[latest[qubit]].push(repeats.length);
    ends.push(qubit);
    runs.push(latest[qubit]);
  };
  gates.forEach((gate, index) => {
    if (gate.name === "cx") {
      const { control, target } = gate;
      join(control, Z);
      join(target, X);
      const repeated = lastCx[control] >= 0 && lastCx[control] === lastCx[target];
      lastCx[control] = lastCx[target] = repeats.length;
      repeats.push(repeated);
    } else {
      if (turnOf(gate).axis[axes[gate.qubit]] !== 1) axes[gate.qubit] = -1;
      after[gate.qubit].push(index);
    }
  });
  return { count: repeats.length, ends, runs, repeats, members, next, before, first, after };
}
