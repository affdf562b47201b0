// A dense Hamiltonian flips the rows in hundreds of ways. With a stage for each, threads would trade amplitudes at every
// one. But neighbouring flips leave many row qubits alone, so a long stretch of them splits the rows into parts that never meet.

import { findRoot } from "../../numerics/components.js";
import { pairsOf } from "../basis/bit-strings.js";
import type { Row, Space } from "../basis/space.js";
import { MAX_CHUNKS } from "../runtime/protocol.js";

export type RowPair = readonly [Row, Row];

/** The rows that a flip couples, each pair once, in the order of memory. */
export function rowPairsOf({ rowStrings, rowsOf }: Space, flip: bigint): RowPair[] {
  const strings = pairsOf(rowStrings, flip);
  const pairs: RowPair[] = [];
  for (let k = 0; k < strings.length; k += 2)
    for (const u of rowsOf[strings[k]])
      for (const v of rowsOf[strings[k + 1]])
        if (v.block.sector === u.block.sector && u.offset <= v.offset) pairs.push([u, v]);
  return pairs.sort((a, b) => a[0].offset - b[0].offset);
}

/** The flips from…to − 1 couple only rows of one part. */
export interface Phase {
  readonly from: number;
  readonly to: number;
  readonly parts: number;
  partOf(row: Row): number;
}

/** A thread's share comes in pieces, so that a faster thread can take some over. */
const PIECES = 3;

/** Union and find on the rows, with the amplitudes of each cluster. */
class Clusters {
  constructor(
    private readonly parents: Int32Array,
    private readonly sizes: Float64Array,
  ) {}

  copy(): Clusters {
    return new Clusters(this.parents.slice(), this.sizes.slice());
  }

  rootOf(row: number): number {
    return findRoot(this.parents, row);
  }

  /** Returns the size of the largest cluster that was made. */
  join(pairs: readonly RowPair[]): number {
    let largest = 0;
    for (const pair of pairs) {
      const [u, v] = [this.rootOf(pair[0].index), this.rootOf(pair[1].index)];
      if (u === v) continue;
      this.parents[v] = u;
      this.sizes[u] += this.sizes[v];
      largest = Math.max(largest, this.sizes[u]);
    }
    return largest;
  }
}

/** Deals the items, heaviest first, each to the lightest hand. */
function dealt(items: readonly number[], weights: Float64Array, count: number): number[][] {
  const hands = Array.from({ length: count }, () => ({ items: [] as number[], weight: 0 }));
  for (const item of items.toSorted((a, b) => weights[b] - weights[a])) {
    const lightest = hands.reduce((least, hand) => (hand.weight < least.weight ? hand : least));
    lightest.items.push(item);
    lightest.weight += weights[item];
  }
  return hands.map((hand) => hand.items);
}

/** `flips` lists, in order, the pairs of rows that each couples. Every amplitude meets them in that order on any threads. */
export function phasesOf(flips: readonly (readonly RowPair[])[], space: Space, threads: number): Phase[] {
  const rows = space.blocks.flatMap((block) => block.rows);
  const shares = Math.min(threads, Math.floor((MAX_CHUNKS - 1) / PIECES));
  const pieces = shares > 1 ? PIECES : 1;
  const apart = new Clusters(
    Int32Array.from(rows.keys()),
    Float64Array.from(rows, ({ block }) => block.columns),
  );
  const phases: Phase[] = [];
  for (let from = 0, to = 0; from < flips.length; from = to) {
    const trial = apart.copy();
    while (to < flips.length && (trial.join(flips[to]) <= space.dimension / shares || to === from)) to++;
    const clusters = apart.copy();
    const joined = flips.slice(from, to);
    for (const pairs of joined) clusters.join(pairs);
    const work = new Float64Array(rows.length);
    for (const pairs of joined)
      for (const [u, v] of pairs) work[clusters.rootOf(u.index)] += u.block.columns + v.block.columns;
    const roots = [...rows.keys()].filter((root) => work[root] > 0);
    const parts = new Int32Array(rows.length);
    dealt(roots, work, shares)
      .flatMap((share) => dealt(share, work, pieces))
      .forEach((piece, part) => {
        for (const root of piece) parts[root] = part;
      });
    phases.push({ from, to, parts: shares * pieces, partOf: ({ index }) => parts[clusters.rootOf(index)] });
  }
  return phases;
}
