// The basis states that stand for infinite temperature, as the qubits that are 1.
import type { SiteReadout } from "../circuits/gates.js";
import type { Constraint } from "../operators/charge.js";
import { sum } from "../support/numbers.js";
import type { Random } from "../support/random.js";
import { chargePaths, type PathNode } from "../symmetry/sectors.js";

type Ensemble = NonNullable<SiteReadout["random"]>;

export const meetsAll = (constraints: readonly Constraint[], isSet: (qubit: number) => boolean): boolean =>
  constraints.every(({ weights, modulus, value }) => {
    const total = weights.reduce((so, weight, qubit) => (weight !== 0 && isSet(qubit) ? so + weight : so), 0);
    return (modulus ? total & 1 : total) === value;
  });

/** They are counted by the paths of their charges, so that none is drawn in vain. */
export function numberBasisStates({ qubits, constraints }: Ensemble) {
  const box = constraints.map(({ value }) => [value, value] as const);
  const layers = chargePaths(qubits, constraints, box) ?? [];
  const endings = new Map<PathNode | undefined, number>(layers[qubits].map((node) => [node, 1]));
  const ways = (node?: PathNode) => endings.get(node) ?? 0;
  for (const node of layers.slice(0, -1).reverse().flat()) endings.set(node, sum(node.next.map(ways)));
  /** `isSet` decides each qubit, from the numbers of states in which it is 0 and 1. */
  const walk = (isSet: (zeros: number, ones: number) => boolean) => {
    let node: PathNode | undefined = layers[0][0];
    return [...Array(qubits).keys()].filter(() => {
      const set = isSet(ways(node?.next[0]), ways(node?.next[1]));
      node = node?.next[Number(set)];
      return set;
    });
  };
  return {
    count: ways(layers[0][0]),
    draw: (random: Random) => walk((zeros, ones) => random() * (zeros + ones) >= zeros),
    at(index: number) {
      let rest = index;
      return walk((zeros) => {
        if (rest < zeros) return false;
        rest -= zeros;
        return true;
      });
    },
  };
}
