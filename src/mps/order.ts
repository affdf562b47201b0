// The order of the qubits along the chain. A long lattice must be crossed along its short side, however it is numbered.

import { bit, indicesOf, popcount } from "../operators/bits.js";
import type { PauliString } from "../operators/pauli.js";
import { largest, leastBy, sum } from "../support/numbers.js";

/**
 * Fermions that change places also change sign. `exchanged` holds for each qubit those that it has passed, and the chain
 * then holds the state after a controlled Z on each such pair, which turns the Jordan-Wigner strings along the chain.
 */
export interface SiteOrder {
  readonly qubits: readonly number[];
  readonly exchanged?: readonly bigint[];
}

export function exchangeSign({ exchanged }: SiteOrder, occupied: bigint): number {
  const twice = exchanged ? sum(indicesOf(occupied).map((qubit) => popcount(exchanged[qubit] & occupied))) : 0;
  return twice & 2 ? -1 : 1;
}

/** On the chain the string is i^power times the one returned. */
export function exchangeString(order: SiteOrder, { x, z }: PauliString): PauliString & { power: number } {
  const { exchanged } = order;
  if (!exchanged) return { x, z, power: 0 };
  const turned = indicesOf(x).reduce((mask, qubit) => mask ^ exchanged[qubit], z);
  return { x, z: turned, power: (popcount(x & z) - popcount(x & turned) + 1 - exchangeSign(order, x)) & 3 };
}

/** Another order must shorten the terms to this share. */
const WORTH_REORDERING = 0.7;

/** Breadth first from a far end (Cuthill and McKee), with the qubits of fewest neighbours first. */
function walkBreadthFirst(neighbours: readonly Set<number>[]): number[] {
  const walk = (start: number) => {
    const seen = new Set([start]);
    for (const qubit of seen)
      for (const next of [...neighbours[qubit]].sort((a, b) => neighbours[a].size - neighbours[b].size || a - b))
        seen.add(next);
    return [...seen];
  };
  const order = new Set<number>();
  for (const qubit of neighbours.keys())
    if (!order.has(qubit)) for (const each of walk(walk(qubit).at(-1) ?? qubit)) order.add(each);
  return [...order];
}

export function orderSites(count: number, terms: readonly PauliString[]): SiteOrder {
  const natural = Array.from({ length: count }, (_, qubit) => qubit);
  const links = [...new Set(terms.map(({ x, z }) => (popcount(x) > 1 ? x : x | z)))]
    .map(indicesOf)
    .filter(({ length }) => length > 1);
  const neighbours = natural.map(() => new Set<number>());
  for (const link of links)
    if (link.length <= 4) for (const a of link) for (const b of link) if (a !== b) neighbours[a].add(b);
  // Lattices are numbered along one axis first, so reading them across is a candidate too, with one or two modes a site.
  const across = [1, 2].flatMap((modes) =>
    natural
      .filter((stride) => stride > modes && stride % modes === 0 && count % stride === 0)
      .map((stride) =>
        [...natural].sort((a, b) => Math.floor((a % stride) / modes) - Math.floor((b % stride) / modes)),
      ),
  );
  const measure = (qubits: readonly number[]) => {
    const places: number[] = [];
    for (const [site, qubit] of qubits.entries()) places[qubit] = site;
    return sum(
      links.map(
        (link) =>
          largest(link.map((qubit) => places[qubit])) + largest(link.map((qubit) => count - places[qubit])) - count,
      ),
    );
  };
  const qubits = leastBy([...across, walkBreadthFirst(neighbours)], measure);
  if (measure(qubits) >= WORTH_REORDERING * measure(natural)) return { qubits: natural };

  const exchanged = natural.map(() => 0n);
  let before = 0n;
  for (const qubit of qubits) {
    exchanged[qubit] = before ^ (bit(qubit) - 1n);
    before |= bit(qubit);
  }
  return leastBy<SiteOrder>([{ qubits }, { qubits, exchanged }], (order) =>
    sum(terms.map((term) => popcount(term.x | exchangeString(order, term).z))),
  );
}
