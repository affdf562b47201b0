// Chebyshev moments mean something only with their walk's interval. Stored ones may have had another, or too short a one.

import type { Measurement } from "../../results/types.js";
import type { Warning } from "../../warnings/warning.js";

/** In standard deviations of m₁. */
const UNLIKELY = 6;

/** Why these moments cannot be trusted on the plan's interval. */
export function checkWalk(measurement: Omit<Measurement, "comparison">): Warning[] {
  const { plan, target, study, range, rangeFrom, reference, recurrence, moments, uncertainty } = measurement;
  if (!plan.walk) return [];
  const { centre, norm } = plan.walk;
  const rounding = 1e-9 * (1 + Math.abs(centre) / norm);
  const energies = rangeFrom === "prior" ? (reference?.lines.energy ?? []) : range;
  const cut = energies.some((energy) => Math.abs(energy - centre) / norm > 1 + rounding);
  const meanKnown = study.prior?.mean === undefined && moments.re[0] === 1;
  // A table may have few digits.
  const allowed = rounding + target.error / 10 + (uncertainty.shots[1] && UNLIKELY / Math.sqrt(uncertainty.shots[1]));
  const moved = meanKnown && Math.abs(moments.re[1] - (recurrence[0] - centre) / norm) > allowed;
  return cut || moved ? [{ code: "band-walk-interval", centre, norm, cut }] : [];
}
