// What can be said of the noise without emulating it, from the gates' error rates.

import { forecastSurvival } from "../../noise/execute.js";
import type { HardwareOptions } from "../../study/hardware.js";
import { remembered } from "../../support/memo.js";
import { leastBy, sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import type { Batch, PlannedStudy, Records } from "../observable.js";

/** Below these shares of the signal, without mitigation and with it, a plan warns. */
const FAINT = { plain: 0.5, mitigated: 0.1 };

/** An estimate of the share of the signal that is left in the worst functional, each moment by its weight. */
function forecastSignal(
  batches: readonly Batch[],
  functionals: ReturnType<PlannedStudy<Records>["sensitivities"]>,
): number {
  const survivals = batches.map(({ gates }) =>
    gates ? remembered(forecastSurvival(gates.emulated[0], gates.hardware)) : () => 1,
  );
  const shares = functionals.map((bySource) => {
    const weigh = (factor: (source: number, n: number) => number) =>
      sum(bySource.flatMap((weights, k) => weights.map((weight, n) => n && weight * factor(k, n))));
    return weigh((k, n) => survivals[k](n)) / weigh(() => 1);
  });
  return leastBy(shares, (share) => share);
}

/** `versions` are the plan's circuits, and those with the estimated steps. */
export function warnOfNoise(
  versions: readonly (readonly Batch[])[],
  { sensitivities }: Pick<PlannedStudy<Records>, "sensitivities">,
  { noise, mitigation }: HardwareOptions,
  warn: Warn,
): void {
  if (!noise) return;
  const [left, likely] = versions
    .filter(({ length }) => length > 0)
    .map((each) => forecastSignal(each, sensitivities()));
  if (left < FAINT[mitigation.length > 0 ? "mitigated" : "plain"]) warn({ code: "little-signal", left, likely });
  for (const key of ["findLargestScale", "method", "trajectories"] as const)
    if (noise[key]) warn({ code: "noise-key-unused", key });
}
