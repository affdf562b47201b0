import { existsSync } from "node:fs";
import { join } from "node:path";
import { inspectStudy, planStudy, runStudy } from "../../api/entry.js";
import { CheckpointFolder } from "../../node/checkpoints.js";
import { figureFiles, isOfStudy } from "../../node/figures.js";
import { checkOutput, writeOutput } from "../../node/output.js";
import type { RunOptions } from "../../pipeline/environment.js";
import { reportWithFigures } from "../../report/render.js";
import { isOfScattering, type ScatteringPlan } from "../../results/scattering.js";
import { SCATTERING_FILES, scatteringResourceTableOf } from "../../results/scattering-tables.js";
import { resourceTableOf } from "../../results/tables.js";
import type { PlanResult } from "../../results/types.js";
import { listExtras } from "../../study/catalog/excitations.js";
import { scatteringSummary } from "../scattering-summary.js";
import { inspectionSummary, levelsSummary, planSummary } from "../summary.js";
import { printNote, printResult, printWarning, toJson } from "../terminal.js";
import { deliver, type Flags, isOfAnotherStudy, outFolder, RESULT_FILES, withStudy } from "./common.js";

export function inspect(path: string, flags: Flags & { readonly levels?: number }): void {
  const result = withStudy(path, flags, (study, options) => inspectStudy(study, { ...options, levels: flags.levels }));
  printResult(flags.json, result, () =>
    isOfScattering(result) ? scatteringSummary(result) : [...inspectionSummary(result), ...levelsSummary(result)],
  );
}

export async function plan(path: string, flags: Flags): Promise<void> {
  const { out } = flags;
  if (out) checkOutput(out, ["plan.json", "resources.csv", "report.html"]);
  const result = withStudy<PlanResult | ScatteringPlan>(path, flags, planStudy);
  if (out) {
    const { report, figures } = await reportWithFigures(result);
    // A run may have taken days, so a plan never removes its files.
    const run = join(out, "result.json");
    if (isOfAnotherStudy(run, result))
      printWarning(`${run} and its tables are of another study than this plan, and are left as they are`);
    await writeOutput(out, {
      "plan.json": toJson(result),
      "resources.csv": isOfScattering(result) ? scatteringResourceTableOf(result) : resourceTableOf(result),
      ...figureFiles(out, figures, { warn: printWarning, replaces: existsSync(run) ? undefined : isOfStudy }),
      "report.html": report,
    });
  }
  printResult(flags.json, result, () => [
    ...(isOfScattering(result) ? scatteringSummary(result) : planSummary(result)),
    ...(out ? ["", `report    ${join(out, "report.html")}`] : []),
  ]);
}

export async function run(path: string, flags: Flags & { readonly checkpointEvery?: number }): Promise<void> {
  const folder = outFolder(flags, path);
  const { checkpointEvery = 30 } = flags;
  const checkpoints = checkpointEvery > 0 ? new CheckpointFolder(folder, checkpointEvery, printNote) : undefined;
  const result = withStudy(path, flags, (study, options) => {
    checkOutput(folder, [
      ...(study.scattering ? SCATTERING_FILES : RESULT_FILES),
      ...(study.target?.bins ? ["histogram.csv"] : []),
      ...(study.target?.lines ? ["lines.csv"] : []),
      ...(study.excitation ? listExtras(study.excitation).map((name) => `${name}.csv`) : []),
    ]);
    const resumable: RunOptions = { ...options, checkpoints };
    return runStudy(study, resumable);
  });
  await deliver(result, folder, flags);
  checkpoints?.clear();
}
