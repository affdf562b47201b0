// The lowest state of a basis that changes by one function at a time. It keeps Cholesky factors of S, and of H − zS for a
// z just below the energy, so that weighing a candidate takes quadratic time.

import { Cholesky, timesSymmetric } from "../../numerics/cholesky.js";
import { dot } from "../../numerics/vectors.js";
import { type Row, selectRows, shiftRow } from "./basis.js";
import { range } from "./coordinates.js";

/** The least squared distance of a new function from the span of the others. */
const INDEPENDENT = 1e-7;

export class LowestState {
  rows: Row[] = [];
  energy = Number.POSITIVE_INFINITY;
  /** Of the normalised functions. */
  coefficients: Float64Array = new Float64Array(0);
  private shift = 0;
  private readonly overlap = new Cholesky();
  private readonly shifted = new Cholesky();

  /** An estimate, to second order, of how far the function would lower the energy. */
  estimateGain(row: Row): number {
    const { size } = this.shifted;
    if (size === 0) return Math.exp(-Math.asinh(row.hamiltonian[0]));
    const residual = dot(this.coefficients, row.hamiltonian) - this.energy * dot(this.coefficients, row.overlap);
    const excitation = this.shifted.pivot(shiftRow(row, this.shift)) + residual ** 2 / (this.energy - this.shift);
    return excitation > 0 ? residual ** 2 / excitation : Number.MAX_VALUE;
  }

  isIndependent(row: Row): boolean {
    return this.overlap.pivot(row.overlap) > INDEPENDENT;
  }

  add(row: Row): void {
    this.rows.push(row);
    if (this.rows.length === 1) this.shift = row.hamiltonian[0] - 1;
    this.settle(Float64Array.of(...this.coefficients, 1e-3));
  }

  /** Returns the function's row as it would be added again. */
  remove(place: number): Row {
    const others = range(this.rows.length).filter((k) => k !== place);
    const rows = selectRows(this.rows, [...others, place]);
    this.rows = rows.slice(0, -1);
    this.overlap.remove(place);
    this.shifted.remove(place);
    this.settle(
      Float64Array.from(others, (k) => this.coefficients[k]),
      false,
    );
    return rows[others.length];
  }

  private settle(start: Float64Array, followsEnergy = true): void {
    const { rows, overlap } = this;
    while (overlap.size < rows.length)
      if (!overlap.append(rows[overlap.size].overlap)) throw new Error("the basis has become linearly dependent");
    this.coefficients = start;
    for (let round = 0; round < 8; round++) {
      this.factorise();
      this.iterate();
      const [distance, wanted] = [this.energy - this.shift, 0.05 + 0.02 * Math.abs(this.energy)];
      if (!followsEnergy || round === 7 || (distance > wanted / 4 && distance < 2 * wanted)) return;
      this.moveShift(this.energy - wanted);
    }
  }

  private moveShift(shift: number): void {
    this.shift = shift;
    this.shifted.clear();
  }

  /** The factor exists only while the shift is below the lowest energy. */
  private factorise(): void {
    const { rows, shifted } = this;
    for (let step = 0.5; shifted.size < rows.length; )
      if (!shifted.append(shiftRow(rows[shifted.size], this.shift))) {
        if (!Number.isFinite(this.shift)) throw new Error("the Hamiltonian has no lowest energy");
        this.moveShift(this.shift - step);
        step *= 2;
      }
  }

  /** Inverse iteration. */
  private iterate(): void {
    const overlaps = this.rows.map((row) => row.overlap);
    let image = timesSymmetric(overlaps, this.coefficients);
    for (let step = 0, last = Number.POSITIVE_INFINITY; step < 100; step++) {
      const next = this.shifted.solve(image);
      const nextImage = timesSymmetric(overlaps, next);
      const squaredNorm = dot(next, nextImage);
      const distance = dot(next, image) / squaredNorm;
      const scale = 1 / Math.sqrt(squaredNorm);
      this.energy = this.shift + distance;
      this.coefficients = next.map((value) => value * scale);
      image = nextImage.map((value) => value * scale);
      if (last - distance < 1e-13 * distance) return;
      last = distance;
    }
  }
}
