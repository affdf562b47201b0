// The precision η is half the diamond norm of (synthesised channel − rotation), in every model. For a unitary
// approximation that is at most the distance in the operator norm.
import { InputError } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { smallestInteger } from "../../support/numbers.js";

export const SYNTHESIS_MODELS = ["mixed-fallback", "repeat-until-success", "ross-selinger"] as const;
export type SynthesisModel = (typeof SYNTHESIS_MODELS)[number];

/** T gates = slope · log₂(1/ε) + offset, where ε = perPrecision · η is the error in the source's own norm. */
const FITS: Record<SynthesisModel, { slope: number; offset: number; perPrecision: number }> = {
  // Kliuchnikov et al., arXiv:2203.10064, Table 1: the whole diamond norm.
  "mixed-fallback": { slope: 0.53, offset: 4.86, perPrecision: 2 },
  // Bocharov et al., arXiv:1404.5320. ε is read as √(1 − |tr U†V|/2), which is 1/√2 of the operator norm: the dearer reading.
  "repeat-until-success": { slope: 1.149, offset: 9.2, perPrecision: Math.SQRT1_2 },
  // Ross and Selinger, arXiv:1403.2975: the leading term, in the operator norm.
  "ross-selinger": { slope: 3, offset: 0, perPrecision: 1 },
};

/** The fits say nothing of coarser precisions. */
const COARSEST = 0.1;
/** Stands in where no error at all is allowed. */
const FINEST = 1e-100;

/** The mean T gates of one rotation, rounded up: an estimate, from a fit over random angles. */
export function tPerRotationAt(model: SynthesisModel, precision: number): number {
  if (!(precision > 0 && precision <= COARSEST))
    throw new InputError(`expected a precision of synthesis above 0 and at most ${COARSEST}, got ${precision}`);
  const { slope, offset, perPrecision } = FITS[model];
  return Math.ceil(offset - slope * Math.log2(perPrecision * precision));
}

/**
 * A proven bound on the shift in the mean of a ±1 outcome. Diamond norms add along a circuit, so the final
 * states differ by at most 2Rη in the trace norm, and the observable has norm 1.
 */
export const synthesisBias = (rotations: number, precision: number): number => 2 * rotations * precision;

export interface Synthesis {
  readonly precision: number;
  readonly tPerRotation: number;
  /** What this spends of the allowed error. */
  readonly error: number;
}

/**
 * The cheapest synthesis that keeps Σ weight · (shift of an outcome's mean) within `allowed`.
 * `weightedRotations` gives Σ weight · rotations over the circuits. It takes the T gates of a rotation,
 * because those decide how many rotations phasing leaves.
 */
export function synthesisWithin(
  model: SynthesisModel,
  allowed: number,
  weightedRotations: (tPerRotation: number) => number,
): Synthesis {
  if (!(allowed >= 0)) throw new InputError(`expected an error of synthesis from 0, got ${allowed}`);
  const at = remembered((tPerRotation: number): Synthesis => {
    const exposure = synthesisBias(weightedRotations(tPerRotation), 1);
    const precision = exposure === 0 ? COARSEST : Math.min(COARSEST, Math.max(FINEST, allowed / exposure));
    return { precision, tPerRotation, error: precision * exposure };
  });
  const fewest = tPerRotationAt(model, COARSEST);
  return at(smallestInteger((gates) => gates >= fewest && tPerRotationAt(model, at(gates).precision) <= gates));
}
