/** Sets of qubits are bigints, with qubit 0 in the lowest bit. */
export const bit = (index: number): bigint => 1n << BigInt(index);

export const maskOf = (indices: Iterable<number>): bigint => [...indices].reduce((mask, i) => mask | bit(i), 0n);

export const hasBit = (mask: bigint, index: number): boolean => ((mask >> BigInt(index)) & 1n) === 1n;

export function popcount32(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

const WIDEST_NUMBER = BigInt(Number.MAX_SAFE_INTEGER);
const WORD = 2 ** 32;

/** The mask as 32-bit words, lowest first, without leading zero words. */
export function wordsOf(mask: bigint): number[] {
  if (mask <= 0xffffffffn) return mask === 0n ? [] : [Number(mask)];
  if (mask <= WIDEST_NUMBER) return [Number(mask) >>> 0, Math.floor(Number(mask) / WORD)];
  const hex = mask.toString(16);
  const words: number[] = [];
  for (let end = hex.length; end > 0; end -= 8) words.push(Number.parseInt(hex.slice(Math.max(0, end - 8), end), 16));
  return words;
}

/** Calls `visit` with the hexadecimal digits that are not 0, lowest first. Wide masks are mostly zeros. */
function forEachDigit(mask: bigint, visit: (digit: number, firstBit: number) => void): void {
  const hex = mask.toString(16);
  for (let k = hex.length - 1; k >= 0; k--) {
    const code = hex.charCodeAt(k);
    if (code !== 48) visit(code < 58 ? code - 48 : code - 87, 4 * (hex.length - 1 - k));
  }
}

export function popcount(mask: bigint): number {
  if (mask <= WIDEST_NUMBER) {
    const value = Number(mask);
    return popcount32(value | 0) + popcount32((value / WORD) | 0);
  }
  let count = 0;
  forEachDigit(mask, (digit) => {
    count += popcount32(digit);
  });
  return count;
}

/** The set bits in rising order. */
export function indicesOf(mask: bigint): number[] {
  const indices: number[] = [];
  const words = wordsOf(mask);
  for (let k = 0; k < words.length; k++)
    for (let rest = words[k] | 0; rest !== 0; rest &= rest - 1) indices.push(32 * k + 31 - Math.clz32(rest & -rest));
  return indices;
}

/** One more than the highest set bit. */
export function bitLength(mask: bigint): number {
  const hex = mask.toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

export type Key = number | string;

/**
 * A Map key. V8 hashes only the lowest 64 bits of a bigint, so wide masks as keys take quadratic time. Keys differ as
 * text too.
 */
export const keyOf = (mask: bigint): Key => (mask <= WIDEST_NUMBER ? Number(mask) : `w${mask.toString(32)}`);

/** Values by two masks, in the order of their first appearance. */
export class MaskPairMap<Value> {
  readonly values: Value[] = [];
  private readonly places = new Map<Key, Map<Key, number>>();

  /** The value for the masks, which `make` gives if there is none yet. */
  at(first: bigint, second: bigint, make: () => Value): Value {
    const [outer, inner] = [keyOf(first), keyOf(second)];
    let places = this.places.get(outer);
    if (!places) {
      places = new Map();
      this.places.set(outer, places);
    }
    const place = places.get(inner);
    if (place !== undefined) return this.values[place];
    const value = make();
    places.set(inner, this.values.push(value) - 1);
    return value;
  }
}
