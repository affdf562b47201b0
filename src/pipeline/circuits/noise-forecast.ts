// What can be said of the noise without emulating it, from the gates' error rates.

import { forecastSurvival } from "../../noise/execute.js";
import type { HardwareOptions } from "../../study/hardware.js";
import type { Warn } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { formatNumber, leastBy, sum } from "../../support/numbers.js";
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
  const share = (value: number) => (value < 1e-4 ? "under 0.01%" : `about ${formatNumber(100 * value, 2)}%`);
  if (left < FAINT[mitigation.length > 0 ? "mitigated" : "plain"])
    warn(
      `the noise leaves ${left < 0.01 ? "no" : "little"} signal in these circuits: ${share(left)} of it by the gates' error rates${likely > left ? `, and ${share(likely)} with the estimated steps` : ""}; lower the noise, or shorten them with a coarser resolution or a larger error`,
    );
  for (const key of ["findLargestScale", "method", "trajectories"] as const)
    if (noise[key]) warn(`noise.${key} is not used here, since only \`run\` emulates the noise`);
}
