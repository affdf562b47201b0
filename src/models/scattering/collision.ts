import type { Lines } from "../../numerics/tridiagonal.js";
import { InputError } from "../../support/errors.js";
import type { Warning } from "../../warnings/warning.js";
import type { Asymptotics } from "./channels.js";
import type { TwoBody } from "./radial-matrix.js";

/** A real radial wave function in each channel. */
export type Wave = (channel: number, r: number) => number;

/** A wall at `length`, and a basis inside it that is good up to `energy`. `fineness` 1 is the usual one. */
export interface Box {
  readonly length: number;
  readonly energy: number;
  readonly fineness: number;
}

export interface SourceSpectrum {
  /** The square of the source's norm. */
  readonly strength: number;
  /** Of unit weight. */
  readonly lines: Lines;
}

export interface Spectra {
  readonly states: number;
  readonly full: readonly SourceSpectrum[];
  /** Without the interaction, but with any Coulomb force. */
  free(): readonly SourceSpectrum[];
}

/** The moments that are wanted: n = 0…`moments`, at this spacing. */
export interface Sampling {
  readonly timeStep: number;
  readonly moments: number;
}

export interface BoundLevels {
  /** The eigenvalues below every threshold, rising. */
  readonly levels: number[];
  /** The partial wave of each, where there are several. */
  readonly channels?: number[];
  /** Warnings of a level that may be off or missing. */
  readonly doubts: Warning[];
  /** Where a state is too near the threshold to tell whether it is bound: the least binding energy that is found. */
  readonly marginal?: number;
}

/** What sending packets at a target needs to know of it. */
export interface Collision extends Asymptotics {
  /** The radial equations, where there are just two bodies. */
  readonly twoBody?: TwoBody;
  /** The least distance beyond which the area under the interaction is at most this. */
  reach(area: number): number;
  boundLevels(): BoundLevels;
  /** The waves' spectra in the box, which hold for the sampled times. */
  spectra(box: Box, waves: readonly Wave[], sampling: Sampling): Spectra;
}

/** A planner that is only trying a larger box catches this. */
export class BoxTooLargeError extends InputError {}

export function checkSize(count: number, limit: number, what = "basis states"): void {
  if (count > limit)
    throw new BoxTooLargeError(
      `the box needs more than ${limit.toLocaleString("en-US")} ${what}: an energy is too near a threshold, or the potential reaches over too many wavelengths`,
    );
}
