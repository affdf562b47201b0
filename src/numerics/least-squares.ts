// Householder's QR by columns. An inversion solves thousands of small systems, whose zeros a general solver would not skip.

/**
 * Turns the columns into those of R, and `wanted` into Qᵀ·wanted, in place. A column may leave out its last entries where they are zero, as long
 * as none is shorter than the one before. The first columns of R are the R of the first columns.
 */
export function triangulate(columns: readonly Float64Array[], wanted?: Float64Array): void {
  const all = wanted ? [...columns, wanted] : columns;
  columns.forEach((mirror, j) => {
    const end = mirror.length;
    let squares = 0;
    for (let i = j; i < end; i++) squares += mirror[i] * mirror[i];
    if (squares === 0) return;
    const diagonal = (mirror[j] > 0 ? -1 : 1) * Math.sqrt(squares);
    mirror[j] -= diagonal;
    for (let k = j + 1; k < all.length; k++) {
      const column = all[k];
      let overlap = 0;
      for (let i = j; i < end; i++) overlap += mirror[i] * column[i];
      const share = overlap / (diagonal * mirror[j]);
      for (let i = j; i < end; i++) column[i] += share * mirror[i];
    }
    mirror.fill(0, j)[j] = diagonal;
  });
}

/** The coefficients of the independent columns whose sum is nearest to `wanted`. Both are overwritten. */
export function leastSquares(columns: readonly Float64Array[], wanted: Float64Array): Float64Array {
  triangulate(columns, wanted);
  for (let j = columns.length - 1; j >= 0; j--) {
    wanted[j] /= columns[j][j];
    for (let i = 0; i < j; i++) wanted[i] -= wanted[j] * columns[j][i];
  }
  return wanted.subarray(0, columns.length);
}
