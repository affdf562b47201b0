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
