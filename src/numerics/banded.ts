import { diagonalize } from "./tridiagonal.js";

/** A real symmetric matrix that vanishes more than `bandwidth` places from its diagonal. */
export class BandMatrix {
  /** By columns, from the diagonal down, with room for the one element that a rotation pushes out of the band. */
  private readonly elements: Float64Array;
  private readonly stride: number;

  constructor(
    readonly size: number,
    private readonly bandwidth: number,
  ) {
    this.stride = bandwidth + 1;
    this.elements = new Float64Array(size * (bandwidth + 2));
  }

  /** Adds to the element and to its mirror image. The row must not be above the column. */
  add(row: number, column: number, value: number): void {
    this.elements[column * this.stride + row] += value;
  }

  /**
   * The eigenvalues in rising order, and each vector's overlap with each eigenvector. Givens rotations
   * narrow the band (Schwarz's method), so the time is size² · bandwidth, whatever the matrix's norm.
   */
  spectrum(vectors: readonly Float64Array[]): { values: number[]; rows: number[][] } {
    const { size, bandwidth, stride } = this;
    const a = this.elements.slice();
    const turned = vectors.map((vector) => vector.slice());
    for (let first = 0; first < size - 2; first++)
      for (let start = Math.min(first + bandwidth, size - 1); start > first + 1; start--)
        for (let column = first, q = start; q < size && a[column * stride + q] !== 0; column = q - 1, q += bandwidth)
          this.rotateAway(a, turned, q, column);
    // A mesh is finest at the origin, so the large elements come first, and QL wants them last.
    const diagonal = (offset: number) =>
      Array.from({ length: size - offset }, (_, k) => a[k * stride + k + offset]).reverse();
    return diagonalize(
      { alpha: diagonal(0), beta: diagonal(1) },
      turned.map((vector) => vector.reverse()),
      true,
    );
  }

  /** How many eigenvalues are below this, by the signs of the pivots. On a graded mesh it resolves far less than ε‖H‖. */
  countBelow(value: number): number {
    const { size, bandwidth, stride } = this;
    const a = this.elements.slice();
    let count = 0;
    for (let k = 0; k < size; k++) {
      const pivot = a[k * stride + k] - value || 1e-150;
      if (pivot < 0) count++;
      const last = Math.min(size - 1, k + bandwidth);
      for (let column = k + 1; column <= last; column++) {
        const factor = a[k * stride + column] / pivot;
        if (factor === 0) continue;
        for (let row = column; row <= last; row++) a[column * stride + row] -= factor * a[k * stride + row];
      }
    }
    return count;
  }

  /** Turns rows and columns q − 1 and q so that the element (q, column) vanishes. */
  private rotateAway(a: Float64Array, vectors: readonly Float64Array[], q: number, column: number): void {
    const { stride } = this;
    const p = q - 1;
    const x = a[column * stride + p];
    const y = a[column * stride + q];
    // Squares of elements that have all but died out would underflow.
    const radius = Math.abs(y) > 1e-140 ? Math.sqrt(x * x + y * y) : Math.hypot(x, y);
    const cos = x / radius;
    const sin = y / radius;
    for (let at = column * stride + p, end = p * stride; at < end + p; at += stride) {
      const upper = a[at];
      a[at] = cos * upper + sin * a[at + 1];
      a[at + 1] = cos * a[at + 1] - sin * upper;
    }
    a[column * stride + q] = 0;
    const pp = a[p * stride + p];
    const pq = a[p * stride + q];
    const qq = a[q * stride + q];
    a[p * stride + p] = cos * cos * pp + 2 * cos * sin * pq + sin * sin * qq;
    a[q * stride + q] = sin * sin * pp - 2 * cos * sin * pq + cos * cos * qq;
    a[p * stride + q] = cos * sin * (qq - pp) + (cos * cos - sin * sin) * pq;
    for (let at = p * stride + q + 1, end = p * stride + Math.min(this.size - 1, q + this.bandwidth); at <= end; at++) {
      const left = a[at];
      a[at] = cos * left + sin * a[at + stride];
      a[at + stride] = cos * a[at + stride] - sin * left;
    }
    for (const vector of vectors) {
      const upper = vector[p];
      vector[p] = cos * upper + sin * vector[q];
      vector[q] = cos * vector[q] - sin * upper;
    }
  }
}
