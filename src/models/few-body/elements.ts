// Matrix elements between antisymmetrised Gaussians, up to one common factor.
//
// The product of two Gaussians is a normal distribution with the covariance G = (A + A′)⁻¹, so two vectors contract to
// uGv. At a fixed separation r = w·x, of variance σ² = wGw, that becomes uGv + gᵤgᵥ(t − 1), with gᵤ = uGw/σ and the t
// of radial.ts. A gradient leaves q = A′Gu on a vector of the bra, and q = −AGv on one of the ket.

import type { Coordinates } from "./coordinates.js";
import { type Coupling, coupleChannels, MOST_VECTORS, SPIN_ORBIT, TENSOR } from "./couplings.js";
import type { Force } from "./forces.js";
import type { Gaussian } from "./gaussian.js";
import { MIDDLE, POWERS, ROWS, tabulateForce } from "./radial.js";

export interface Element {
  readonly overlap: number;
  readonly kinetic: number;
  readonly potential: number;
  /** Of Σ(rᵢ − R)². */
  readonly squaredRadii: number;
  /** The sum of the sizes of the overlap's terms, which tells how much has cancelled. */
  readonly size: number;
}

const dot3 = (a: Float64Array, i: number, b: Float64Array, j: number) =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

/** out = factor × a symmetric matrix × a vector, each from its offset. */
function apply(
  m: Float64Array,
  at: number,
  v: Float64Array,
  from: number,
  factor: number,
  out: Float64Array,
  to: number,
) {
  const x = factor * v[from];
  const y = factor * v[from + 1];
  const z = factor * v[from + 2];
  out[to] = m[at] * x + m[at + 3] * y + m[at + 4] * z;
  out[to + 1] = m[at + 3] * x + m[at + 1] * y + m[at + 5] * z;
  out[to + 2] = m[at + 4] * x + m[at + 5] * y + m[at + 2] * z;
}

/** The two vectors of a link, for MOST_VECTORS = 8. */
const first = (link: number) => link >> 3;
const second = (link: number) => link & 7;

export class Elements {
  private readonly table: Float64Array;
  private readonly couple: ReturnType<typeof coupleChannels>;
  private readonly covariance = new Float64Array(6);
  private readonly u = new Float64Array(3 * MOST_VECTORS);
  private readonly gu = new Float64Array(3 * MOST_VECTORS);
  private readonly q = new Float64Array(3 * MOST_VECTORS);
  private readonly g = new Float64Array(MOST_VECTORS);
  private readonly wq = new Float64Array(MOST_VECTORS);
  private readonly contracted = new Float64Array(MOST_VECTORS ** 2);
  private readonly radial: Float64Array;

  /** `kinetic` is ħ²/m. */
  constructor(
    readonly coordinates: Coordinates,
    readonly force: Force,
    private readonly kinetic: number,
  ) {
    this.table = tabulateForce(force);
    this.couple = coupleChannels(force, coordinates);
    this.radial = new Float64Array(force.length * POWERS);
  }

  between(bra: Gaussian, ket: Gaussian, withForce = true): Element {
    const coupling = this.couple(bra.channel, ket.channel);
    const { links, overlaps, overlapWeights } = coupling;
    const { covariance: G, u, gu, q, contracted } = this;
    const a = bra.images;
    const b = ket.images;
    const left = bra.vectors.length;
    const vectors = left + ket.vectors.length;
    const stride = 6 + 3 * ket.vectors.length;
    // Each unused coordinate has A = A′ = 1, and so adds ½ to both traces.
    const unused = (4 - this.coordinates.nucleons) / 2;
    let overlap = 0;
    let kinetic = 0;
    let potential = 0;
    let squaredRadii = 0;
    let size = 0;
    for (let k = 0; k < 3 * left; k++) u[k] = a[6 + k];
    for (let p = 0, at = 0; at < b.length; p++, at += stride) {
      const volume = this.invertSum(a, b, at);
      for (let k = 6; k < stride; k++) u[3 * left + k - 6] = b[at + k];
      for (let v = 0; v < vectors; v++) {
        apply(G, 0, u, 3 * v, 1, gu, 3 * v);
        if (v < left) apply(b, at, gu, 3 * v, 1, q, 3 * v);
        else apply(a, 0, gu, 3 * v, -1, q, 3 * v);
      }
      for (let k = 0; k < links.length; k++)
        contracted[links[k]] = dot3(u, 3 * first(links[k]), gu, 3 * second(links[k]));
      const gradients = overlaps.length > 0 ? 3 * (this.traceProduct(a, b, at) - unused) : 0;
      const spread = 3 * (G[0] + G[1] + G[2] - unused);
      for (let k = 0; k < overlaps.length; k++) {
        const closed = overlaps[k];
        let product = volume * overlapWeights[p * overlaps.length + k];
        let moving = product * gradients;
        let extent = product * spread;
        for (let c = 0; c < closed.length; c++) {
          const i = 3 * first(closed[c]);
          const j = 3 * second(closed[c]);
          const value = contracted[closed[c]];
          moving = moving * value - 2 * product * dot3(q, i, q, j);
          extent = extent * value + 2 * product * dot3(gu, i, gu, j);
          product *= value;
        }
        overlap += product;
        size += Math.abs(product);
        kinetic += moving;
        squaredRadii += extent;
      }
      if (withForce) potential += volume * this.sumForce(coupling, p, vectors);
    }
    return { overlap, kinetic: (this.kinetic / 2) * kinetic, potential, squaredRadii, size };
  }

