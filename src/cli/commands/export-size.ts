// Refuses an export that is too large before its first circuit is written.

import { planStudy } from "../../api/entry.js";
import { type CircuitFormat, checkGates } from "../../formats/programs/programs.js";
import { kindBehind, kindFor } from "../../kinds/kinds.js";
import { FOLDS } from "../../noise/families.js";
import type { StudyOptions } from "../../pipeline/environment.js";
import type { Manifest } from "../../results/types.js";
import type { Study } from "../../study/schema/study.js";
import { InputError } from "../../support/errors.js";
import { formatNumber, sum } from "../../support/numbers.js";

/** In all circuits together: some gigabytes of text. */
const MOST_GATES = 1e8;
/** With this many pinned steps, the emulation that measures their error takes far longer than a plan. */
const MANY_STEPS = 1000;
/** The export may choose a cheaper formula or control than the plan does. */
const MARGIN = 2;

/** A plan that emulates too is made with so many steps, and scaled. */
const FEW_STEPS = 20;

/** For the moments 1…N, without the folds that the resources count. */
function countPlainGates({ resources, study }: Pick<Manifest, "resources" | "study">): number[] {
  const { oneQubit = [], twoQubit = [] } = resources?.perCircuit ?? {};
  const fold = study.mitigation?.includes("zero-noise-extrapolation")
    ? Math.max(...(study.extrapolation?.factors ?? FOLDS))
    : 1;
  return oneQubit.map((gates, k) => (gates + twoQubit[k]) / fold);
}

function checkTotal(gates: number): void {
  if (gates > MOST_GATES)
    throw new InputError(
      `about ${formatNumber(gates, 2)} gates in all circuits exceed the limit of ${MOST_GATES.toLocaleString("en-US")}; use fewer evolution.steps, moments or --instances, or print one circuit with --moment`,
    );
}

/** From the plan alone, for one moment or for all. */
export function checkPlannedSize(study: Study, options: StudyOptions, format: CircuitFormat, moment?: number): void {
  const steps = study.evolution?.steps;
  if (typeof steps !== "number" || steps < MANY_STEPS) return;
  const few = kindFor(study).emulatesToPlan && { ...study.evolution, steps: FEW_STEPS };
  const plan = planStudy(few ? { ...study, evolution: few } : study, { ...options, onWarning: () => {} });
  const gates = countPlainGates(plan).map((each) => (few ? (each * steps) / FEW_STEPS : each));
  const least = Math.floor((gates.at(moment ? moment - 1 : -1) ?? 0) / MARGIN);
  checkGates(least, format);
  // Each moment has two parts.
  if (!moment && !few && (2 * sum(gates)) / MARGIN > MOST_GATES) checkTotal(2 * sum(gates));
}

export function checkManifestSize(manifest: Manifest): void {
  if (!kindBehind(manifest).limitsExport) return;
  const gates = countPlainGates(manifest);
  checkTotal(sum(manifest.circuits.map(({ moment, fold }) => fold * (gates[moment - 1] ?? gates.at(-1) ?? 0))));
}
