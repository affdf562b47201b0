// A result on the page: a few figures that follow the sliders, and the report itself, drawn for the width at hand.

import { kindBehind } from "../../kinds/kinds.js";
import { reportWithFigures } from "../../kinds/render.js";
import type { PlanResult, RunResult } from "../../results/types.js";
import { formatNumber } from "../../support/numbers.js";
import type { Project } from "../study/project.js";
import { byId, element } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { ReadOut } from "./read-out.js";

/** A scattering study's has the same `plan`, `budget` and `resources`, as far as they are read here, and no `spectrum`. */
export type Result = PlanResult & Partial<RunResult>;

export function stateVerdict(result: Result): string {
  const done = result.format.endsWith("/plan") ? "Planned" : "Computed";
  const { figures, caveat } = kindBehind(result).headline(result);
  const isSwamped = (figures["Noise bias"] ?? 0) > (figures["Band ±"] ?? 0);
  return [
    `${done}: the error budget ${result.budget.met ? "meets" : "misses"} the target${caveat}.`,
    isSwamped && "The noise moves the curve by more than its band.",
    result.study.sweep && "The sweep block is for the command, and is not used here.",
  ]
    .filter(Boolean)
    .join(" ");
}

const listFigures = (result: Result): Record<string, number | undefined> => ({
  ...kindBehind(result).headline(result).figures,
  Moments: result.plan.moments,
  Circuits: result.resources?.circuits,
  Shots: result.plan.shots || undefined,
  "2-qubit gates, longest circuit": result.resources?.perCircuit.twoQubit.at(-1),
  "2-qubit gates, all shots": result.resources?.total.twoQubit,
});

function drawTiles(result: Result, before?: Result): HTMLElement[] {
  const earlier = before && listFigures(before);
  return Object.entries(listFigures(result)).flatMap(([name, value]) => {
    const [now, was] = [value, earlier?.[name]].map((each) => (each === undefined ? undefined : formatNumber(each, 3)));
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
    byId("tiles").replaceChildren(...drawTiles(result, before?.format === result.format ? before : undefined));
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
