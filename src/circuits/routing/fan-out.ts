// Many cx gates from one qubit, without moving any.
import { cx, type Gate } from "../gates.js";
import { type Couplings, distancesFrom } from "./couplings.js";

/**
 * A cx from `root` to each target, with no swap. Along a tree of couplings, the targets are folded into the root's
 * neighbours, flipped there, and unfolded: two cx for each target, and four for each other qubit on the way.
 */
function fanOut(root: number, targets: readonly number[], couplings: Couplings, distances: readonly number[]): Gate[] {
  const parents = new Map<number, number>();
  for (const target of targets)
    for (let qubit = target; qubit !== root && !parents.has(qubit); ) {
      const closer = couplings[qubit].filter((next) => distances[next] < distances[qubit]);
      const parent = closer.find((next) => parents.has(next) || targets.includes(next)) ?? closer[0];
      parents.set(qubit, parent);
      qubit = parent;
    }
  const flipped = new Set(targets);
  const [folding, flips]: Gate[][] = [[], []];
  for (const [qubit, parent] of [...parents].sort(([a], [b]) => distances[b] - distances[a])) {
    if (parent !== root && !flipped.has(parent)) folding.push(cx(qubit, parent));
    flipped.add(parent);
    (parent === root ? flips : folding).push(cx(parent, qubit));
  }
  return [...folding, ...flips, ...folding.toReversed()];
}

/** The distinct targets of the cx gates from `root` that stand together from `start` on. */
function fanOutAt(gates: readonly Gate[], start: number, root: number): number[] {
  const targets: number[] = [];
  for (let gate = gates[start]; gate?.name === "cx"; gate = gates[start + targets.length]) {
    if (gate.control !== root || targets.includes(gate.target)) break;
    targets.push(gate.target);
  }
  return targets;
}

/** The same unitary on the couplings, if all that is off them are fan-outs. */
export function routeFanOuts(gates: readonly Gate[], couplings: Couplings): Gate[] | undefined {
  const routed: Gate[] = [];
  for (let at = 0; at < gates.length; at++) {
    const gate = gates[at];
    const targets = gate.name === "cx" ? fanOutAt(gates, at, gate.control) : [];
    if (gate.name !== "cx" || targets.every((target) => couplings[gate.control].includes(target))) routed.push(gate);
    else if (targets.length === 1) return undefined;
    else {
      routed.push(...fanOut(gate.control, targets, couplings, distancesFrom(gate.control, couplings)));
      at += targets.length - 1;
    }
  }
  return routed;
}
