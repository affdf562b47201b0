// The Coulomb force between the two bodies, which is part of the motion that S is measured against.

import { Complex } from "complex.js";
import { carrySolution, coulombHankel } from "../../numerics/coulomb.js";
import { largest } from "../../support/numbers.js";
import { type Asymptotics, wavenumberOf } from "./channels.js";

export function coulombPotential({ coulomb }: Asymptotics, r: number): number {
  if (!coulomb) return 0;
  const { strength, radius } = coulomb;
  return r >= radius ? strength / r : (strength * (3 - (r / radius) ** 2)) / (2 * radius);
}

/** η, with κ in place of k in a closed channel. */
export const sommerfeldParameter = (system: Asymptotics, channel: number, energy: number): number =>
  (system.coulomb?.strength ?? 0) / (2 * system.kinetic * wavenumberOf(system, channel, energy));

/** Past this, the Coulomb waves under the barrier overflow. */
export const LARGEST_SOMMERFELD = 100;

/** The largest |η| of any channel. */
export const findSommerfeld = (system: Asymptotics, energy: number): number =>
  largest(system.channels.map((_, a) => Math.abs(sommerfeldParameter(system, a, energy))));

/** The classical time from the closest approach to r, head on, times the speed far away. Without charges it is r. */
export function flightPath({ coulomb, channels }: Asymptotics, channel: number, energy: number, r: number): number {
  if (!coulomb) return r;
  const closest = coulomb.strength / (energy - channels[channel].threshold);
  const stretched = closest > 0 ? Math.acosh(Math.sqrt(r / closest)) : Math.asinh(Math.sqrt(-r / closest));
  return Math.sqrt(r * (r - closest)) + closest * stretched;
}

/** S of the sphere alone, against the waves of a point charge. */
export function scatterOffSphere(system: Asymptotics, channel: number, energy: number): Complex {
  if (!system.coulomb?.radius) return Complex.ONE;
  const { l } = system.channels[channel];
  const eta = sommerfeldParameter(system, channel, energy);
  const edge = wavenumberOf(system, channel, energy) * system.coulomb.radius;
  const first = 1e-5 * Math.min(1, edge);
  const inside = [l * (l + 1), 0, (3 * eta) / edge - 1, 0, -eta / edge ** 3];
  const u = carrySolution(inside, { value: first, slope: l + 1 }, first, edge);
  const { value, slope } = coulombHankel(l, eta, edge);
  const phase = Math.atan2(slope.im * u.value - value.im * u.slope, slope.re * u.value - value.re * u.slope);
  // Where G overflows, nothing gets through the barrier.
  return Number.isNaN(phase) ? Complex.ONE : new Complex({ abs: 1, arg: -2 * phase });
}
