// A table of the moments of a response, with the columns n, re, im and optionally shots.

import { readMomentsTable } from "../../formats/measurements/moments-table.js";
import { lostAmong } from "../../results/stored.js";
import type { Measurement } from "../../results/types.js";
import type { WrittenBy } from "../../study/resolve.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import { warnOfLost } from "../measuring/emulate.js";
import type { ResponsePlan } from "./records.js";

export function readResponseTable(
  planned: ResponsePlan,
  text: string,
  warn: Warn,
): { measured: Partial<Measurement>; shots: number } {
  const { moments, shots, times } = readMomentsTable(text, warn);
  const { plan, uncertainty } = planned;
  const count = moments.re.length - 1;
  if (count > plan.moments)
    throw new InputError(
      `the table has ${count} moments and the plan only ${plan.moments}; pin plan.timeStep and plan.moments to those that were measured`,
    );
  if (times && !plan.walk && Math.abs(times[count] / count - plan.timeStep) > 1e-6 * plan.timeStep)
    throw new InputError(
      `the table's time step is ${times[count] / count} and the plan's ${plan.timeStep}; pin plan.timeStep to the one that was measured`,
    );
  if (!shots) warn({ code: "shots-assumed" });
  const used = shots ?? uncertainty.shots.slice(0, count + 1);
  const lost = lostAmong(moments, used, planned);
  warnOfLost([{ lost }], warn);
  const exact = used.filter((count, n) => n > 0 && count === 0).length - lost.length;
  if (exact > 0 && (plan.shots > 0 || sum(used) > 0)) warn({ code: "moments-taken-as-exact", exact });
  if (planned.channels) warn({ code: "table-without-channels" });
  const measured = {
    plan: { ...plan, moments: count, shotsPerCircuit: plan.shotsPerCircuit.slice(0, count + 1) },
    moments,
    uncertainty: { ...uncertainty, shots: used, lost },
    channels: undefined,
    sites: undefined,
  };
  return { measured, shots: Math.round((plan.walk ? 1 : 2) * sum(used)) };
}

/** The run that wrote a table, if that is one of ours. */
export function findWriter(table: string): WrittenBy | undefined {
  const { ours, moments, times, formula } = readMomentsTable(table, () => {});
  return ours ? { timeStep: times?.[1], moments: moments.re.length - 1, formula } : undefined;
}
