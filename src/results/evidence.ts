// What stands behind the errors of an answer.

import type { Spectrum } from "../spectral/reconstruct.js";
import type { Evidence } from "../support/uncertain.js";
import type { WarningCode } from "../warnings/warning.js";
import type { Measurement } from "./types.js";

/** With one of these, an error leaves something out, or rests on something that was found untrue. */
const DOUBTS: readonly WarningCode[] = [
  "device-noise",
  "wrong-prior-moments",
  "band-outside-prior-range",
  "band-state-rounding",
  "band-energy-rounding",
  "band-term-exceeded",
  "band-walk-interval",
];

/** The weakest evidence among the terms of the budget. No error covers the bias of noise. */
export function weighEvidence(
  { budget, noise }: Pick<Measurement, "budget" | "noise">,
  codes: readonly WarningCode[],
): Evidence {
  const inDoubt = noise || codes.some((code) => DOUBTS.includes(code));
  if (inDoubt || [budget.shotsIs, budget.emulationIs].includes("estimated") || budget.evolutionIs === "reserved")
    return "estimated";
  return budget.evolutionIs === "measured" ? "measured" : "proven";
}

export const withEvidence = <Curve extends Spectrum>(spectrum: Curve, errorIs: Evidence): Curve =>
  spectrum.outside ? { ...spectrum, outside: { ...spectrum.outside, errorIs } } : spectrum;
