import { exceeds, formatAgainst, largest } from "../support/numbers.js";
import type { ScatteringPlan, ScatteringResult } from "./scattering.js";

/** The band on S against the target, in one sentence with whatever else is known to move S by more. */
export function formatVerdict(record: ScatteringPlan | ScatteringResult): string {
  const { budget, target, study } = record;
  const against = (figure: number) => formatAgainst(figure, target.error);
  const { total, deviation = 0 } = budget;
  const moved = largest(Object.values(budget.systematics));
  const biases = "scattering" in record ? record.scattering.noiseBias : undefined;
  const bias = biases && largest(biases);
  const faults = [
    exceeds(deviation, target.error) && `even exact moments are ${against(deviation)} from the direct integration`,
    exceeds(moved, target.error) && `the box, window or basis moves S by ${against(moved)}`,
    bias !== undefined && exceeds(bias, target.error) && `noise adds a bias of ${against(bias)}`,
  ].filter(Boolean);
  const band = `± ${against(total)} on S`;
  if (exceeds(total, target.error)) return [`${band} misses the target ${target.error}`, ...faults].join(", and ");
  if (faults.length > 0) return `${band}, but S misses the target ${target.error}: ${faults.join(", and ")}`;
  const met = `${band} meets the target ${target.error}`;
  if (bias !== undefined) return `${met} before a bias of ${against(bias)} from noise`;
  return study.noise || budget.fromDevice ? `${met} before the bias from noise, which is not known here` : met;
}