  /** Sets G, and returns det(G)^(3/2). */
  private invertSum(a: Float64Array, b: Float64Array, at: number): number {
    const G = this.covariance;
    const xx = a[0] + b[at];
    const yy = a[1] + b[at + 1];
    const zz = a[2] + b[at + 2];
    const xy = a[3] + b[at + 3];
    const xz = a[4] + b[at + 4];
    const yz = a[5] + b[at + 5];
    const cxx = yy * zz - yz * yz;
    const cxy = xz * yz - xy * zz;
    const cxz = xy * yz - xz * yy;
    const inverse = 1 / (xx * cxx + xy * cxy + xz * cxz);
    G[0] = cxx * inverse;
    G[1] = (xx * zz - xz * xz) * inverse;
    G[2] = (xx * yy - xy * xy) * inverse;
    G[3] = cxy * inverse;
    G[4] = cxz * inverse;
    G[5] = (xy * xz - xx * yz) * inverse;
    return inverse * Math.sqrt(inverse);
  }

  /** tr(AGA′) */
  private traceProduct(a: Float64Array, b: Float64Array, at: number): number {
    const G = this.covariance;
    const xx = b[at];
    const yy = b[at + 1];
    const zz = b[at + 2];
    const xy = b[at + 3];
    const xz = b[at + 4];
    const yz = b[at + 5];
    return (
      G[0] * (a[0] * xx + a[3] * xy + a[4] * xz) +
      G[1] * (a[3] * xy + a[1] * yy + a[5] * yz) +
      G[2] * (a[4] * xz + a[5] * yz + a[2] * zz) +
      G[3] * ((a[0] + a[1]) * xy + a[3] * (xx + yy) + a[4] * yz + a[5] * xz) +
      G[4] * ((a[0] + a[2]) * xz + a[4] * (xx + zz) + a[3] * yz + a[5] * xy) +
      G[5] * ((a[1] + a[2]) * yz + a[5] * (yy + zz) + a[3] * xz + a[4] * xy)
    );
  }

  /** Over the pairs of nucleons, for one permutation. */
  private sumForce({ contractions, weights, columns }: Coupling, permutation: number, vectors: number): number {
    const { covariance: G, gu, q, g, wq, contracted, radial, table } = this;
    const { separations: w, permutations } = this.coordinates;
    const width = radial.length;
    let entry = (permutation * weights.length) / permutations.length;
    let total = 0;
    for (let pair = 0; pair < w.length; pair += 3) {
      const x = w[pair];
      const y = w[pair + 1];
      const z = w[pair + 2];
      const sigma = Math.sqrt(
        G[0] * x * x + G[1] * y * y + G[2] * z * z + 2 * (G[3] * x * y + G[4] * x * z + G[5] * y * z),
      );
      const both = 1 / (sigma * (sigma + MIDDLE));
      const inverse = both * (sigma + MIDDLE);
      // Cubic interpolation between four rows.
      const place = ROWS * sigma * sigma * both;
      const row = place | 0;
      const t = place - row;
      const outer = t * (t - 1) * (1 / 6);
      const inner = (t + 1) * (t - 2) * 0.5;
      const w0 = outer * (2 - t);
      const w1 = inner * (t - 1);
      const w2 = -inner * t;
      const w3 = outer * (t + 1);
      for (let k = 0; k < columns.length; k++) {
        const at = row * width + columns[k];
        radial[columns[k]] =
          w0 * table[at - width] + w1 * table[at] + w2 * table[at + width] + w3 * table[at + 2 * width];
      }
      for (let v = 0; v < vectors; v++) {
        g[v] = (gu[3 * v] * x + gu[3 * v + 1] * y + gu[3 * v + 2] * z) * inverse;
        wq[v] = q[3 * v] * x + q[3 * v + 1] * y + q[3 * v + 2] * z;
      }
      let sum = 0;
      for (let c = 0; c < contractions.length; c++) {
        const { kind, open, closed, columns: parts } = contractions[c];
        // The coefficients of a polynomial in t − 1.
        let p0 = 1;
        let p1 = 0;
        let p2 = 0;
        let p3 = 0;
        if (kind === TENSOR) p0 = 2 * g[first(open)] * g[second(open)];
        else if (kind === SPIN_ORBIT)
          p0 = 0.5 * sigma * (g[second(open)] * wq[first(open)] - g[first(open)] * wq[second(open)]);
        for (let k = 0; k < closed.length; k++) {
          const constant = contracted[closed[k]];
          const slope = g[first(closed[k])] * g[second(closed[k])];
          p3 = p3 * constant + p2 * slope;
          p2 = p2 * constant + p1 * slope;
          p1 = p1 * constant + p0 * slope;
          p0 *= constant;
        }
        for (let k = 0; k < parts.length; k++) {
          const at = parts[k];
          sum += weights[entry++] * (p0 * radial[at] + p1 * radial[at + 1] + p2 * radial[at + 2] + p3 * radial[at + 3]);
        }
      }
      total += sum * inverse;
    }
    return total;
  }
}
