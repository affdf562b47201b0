import { basename, extname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { figureFiles, isOfStudy } from "../../node/figures.js";
import { inputName, loadStudy, STANDARD_INPUT } from "../../node/files.js";
import { readStored, writeOutput } from "../../node/output.js";
import { usableMemory, workerThreads } from "../../node/threads.js";
import type { StudyOptions } from "../../pipeline/environment.js";
import { reportWithFigures } from "../../report/render.js";
import { isOfScattering, type ScatteringResult } from "../../results/scattering.js";
import { scatteringTablesOf } from "../../results/scattering-tables.js";
import { tablesOf } from "../../results/tables.js";
import type { RunResult } from "../../results/types.js";
import type { Study } from "../../study/schema/study.js";
import { within } from "../../support/errors.js";
import { reportingTo } from "../../support/progress.js";
import { scatteringSummary } from "../scattering-summary.js";
import { runSummary } from "../summary.js";
import { printResult, printWarning, progressBar, toJson } from "../terminal.js";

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
  };
  return within(inputName(path), () => reportingTo(options.onProgress, () => work(study, options)));
}

export const RESULT_FILES = ["result.json", "spectrum.csv", "moments.csv", "report.html"];

/** Of a response or of a collision. A new result of either kind leaves none of the earlier one's. */
const RESULT_TABLES = [
  "spectrum",
  "lines",
  "channels",
  "green",
  "correlation",
  "histogram",
  "scattering",
  "resonances",
].map((name) => `${name}.csv`);

/** Whether `path` is a plan or result of ours, and of another study than `record`. */
export function isOfAnotherStudy(path: string, record: { readonly study: unknown }): boolean {
  const stored = readStored(path);
  return stored !== undefined && !isDeepStrictEqual(stored.study, JSON.parse(toJson(record.study)));
}

export async function deliver(result: RunResult | ScatteringResult, folder: string, { json }: Flags): Promise<void> {
  const { report, figures } = await reportWithFigures(result);
  const outdatedPlan = isOfAnotherStudy(join(folder, "plan.json"), result) ? ["plan.json", "resources.csv"] : [];
  await writeOutput(folder, {
    ...Object.fromEntries([...RESULT_TABLES, ...outdatedPlan].map((name) => [name, undefined])),
    "result.json": toJson(result),
    ...(isOfScattering(result) ? scatteringTablesOf(result) : tablesOf(result)),
    ...figureFiles(folder, figures, { warn: printWarning, replaces: isOfStudy }),
    "report.html": report,
  });
  printResult(json, result, () => [
    ...(isOfScattering(result) ? scatteringSummary(result) : runSummary(result)),
    `report    ${join(folder, "report.html")}`,
  ]);
}
