// A source inside the well, for a resonance too narrow for a packet to see.

import { turningPoint } from "../../numerics/coulomb.js";
import { gaussPanels } from "../../numerics/quadrature.js";
import { fallingStep } from "../../numerics/special.js";
import { InputError } from "../../support/errors.js";
import { evenlySpaced, largest, leastBy, sum } from "../../support/numbers.js";
import { lowestThreshold, openAt, wavenumberOf } from "./channels.js";
import { sommerfeldParameter } from "./charges.js";
import type { Sampling, Wave } from "./collision.js";
import type { TwoBody } from "./radial-matrix.js";
import { levelsIn } from "./two-body.js";

/** The source's decay is read at two times, through Gaussian gates that pass only what is near `energy`. */
export interface Decay extends Sampling {
  readonly kind: "decay";
  readonly between: readonly [number, number];
  readonly energy: number;
  readonly length: number;
  readonly gateWidth: number;
  readonly times: readonly [number, number];
}

export interface WellSource {
  /** Of the level that it was cut from. */
  readonly energy: number;
  /** It is zero beyond this. */
  readonly radius: number;
  readonly wave: Wave;
}

export const noResonance = ([from, to]: readonly [number, number]): InputError =>
  new InputError(
    `no single narrow resonance was found between ${from} and ${to}; a broad one shows in S, so ask for energies across it`,
  );

/** The level of a small box that is most confined to the well, faded out beyond the barrier. */
export function wellSourceOf(system: TwoBody, between: readonly [number, number]): WellSource {
  const { channels, potential } = system;
  const middle = (between[0] + between[1]) / 2;
  const excess = middle - lowestThreshold(system);
  const wavelength = Math.sqrt(system.kinetic / excess);
  const barriers = openAt(system, middle).map(
    (a) => turningPoint(channels[a].l, sommerfeldParameter(system, a, middle)) / wavenumberOf(system, a, middle),
  );
  const edge = Math.max(potential.extent(0.3 * excess), largest(barriers), wavelength);
  const fade = Math.max(1.5 * wavelength, 0.15 * edge);
  const radius = edge + 5 * fade;
  const { nodes, weights } = gaussPanels(evenlySpaced(0, edge, 21), 6);
  // A level of the box may happen to mix with the resonance, or none may fall in the range, so two boxes are tried.
  const levels = [1.2, 1.2 + (1.5 * wavelength) / radius]
    .flatMap((factor) => levelsIn(system, { length: factor * radius, energy: between[1], fineness: 1.2 }))
    .filter(({ energy }) => energy > between[0] && energy < between[1])
    .map(({ energy, wave }) => ({ energy, wave: wave() }));
  if (levels.length === 0) throw noResonance(between);
  const { energy, wave } = leastBy(
    levels,
    ({ wave }) => -sum(nodes.map((r, k) => weights[k] * sum(channels.map((_, a) => wave(a, r) ** 2)))),
  );
  return { energy, radius, wave: (a, r) => (r < radius ? wave(a, r) * fallingStep((r - edge) / fade - 1) : 0) };
}
