import { existsSync } from "node:fs";
import { join } from "node:path";
import { inspectStudy, planStudy, runStudy } from "../../api/entry.js";
import { kindBehind, kindFor, writeTables } from "../../kinds/kinds.js";
import { reportWithFigures } from "../../kinds/render.js";
import { CheckpointFolder } from "../../node/checkpoints.js";
import { figureFiles, isOfStudy } from "../../node/figures.js";
import { checkOutput, writeOutput } from "../../node/output.js";
import type { RunOptions } from "../../pipeline/environment.js";
import type { CommonPlan } from "../../results/common.js";
import { printNote, printResult, printWarning, toJson, warnOnTerminal } from "../terminal.js";
import { deliver, type Flags, isOfAnotherStudy, outFolder, withStudy } from "./common.js";

export function inspect(path: string, flags: Flags & { readonly levels?: number }): void {
  const result = withStudy(path, flags, (study, options) => inspectStudy(study, { ...options, levels: flags.levels }));
  printResult(flags.json, result, () => kindBehind(result).summariseInspection(result));
}

export async function plan(path: string, flags: Flags): Promise<void> {
  const { out } = flags;
  if (out) checkOutput(out, ["plan.json", "resources.csv", "report.html"]);
  const result = withStudy<CommonPlan>(path, flags, planStudy);
  if (out) {
    const { report, figures } = await reportWithFigures(result);
    // A run may have taken days, so a plan never removes its files.
    const run = join(out, "result.json");
    if (isOfAnotherStudy(run, result))
      printWarning(`${run} and its tables are of another study than this plan, and are left as they are`);
    await writeOutput(out, {
      "plan.json": toJson(result),
      ...writeTables(result),
      ...figureFiles(out, figures, { warn: warnOnTerminal, replaces: existsSync(run) ? undefined : isOfStudy }),
      "report.html": report,
    });
  }
  printResult(flags.json, result, () => [
    ...kindBehind(result).summarise(result),
    ...(out ? ["", `report    ${join(out, "report.html")}`] : []),
  ]);
}

export async function run(path: string, flags: Flags & { readonly checkpointEvery?: number }): Promise<void> {
  const folder = outFolder(flags, path);
  const { checkpointEvery = 30 } = flags;
  const checkpoints = checkpointEvery > 0 ? new CheckpointFolder(folder, checkpointEvery, printNote) : undefined;
  const result = withStudy(path, flags, (study, options) => {
    checkOutput(folder, ["result.json", ...kindFor(study).expectTables(study), "report.html"]);
    const resumable: RunOptions = { ...options, checkpoints };
    return runStudy(study, resumable);
  });
  await deliver(result, folder, flags);
  checkpoints?.clear();
}
