// Real operators on the strings of one side of the cut, as the lists that `assembly/sparse.ts` reads.

import { type Key, keyOf, popcount32, wordsOf } from "../../operators/bits.js";
import { cached } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";
import { CANCELLED } from "../../symmetry/charges.js";
import { pairsOf, partnersOf } from "../basis/bit-strings.js";
import type { WordTable } from "../basis/word-table.js";
import { PACKED_BYTES, SPARSE_LANES } from "../runtime/protocol.js";
import { addCommand, type Job, type ProgramBuilder } from "./program.js";

/** Σ weight · (−1)^(z · string) leads from a string to the one with x flipped. */
export class SideOperator {
  readonly flips = new Map<Key, { x: bigint; size: number; terms: Map<Key, { z: bigint; weight: number }> }>();

  add(x: bigint, z: bigint, weight: number): void {
    const [flipKey, termKey] = [keyOf(x), keyOf(z)];
    let flip = this.flips.get(flipKey);
    if (!flip) {
      flip = { x, size: 0, terms: new Map() };
      this.flips.set(flipKey, flip);
    }
    flip.size += Math.abs(weight);
    const term = flip.terms.get(termKey);
    if (term) term.weight += weight;
    else flip.terms.set(termKey, { z, weight });
  }
}

/** A matrix as one chain of entries for each target string, from `first` by `next` to −1. */
export interface Entries {
  readonly first: Int32Array;
  readonly counts: Int32Array;
  readonly next: Int32Array;
  readonly sources: Int32Array;
  readonly elements: Float64Array;
}

/** The strings of one side, and where each flip takes them. */
export class Side {
  /** As `pairsOf`. */
  readonly pairs: (x: bigint) => Int32Array;
  /** As `partnersOf`. */
  readonly partners: (x: bigint) => Int32Array;

  constructor(readonly strings: WordTable) {
    this.pairs = byMask((x) => pairsOf(strings, x));
    this.partners = byMask((x) => partnersOf(strings, x, this.pairs(x)));
  }

  entriesOf({ flips }: SideOperator): Entries {
    const { words, width, size: count } = this.strings;
    const most = sum([...flips.values()].map(({ x }) => this.pairs(x).length / 2));
    const [sources, next, elements] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
    const [first, counts] = [new Int32Array(count).fill(-1), new Int32Array(count)];
    let entry = 0;
    for (const { x, size, terms } of flips.values()) {
      const pairs = this.pairs(x);
      const masks: number[] = [];
      const weights: number[] = [];
      for (const { z, weight } of terms.values()) {
        const mask = wordsOf(z);
        for (let k = 0; k < width; k++) masks.push(k < mask.length ? mask[k] | 0 : 0);
        weights.push(weight);
      }
      for (let at = 0; at < pairs.length; at += 2) {
        const source = pairs[at];
        let element = 0;
        for (let t = 0; t < weights.length; t++) {
          let overlap = 0;
          for (let k = 0; k < width; k++) overlap ^= words[source * width + k] & masks[t * width + k];
          element += weights[t] * (1 - 2 * (popcount32(overlap) & 1));
        }
        if (Math.abs(element) <= CANCELLED * size) continue;
        const target = pairs[at + 1];
        sources[entry] = source;
        elements[entry] = element;
        next[entry] = first[target];
        first[target] = entry++;
        counts[target]++;
      }
    }
    return { first, counts, next, sources, elements };
  }
}

export function byMask<T>(compute: (mask: bigint) => T): (mask: bigint) => T {
  const known = new Map<Key, T>();
  return (mask) => cached(known, keyOf(mask), () => compute(mask));
}

export interface StoredMatrix {
  /** The first words of a command. */
  readonly words: readonly number[];
  readonly entries: number;
}

/** `offsetOf` gives a string's place in a line in bytes, which is negative for a source that is left out. */
export function storeMatrix(
  builder: ProgramBuilder,
  { first, counts, next, sources, elements }: Entries,
  targets: readonly number[],
  offsetOf: Readonly<Record<"source" | "target", (string: number) => number>>,
): StoredMatrix {
  // Lists of equal length in a row keep the kernel's branches predictable.
  const filled = targets.filter((target) => counts[target] > 0).sort((a, b) => counts[a] - counts[b]);
  const words = new Uint32Array(filled.reduce((most, target) => most + 1 + 3 * counts[target], 0));
  if (builder.places.length < first.length) builder.places = new Int32Array(first.length);
  const { places, value, valueWords } = builder;
  const [seen, read, reached]: number[][] = [[], [], []];
  let size = 0;
  for (const target of filled) {
    let at = size + 1;
    for (let entry = first[target]; entry >= 0; entry = next[entry]) {
      const source = sources[entry];
      if (places[source] === 0) {
        const offset = offsetOf.source(source);
        places[source] = offset < 0 ? -1 : read.push(offset);
        seen.push(source);
      }
      if (places[source] < 0) continue;
      value[0] = elements[entry];
      words[at++] = PACKED_BYTES * (places[source] - 1);
      words[at++] = valueWords[0];
      words[at++] = valueWords[1];
    }
    if (at === size + 1) continue;
    reached.push(offsetOf.target(target));
    words[size] = 4 * (at - size - 1);
    size = at;
  }
  for (const source of seen) places[source] = 0;
  builder.needScratch(PACKED_BYTES * (read.length + reached.length));
  const lists = [builder.store(read), read.length, builder.store(reached), reached.length];
  return { words: [builder.store(words.subarray(0, size)), ...lists], entries: (size - reached.length) / 3 };
}

/** `lanes` holds a source offset, a target offset and a sign for each line. */
export function addProducts(
  job: Job,
  { words, entries }: StoredMatrix,
  lanes: readonly number[],
  builder: ProgramBuilder,
): void {
  if (entries === 0) return;
  const padded = [...lanes];
  while (padded.length % (3 * SPARSE_LANES) !== 0) padded.push(lanes[0], lanes[1], 0);
  addCommand(job, (entries * padded.length) / 6, ...words, builder.store(padded), lanes.length / 3);
}
