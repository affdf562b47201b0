// Coupled radial equations, H = h(−d²/dr² + l(l + 1)/r²) + threshold + V(r), as a band matrix.
import { BandMatrix } from "../../numerics/banded.js";
import type { Asymptotics } from "./channels.js";
import { coulombPotential } from "./charges.js";
import type { Elements } from "./elements.js";
import { potentialOn } from "./mesh.js";
import type { Potential } from "./potential.js";

export interface TwoBody extends Asymptotics {
  readonly potential: Potential;
}

/** All of H but the derivative, by rows. The free motion keeps the Coulomb force. */
export function effectivePotential(system: TwoBody, r: number, free = false): Float64Array {
  const { kinetic, channels, potential } = system;
  const matrix = free ? new Float64Array(channels.length ** 2) : potential.at(r);
  for (const [a, { l, threshold }] of channels.entries())
    matrix[a * channels.length + a] += threshold + (kinetic * l * (l + 1)) / (r * r) + coulombPotential(system, r);
  return matrix;
}

/** Channels count fastest, which keeps the band narrow. */
export function matrixOf(system: TwoBody, elements: Elements, free = false): BandMatrix {
  const size = system.channels.length;
  const matrix = new BandMatrix(elements.nodes.length * size, elements.order * size);
  elements.forEachKinetic((row, column, value) => {
    for (let a = 0; a < size; a++) matrix.add(row * size + a, column * size + a, system.kinetic * value);
  });
  const potentials = free ? undefined : potentialOn(elements, system.potential);
  elements.nodes.forEach((r, node) => {
    const local = effectivePotential(system, r, true).map((value, k) => value + (potentials?.[node][k] ?? 0));
    for (let a = 0; a < size; a++)
      for (let b = 0; b <= a; b++) matrix.add(node * size + a, node * size + b, local[a * size + b]);
  });
  return matrix;
}
