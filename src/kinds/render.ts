import { Charts } from "../report/charts.js";
import { curvesReport, type Figure } from "../report/curves-report.js";
import { inversionReport } from "../report/inversion-report.js";
import type { CommonPlan } from "../results/common.js";
import type { Inversion } from "../spectral/inversion/invert.js";
import { kindBehind } from "./kinds.js";

const drawPage = (result: CommonPlan | Inversion, charts: Charts): string =>
  "stability" in result ? inversionReport(result, charts) : kindBehind(result).report(result, charts);

/** One HTML page that opens offline. */
export async function renderReport(result: CommonPlan | Inversion): Promise<string> {
  return drawPage(result, await Charts.load());
}

/** The report, with charts no wider than `widest`, and the stand-alone figures that it offers. */
export async function reportWithFigures(result: CommonPlan | Inversion, widest?: number) {
  const charts = await Charts.load(widest);
  return { report: drawPage(result, charts), figures: charts.figures };
}

/** A page in the same style with curves of one's own, to compare several results. */
export const renderFigures = async (title: string, figures: readonly Figure[]): Promise<string> =>
  curvesReport(title, figures, await Charts.load());
