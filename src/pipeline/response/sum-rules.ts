// Integrals that are meant to cover the whole spectrum, and what they miss of it.

import type { Measurement } from "../../results/types.js";
import { largestWeight } from "../../spectral/integrals.js";
import type { Reconstruction } from "../../spectral/reconstruct.js";
import type { Target } from "../../spectral/target.js";
import type { Warning } from "../../warnings/warning.js";

type Measured = Pick<Measurement, "study" | "range" | "strength" | "leftOut" | "leftOutRange">;

/** `range: all` is that of the states that were kept. The others' lines may lie beyond it, where the weight is larger. */
export function completeSumRules(measured: Measured, target: Target, { integrals, spectrum }: Reconstruction) {
  const { study, strength, leftOut, leftOutRange } = measured;
  const warnings = cutIntegrals(measured, target, spectrum);
  const completed = integrals?.map((integral, k) => {
    if (!leftOut || study.target?.integrals?.[k]?.range !== "all") return integral;
    const beyond = leftOutRange && largestWeight(integral.weight, leftOutRange, target);
    if (beyond !== undefined) return { ...integral, error: integral.error + strength * leftOut * beyond };
    warnings.push({ code: "sum-rule-unbounded", name: integral.name, strength: strength * leftOut });
    return integral;
  });
  return { integrals: completed, warnings };
}

/** The default window leaves out the tails, which a weight that grows can make count. */
function cutIntegrals(
  { study, range }: Measured,
  { window, integrals = [] }: Target,
  { outside }: Reconstruction["spectrum"],
): Warning[] {
  const cuts = range[0] < window[0] || range[1] > window[1];
  if (!cuts || !outside || study.target?.window || integrals.every((each) => each.range)) return [];
  return [{ code: "integrals-cut", window, range, outside }];
}
