// A result on the page: a few figures that follow the sliders, and the report itself, drawn for the width at hand.

import { reportWithFigures } from "../../report/render.js";
import { formatNoiseCaveat, onCurve } from "../../report/sections.js";
import { isOfScattering, type ScatteringResult } from "../../results/scattering.js";
import type { PlanResult, RunResult } from "../../results/types.js";
import { formatNumber, largest } from "../../support/numbers.js";
import type { Project } from "../study/project.js";
import { byId, element } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { ReadOut } from "./read-out.js";

/** A scattering study's has the same `plan`, `budget` and `resources`, as far as they are read here, and no `spectrum`. */
export type Result = PlanResult & Partial<RunResult>;

/** In the curve's unit, as the band is. */
function noiseBiasOf(result: Result): number | undefined {
  const bias = result.noise?.mitigatedBias ?? result.noise?.bias;
  return result.spectrum && bias !== undefined ? onCurve(bias, result) : undefined;
}

export function verdictOf(result: Result): string {
  const done = result.format.endsWith("/plan") ? "Planned" : "Computed";
  const isSwamped = (noiseBiasOf(result) ?? 0) > (result.spectrum?.band ?? 0);
  const onS = (result as Partial<Pick<ScatteringResult, "scattering">>).scattering?.noiseBias;
  const caveat = onS?.length
    ? `, not counting the noise bias of ${formatNumber(largest(onS), 2)} on S`
    : formatNoiseCaveat(result);
  return [
    `${done}: the error budget ${result.budget.met ? "meets" : "misses"} the target${caveat}.`,
    isSwamped && "The noise moves the curve by more than its band.",
    result.study.sweep && "The sweep block is for the command, and is not used here.",
  ]
    .filter(Boolean)
    .join(" ");
}

const TILES: Readonly<Record<string, (result: Result) => number | undefined>> = {
  "Band ±": ({ spectrum }) => spectrum?.band,
  "Error ε": (result) => (isOfScattering(result) ? undefined : result.budget.total),
  "Band on S": ({ budget, ...result }) => (isOfScattering(result) && budget.total) || undefined,
  "Noise bias": noiseBiasOf,
  Moments: ({ plan }) => plan.moments,
  Circuits: ({ resources }) => resources?.circuits,
  Shots: ({ plan }) => plan.shots || undefined,
  "2-qubit gates, longest circuit": ({ resources }) => resources?.perCircuit.twoQubit.at(-1),
  "2-qubit gates, all shots": ({ resources }) => resources?.total.twoQubit,
};

function tilesOf(result: Result, before?: Result): HTMLElement[] {
  return Object.entries(TILES).flatMap(([name, of]) => {
    const [now, was] = [result, before].map((each) => {
      const value = each && of(each);
      return value === undefined ? undefined : formatNumber(value, 3);
    });
    if (now === undefined) return [];
    const change = element("dd", { className: "was" }, was !== undefined && was !== now && `was ${was}`);
    return [element("div", {}, element("dt", {}, name), element("dd", {}, now), change)];
  });
}

export class ResultView {
  shown?: { readonly result: Result; readonly project: Project };
  private readonly readOut = new ReadOut();
  private width = 0;

  constructor() {
    new ResizeObserver(() => {
      if (Math.abs(byId("chart").clientWidth - this.width) > 24) this.draw();
    }).observe(byId("chart"));
  }

  async show(result: Result, project: Project): Promise<void> {
    const before = this.shown?.result;
    this.shown = { result, project };
    byId("tiles").replaceChildren(...tilesOf(result, before?.format === result.format ? before : undefined));
    await this.draw();
  }

  clear(): void {
    this.shown = undefined;
    for (const id of ["tiles", "chart", "warnings", "files", "report"]) byId(id).replaceChildren();
    byId("title").textContent = "No result yet";
    this.readOut.show();
  }

  private async draw(): Promise<void> {
    const { shown } = this;
    if (!shown) return;
    const { result, project } = shown;
    this.width = byId("chart").clientWidth;
    const { report, figures } = await reportWithFigures(result, this.width);
    if (shown !== this.shown) return;
    // The report has escaped all that came from the user.
    const { body } = new DOMParser().parseFromString(report, "text/html");
    const title = body.querySelector("h1");
    byId("title").textContent = title?.textContent ?? "";
    title?.remove();
    byId("warnings").replaceChildren(...body.querySelectorAll(".warning"));
    const first = body.querySelector("figure");
    byId("chart").replaceChildren(first ?? "");
    byId("report").replaceChildren(...body.childNodes);
    this.readOut.show(result.spectrum && (result as RunResult), first?.querySelector("svg"));
    offerDownloads(result, project, figures);
  }
}
