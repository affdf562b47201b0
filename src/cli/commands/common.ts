import { basename, extname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { kindBehind, TABLE_NAMES, writeTables } from "../../kinds/kinds.js";
import { reportWithFigures } from "../../kinds/render.js";
import { CheckpointFolder, KEPT_BASES } from "../../node/checkpoints.js";
import { figureFiles, isOfStudy } from "../../node/figures.js";
import { inputName, loadStudy, STANDARD_INPUT } from "../../node/files.js";
import { readStored, writeOutput } from "../../node/output.js";
import { usableMemory, workerThreads } from "../../node/threads.js";
import type { StudyOptions } from "../../pipeline/environment.js";
import type { CommonPlan } from "../../results/common.js";
import type { Study } from "../../study/schema/study.js";
import { within } from "../../support/errors.js";
import { reportingTo } from "../../support/progress.js";
import { printNote, printResult, printWarning, progressBar, toJson, warnOnTerminal } from "../terminal.js";

export interface Flags {
  readonly set?: string[];
  readonly json?: boolean;
  readonly threads?: number;
  readonly out?: string;
}

export const outFolder = ({ out }: Flags, studyPath: string): string =>
  out ?? join("out", studyPath === STANDARD_INPUT ? "stdin" : basename(studyPath, extname(studyPath)));

/** Loads the study and hands it to `work`, with its path before any error. */
export function withStudy<T>(path: string, flags: Flags, work: (study: Study, options: StudyOptions) => T): T {
  const { study, files } = loadStudy(path, flags.set, { onWarning: printWarning });
  if (study.sweep) printWarning("the sweep block is for `fourier-moments sweep`, and is not used here");
  const options = {
    files,
    threads: workerThreads(flags.threads),
    memoryBytes: usableMemory(),
    onWarning: printWarning,
    onProgress: progressBar(),
    bases: new CheckpointFolder("out", 1, printNote, KEPT_BASES),
  };
  return within(inputName(path), () => reportingTo(options.onProgress, () => work(study, options)));
}

/** Whether `path` is a plan or result of ours, and of another study than `record`. */
export function isOfAnotherStudy(path: string, record: { readonly study: unknown }): boolean {
  const stored = readStored(path);
  return stored !== undefined && !isDeepStrictEqual(stored.study, JSON.parse(toJson(record.study)));
}

export async function deliver(result: CommonPlan, folder: string, { json }: Flags): Promise<void> {
  const { report, figures } = await reportWithFigures(result);
  const outdatedPlan = isOfAnotherStudy(join(folder, "plan.json"), result) ? ["plan.json", "resources.csv"] : [];
  await writeOutput(folder, {
    // A new result leaves no table of an earlier one, of whatever kind.
    ...Object.fromEntries([...TABLE_NAMES, ...outdatedPlan].map((name) => [name, undefined])),
    "result.json": toJson(result),
    ...writeTables(result),
    ...figureFiles(folder, figures, { warn: warnOnTerminal, replaces: isOfStudy }),
    "report.html": report,
  });
  printResult(json, result, () => [
    ...kindBehind(result).summarise(result),
    `report    ${join(folder, "report.html")}`,
  ]);
}
