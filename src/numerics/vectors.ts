// Real vectors: inner products, norms and orthonormal sets.

/** Over `length` entries from the two offsets. It keeps two sums, so that an addition need not wait for the one before. */
export function dot(a: Float64Array, b: Float64Array, fromA = 0, fromB = 0, length = a.length): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < length; k += 2) {
    even += a[fromA + k] * b[fromB + k];
    odd += a[fromA + k + 1] * b[fromB + k + 1];
  }
  return even + odd + (k < length ? a[fromA + k] * b[fromB + k] : 0);
}

/** `dot` for plain arrays. The two stay apart so that each hot loop sees one kind of array. */
export function dotLists(a: readonly number[], b: readonly number[]): number {
  let even = 0;
  let odd = 0;
  for (let k = 1; k < a.length; k += 2) {
    even += a[k - 1] * b[k - 1];
    odd += a[k] * b[k];
  }
  return even + odd + (a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0);
}

export function squaredNorm(amplitudes: Float64Array): number {
  let total = 0;
  for (let k = 0; k < amplitudes.length; k++) total += amplitudes[k] * amplitudes[k];
  return total;
}

export const rootMeanSquare = (values: readonly number[]): number =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

export const unitVector = (length: number, index: number): number[] =>
  Array.from({ length }, (_, k) => Number(k === index));

/** Modified Gram–Schmidt, in place. */
export function orthonormalize(columns: readonly Float64Array[]): void {
  columns.forEach((column, j) => {
    for (let i = 0; i <= j; i++) {
      const other = columns[i];
      let overlap = 0;
      for (let k = 0; k < column.length; k++) overlap += other[k] * column[k];
      for (let k = 0; k < column.length; k++)
        column[k] = i === j ? column[k] / Math.sqrt(overlap) : column[k] - overlap * other[k];
    }
  });
}
