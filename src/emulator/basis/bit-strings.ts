import { popcount, popcount32, wordsOf } from "../../operators/bits.js";
import type { WordTable } from "./word-table.js";

/** A mask as exactly `width` words. */
export function toWords(mask: bigint, width: number): Int32Array {
  const words = new Int32Array(width);
  words.set(wordsOf(mask));
  return words;
}

/** (−1)^(mask · string) for a string of the table. */
export function signOf({ words, width }: Pick<WordTable, "words" | "width">, id: number, mask: Int32Array): number {
  let overlap = 0;
  for (let k = 0; k < width; k++) overlap ^= words[id * width + k] & mask[k];
  return 1 - 2 * (popcount32(overlap) & 1);
}

/** The numbers of each string whose image with `x` flipped is in the table, and of that image, in turn. */
export function pairsOf(strings: WordTable, x: bigint): Int32Array {
  const { words, width, size } = strings;
  const flip = toWords(x, width);
  const image = new Int32Array(width);
  // Where all strings have equally many ones, most are ruled out without a search.
  const half = hasOneFilling(strings) ? popcount(x) / 2 : undefined;
  if (strings.pairScratch.length < 2 * size) strings.pairScratch = new Int32Array(2 * size);
  const found = strings.pairScratch;
  let count = 0;
  for (let id = 0; id < size; id++) {
    let emptied = 0;
    for (let k = 0; k < width; k++) emptied += popcount32(words[id * width + k] & flip[k]);
    if (half !== undefined && emptied !== half) continue;
    for (let k = 0; k < width; k++) image[k] = words[id * width + k] ^ flip[k];
    const partner = strings.find(image);
    if (partner < 0) continue;
    found[count++] = id;
    found[count++] = partner;
  }
  return found.slice(0, count);
}

/** For a table that is complete. */
function hasOneFilling(strings: WordTable): boolean {
  if (strings.oneFilling === undefined) {
    const ones = new Array<number>(32 * strings.width).fill(1);
    const fillings = Array.from({ length: strings.size }, (_, id) => weigh(strings, id, ones));
    strings.oneFilling = new Set(fillings).size === 1;
  }
  return strings.oneFilling;
}

/** For each string of the table, the number of that string with `x` flipped, or −1. */
export function partnersOf(strings: WordTable, x: bigint, pairs = pairsOf(strings, x)): Int32Array {
  const partners = new Int32Array(strings.size).fill(-1);
  for (let k = 0; k < pairs.length; k += 2) partners[pairs[k]] = pairs[k + 1];
  return partners;
}

/** Σ weights[j] over the set bits j of a string. */
export function weigh({ words, width }: WordTable, id: number, weights: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < width; k++)
    for (let rest = words[id * width + k]; rest !== 0; rest &= rest - 1)
      sum += weights[32 * k + 31 - Math.clz32(rest & -rest)];
  return sum;
}
