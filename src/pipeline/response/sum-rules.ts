// Integrals that are meant to cover the whole spectrum, and what they miss of it.

import type { Measurement } from "../../results/types.js";
import { largestWeight } from "../../spectral/integrals.js";
import type { Interval } from "../../spectral/prior.js";
import type { Reconstruction } from "../../spectral/reconstruct.js";
import type { Target } from "../../spectral/target.js";
import { formatNumber } from "../../support/numbers.js";

const CUT = "integrals without a range";
const UNBOUNDED = "the error of the sum rule";

/** A later reconstruction of the same moments replaces these. */
export const isAboutSumRules = (warning: string): boolean => warning.startsWith(CUT) || warning.startsWith(UNBOUNDED);

type Measured = Pick<Measurement, "study" | "range" | "strength" | "leftOut" | "leftOutRange">;

/** `range: all` is that of the states that were kept. The others' lines may lie beyond it, where the weight is larger. */
export function completeSumRules(measured: Measured, target: Target, { integrals, spectrum }: Reconstruction) {
  const { study, strength, leftOut, leftOutRange } = measured;
  const warnings = cutIntegrals(measured, target, spectrum);
  const completed = integrals?.map((integral, k) => {
    if (!leftOut || study.target?.integrals?.[k]?.range !== "all") return integral;
    const beyond = leftOutRange && largestWeight(integral.weight, leftOutRange, target);
    if (beyond !== undefined) return { ...integral, error: integral.error + strength * leftOut * beyond };
    warnings.push(
      `${UNBOUNDED} ${integral.name} holds only within its range; the states that the thermal average leaves out may have a strength of ${formatNumber(strength * leftOut, 2)} beyond it`,
    );
    return integral;
  });
  return { integrals: completed, warnings };
}

/** The default window leaves out the tails, which a weight that grows can make count. */
function cutIntegrals(
  { study, range }: Measured,
  { window, integrals = [] }: Target,
  { outside }: Reconstruction["spectrum"],
): string[] {
  const cuts = range[0] < window[0] || range[1] > window[1];
  if (!cuts || !outside || study.target?.window || integrals.every((each) => each.range)) return [];
  const shown = (ends: Interval) => ends.map((end) => formatNumber(end)).join(" to ");
  return [
    `${CUT} cover only the window, ${shown(window)}, of a spectrum from ${shown(range)}, and leave out a strength of ${formatNumber(outside.value, 2)} ± ${formatNumber(outside.error, 2)}; use \`range: all\` for a sum rule`,
  ];
}
