/** Sets of qubits are bigints, with qubit 0 in the lowest bit. */
export const bit = (index: number): bigint => 1n << BigInt(index);

export const maskOf = (indices: Iterable<number>): bigint => [...indices].reduce((mask, i) => mask | bit(i), 0n);

export const hasBit = (mask: bigint, index: number): boolean => ((mask >> BigInt(index)) & 1n) === 1n;

export function popcount32(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The mask as 32-bit words, lowest first, without leading zero words. */
export function wordsOf(mask: bigint): number[] {
  if (mask <= 0xffffffffn) return mask === 0n ? [] : [Number(mask)];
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
  if (mask <= 0xffffffffn) return popcount32(Number(mask));
  let count = 0;
  forEachDigit(mask, (digit) => {
    count += popcount32(digit);
  });
  return count;
}

/** The set bits in rising order. */
export function indicesOf(mask: bigint): number[] {
  const indices: number[] = [];
  forEachDigit(mask, (digit, firstBit) => {
    for (let k = 0; k < 4; k++) if ((digit >> k) & 1) indices.push(firstBit + k);
  });
  return indices;
}

/** One more than the highest set bit. */
export function bitLength(mask: bigint): number {
  const hex = mask.toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** A Map key. V8 hashes only the lowest 64 bits of a bigint, so wide masks as keys take quadratic time. */
export const keyOf = (mask: bigint): string => mask.toString(32);

/** In place, values[z] ← Σ_b (−1)^(z·b) values[b]. The length is a power of two. */
export function walshTransform(values: Float64Array | number[]): void {
  for (let half = 1; half < values.length; half *= 2)
    for (let start = 0; start < values.length; start += 2 * half)
      for (let k = start; k < start + half; k++) {
        const other = values[k + half];
        values[k + half] = values[k] - other;
        values[k] += other;
      }
}
