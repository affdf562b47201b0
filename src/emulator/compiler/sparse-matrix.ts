// Real operators on the strings of one side of the cut, as the lists that `assembly/sparse.ts` reads.

import { type Key, keyOf, popcount32, wordsOf } from "../../operators/bits.js";
import { pairsOf, partnersOf } from "../basis/bit-strings.js";
import { CANCELLED } from "../basis/symmetry.js";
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

/** The strings of one side, and where each flip takes them. */
export class Side {
  /** As `pairsOf`. */
  readonly pairs: (x: bigint) => Int32Array;
  /** As `partnersOf`. */
  readonly partners: (x: bigint) => Int32Array;

  constructor(readonly strings: WordTable) {
    this.pairs = byMask((x) => pairsOf(strings, x));
    this.partners = byMask((x) => partnersOf(strings, x));
  }

  /** For each target string, its sources and their matrix elements in turn. */
  entriesOf({ flips }: SideOperator): (number[] | undefined)[] {
    const { words, width, size: count } = this.strings;
    const entries = new Array<number[] | undefined>(count);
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
        entries[target] ??= [];
        entries[target].push(source, element);
      }
    }
    return entries;
  }
}

export function byMask<T>(compute: (mask: bigint) => T): (mask: bigint) => T {
  const known = new Map<Key, T>();
  return (mask) => {
    const key = keyOf(mask);
    if (!known.has(key)) known.set(key, compute(mask));
    return known.get(key) as T;
  };
}

export interface StoredMatrix {
  /** The first words of a command. */
  readonly words: readonly number[];
  readonly entries: number;
}

const value = new Float64Array(1);
const valueWords = new Uint32Array(value.buffer);

/** `targets` gives each one's offset in bytes and its entries. `offsetOf` is negative for a source that is left out. */
export function storeMatrix(
  builder: ProgramBuilder,
  targets: readonly (readonly [offset: number, entries: readonly number[] | undefined])[],
  offsetOf: (source: number) => number,
): StoredMatrix {
  // Lists of equal length in a row keep the kernel's branches predictable.
  const filled = targets
    .flatMap(([offset, list]) => (list ? [{ offset, list }] : []))
    .sort((a, b) => a.list.length - b.list.length);
  const words = new Uint32Array(filled.reduce((most, { list }) => most + 1 + 1.5 * list.length, 0));
  const places = new Map<number, number>();
  const [sources, reached]: number[][] = [[], []];
  let [size, entries] = [0, 0];
  for (const { offset, list } of filled) {
    let at = size + 1;
    for (let k = 0; k < list.length; k += 2) {
      const source = list[k];
      let place = places.get(source);
      if (place === undefined) {
        const from = offsetOf(source);
        place = from < 0 ? -1 : PACKED_BYTES * (sources.push(from) - 1);
        places.set(source, place);
      }
      if (place < 0) continue;
      value[0] = list[k + 1];
      words[at++] = place;
      words[at++] = valueWords[0];
      words[at++] = valueWords[1];
      entries++;
    }
    if (at === size + 1) continue;
    reached.push(offset);
    words[size] = 4 * (at - size - 1);
    size = at;
  }
  builder.needScratch(PACKED_BYTES * (sources.length + reached.length));
  const lists = [sources, reached].flatMap((list) => [builder.store(list), list.length]);
  return { words: [builder.store(words.subarray(0, size)), ...lists], entries };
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
