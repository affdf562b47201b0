// A basis function: exp(−½ Σ (rᵢⱼ/bᵢⱼ)²) times its vectors Σ uᵢrᵢ, in a channel, and summed over the signed permutations.

import type { Channel } from "./channels.js";
import type { Coordinates } from "./coordinates.js";

/** The part in space, as plain data. */
export interface Shape {
  /** b in fm, for each pair. */
  readonly widths: readonly number[];
  /** For each vector, the u of each nucleon. Only the part that is free of the centre of mass counts. */
  readonly vectors: readonly (readonly number[])[];
}

export interface Gaussian extends Shape {
  readonly channel: Channel;
  /** For each permutation, in Jacobi coordinates: xx, yy, zz, xy, xz and yz of the A in exp(−½ xᵀAx), then the vectors. */
  readonly images: Float64Array;
}

/** Keeps a width within the radial table. */
export const clampWidth = (width: number): number => Math.min(80, Math.max(0.03, width));

export function makeGaussian({ widths, vectors }: Shape, channel: Channel, coordinates: Coordinates): Gaussian {
  const { permutations, separations, jacobi, nucleons } = coordinates;
  const stride = 6 + 3 * vectors.length;
  const images = new Float64Array(permutations.length * stride);
  permutations.forEach(({ to, pairs }, p) => {
    const at = p * stride;
    for (let unused = nucleons - 1; unused < 3; unused++) images[at + unused] = 1;
    for (let k = 0; k < pairs.length; k++) {
      const x = separations[3 * pairs[k]] / widths[k];
      const y = separations[3 * pairs[k] + 1] / widths[k];
      const z = separations[3 * pairs[k] + 2] / widths[k];
      images[at] += x * x;
      images[at + 1] += y * y;
      images[at + 2] += z * z;
      images[at + 3] += x * y;
      images[at + 4] += x * z;
      images[at + 5] += y * z;
    }
    for (let v = 0; v < vectors.length; v++)
      for (let k = 0; k < 3; k++)
        for (let i = 0; i < nucleons; i++) images[at + 6 + 3 * v + k] += jacobi[k][to[i]] * vectors[v][i];
  });
  return { widths, vectors, channel, images };
}
