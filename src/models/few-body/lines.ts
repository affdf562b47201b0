// From a thousand functions to the few states that a source needs: the Krylov space of (H − z)⁻¹ on it. That resolves the
// low energies best, and since it holds the source, it keeps the strength and the energy-weighted sum.

import { EigenvalueDecomposition } from "ml-matrix";
import { Cholesky, timesSymmetric } from "../../numerics/cholesky.js";
import type { Lines } from "../../numerics/tridiagonal.js";
import { dot } from "../../numerics/vectors.js";
import { InputError } from "../../support/errors.js";
import { type Row, shiftRow } from "./basis.js";

/** What is left of a vector once the space is exhausted. */
const EXHAUSTED = 1e-7;

/** At most `count` lines. `source` holds the overlaps with the rows' functions. */
export function reduceToLines(rows: readonly Row[], source: Float64Array, z: number, count: number): Lines {
  const [overlap, shifted] = [new Cholesky(), new Cholesky()];
  for (const row of rows)
    if (!overlap.append(row.overlap) || !shifted.append(shiftRow(row, z)))
      throw new InputError(
        "final states lie far below the ground state that was found; raise hamiltonian.basis.functions",
      );
  const [overlaps, hamiltonian] = [rows.map((row) => row.overlap), rows.map((row) => row.hamiltonian)];
  // Each vector beside its product with S.
  const [vectors, images]: Float64Array[][] = [[], []];
  let next = overlap.solve(source);
  const strength = dot(next, source);
  while (vectors.length < Math.min(count, rows.length)) {
    const before = dot(next, timesSymmetric(overlaps, next));
    for (let pass = 0; pass < 2; pass++)
      vectors.forEach((vector, k) => {
        const along = dot(images[k], next);
        for (let i = 0; i < next.length; i++) next[i] -= along * vector[i];
      });
    const image = timesSymmetric(overlaps, next);
    const after = dot(next, image);
    if (!(after > EXHAUSTED ** 2 * before)) break;
    vectors.push(next.map((value) => value / Math.sqrt(after)));
    images.push(image.map((value) => value / Math.sqrt(after)));
    next = shifted.solve(images[images.length - 1]);
  }
  const moved = vectors.map((vector) => timesSymmetric(hamiltonian, vector));
  const matrix = vectors.map((_, i) => vectors.map((_, k) => dot(vectors[Math.min(i, k)], moved[Math.max(i, k)])));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return {
    energy: realEigenvalues,
    weight: eigenvectorMatrix.getRow(0).map((part) => strength * part * part),
  };
}
