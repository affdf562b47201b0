// The dipole Σ over protons of (zᵢ − Z), and the monopole Σ(rᵢ − R)², on a ground state.

import { sum } from "../../support/numbers.js";
import { applyDipole, type Channel, listChannels, listSums } from "./channels.js";
import { range } from "./coordinates.js";
import { clampWidth, type Gaussian, makeGaussian } from "./gaussian.js";
import type { GroundState } from "./ground.js";
import type { LightNucleus } from "./nucleus.js";

export type Multipole = "dipole" | "monopole";

/** The final states of one J. */
export interface Sector {
  /** Its share in the average over the ground state's M. */
  readonly weight: number;
  /** The parity has changed, and the first vector of each function carries that. */
  readonly odd: boolean;
  /** Functions that span the source. */
  readonly core: readonly Gaussian[];
  /** Those that the force reaches and the core lacks. */
  readonly channels: readonly Channel[];
  /** From a function f to ⟨f|O|state⟩, without any elastic part. */
  excite(state: GroundState): (final: Gaussian) => number;
}

function splitDipole(nucleus: LightNucleus, ground: GroundState): Sector[] {
  const { elements, central, twiceJ: initial, twiceTz } = nucleus;
  const { coordinates } = elements;
  const { nucleons, jacobi } = coordinates;
  // Under a central force every J has the same spectrum.
  return (central ? [initial + 2] : listSums(initial, 2)).map((twiceJ) => {
    const channels = nucleus.channels.map((channel) => applyDipole(channel, twiceJ, coordinates));
    const listTerms = ({ functions }: GroundState) =>
      functions.flatMap(({ widths, vectors, channel, coefficient }) =>
        channels[channel].map((excited, k) => ({
          gaussian: makeGaussian({ widths, vectors: [jacobi[k], ...vectors] }, excited, coordinates),
          coefficient,
        })),
      );
    const twiceT = listSums(Math.abs(twiceTz), 2);
    return {
      weight: central ? 1 : (twiceJ + 1) / (3 * (initial + 1)),
      odd: true,
      core: listTerms(ground).map(({ gaussian }) => gaussian),
      channels: central ? [] : listChannels(nucleons, [{ vectors: 1, L: 1 }], { twiceJ, twiceTz, twiceT }),
      excite(state) {
        const terms = listTerms(state);
        return (final) =>
          sum(terms.map((term) => term.coefficient * elements.between(term.gaussian, final, false).overlap));
      },
    };
  });
}

function splitMonopole({ elements, channels }: LightNucleus, ground: GroundState): Sector[] {
  const { coordinates } = elements;
  // Σrᵢⱼ² is A times the operator, so the difference of a function and its squeezed copy is nearly the operator times it.
  const squeeze = 0.2 / (coordinates.nucleons * ground.squaredRadii);
  const core = range(2).flatMap((copy) =>
    ground.functions.map(({ widths, vectors, channel }) =>
      makeGaussian(
        { widths: widths.map((width) => clampWidth((width ** -2 + copy * squeeze) ** -0.5)), vectors },
        channels[channel],
        coordinates,
      ),
    ),
  );
  const excite: Sector["excite"] = ({ functions, squaredRadii }) => {
    const terms = functions.map((each) => makeGaussian(each, channels[each.channel], coordinates));
    return (final) =>
      sum(
        terms.map((term, k) => {
          const element = elements.between(term, final, false);
          return functions[k].coefficient * (element.squaredRadii - squaredRadii * element.overlap);
        }),
      );
  };
  return [{ weight: 1, odd: false, core, channels: [], excite }];
}

export const splitIntoSectors = (nucleus: LightNucleus, ground: GroundState, operator: Multipole): Sector[] =>
  (operator === "dipole" ? splitDipole : splitMonopole)(nucleus, ground);
