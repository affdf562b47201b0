import { strToU8, zipSync } from "fflate/browser";
import { renderReport, reportWithFigures } from "../../report/render.js";
import { isOfScattering, type ScatteringPlan, type ScatteringResult } from "../../results/scattering.js";
import { scatteringResourceTableOf, scatteringTablesOf } from "../../results/scattering-tables.js";
import { resourceTableOf, tablesOf } from "../../results/tables.js";
import type { PlanResult, RunResult } from "../../results/types.js";
import { filesNamedBy } from "../../study/parse.js";
import { baseName, type Project } from "../study/project.js";
import { button, byId, save } from "./dom.js";

type Result = PlanResult | RunResult | ScatteringPlan | ScatteringResult;

/** The names of `tablesFor`, which cost nothing to list. */
export function tableNamesOf(result: Result): string[] {
  if (!("moments" in result)) return ["resources.csv"];
  const present = isOfScattering(result)
    ? { scattering: result.scattering.energy.length, resonances: result.scattering.resonances.length, moments: true }
    : {
        spectrum: true,
        moments: true,
        lines: result.lines,
        channels: result.channels,
        green: result.green,
        correlation: result.correlation?.time,
        histogram: result.histogram,
      };
  return Object.entries(present).flatMap(([name, data]) => (data ? [`${name}.csv`] : []));
}

/** The tables that the command would write, by its names. */
export function tablesFor(result: Result): Record<string, string> {
  const tables = !("moments" in result)
    ? { "resources.csv": isOfScattering(result) ? scatteringResourceTableOf(result) : resourceTableOf(result) }
    : isOfScattering(result)
      ? scatteringTablesOf(result)
      : tablesOf(result);
  return Object.fromEntries(
    Object.entries(tables).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

const jsonNameOf = (result: Result) => ("moments" in result ? "result.json" : "plan.json");
const jsonOf = (result: Result) => `${JSON.stringify(result)}\n`;

async function filesOf(result: Result): Promise<Record<string, string>> {
  const { report, figures } = await reportWithFigures(result);
  return { ...tablesFor(result), [jsonNameOf(result)]: jsonOf(result), ...figures, "report.html": report };
}

/** With the study that gave the result and the files that it names, so that the command can run it again. */
async function archiveOf(result: Result, { name, text, files }: Project): Promise<Uint8Array> {
  const inputs = filesNamedBy(result.study).flatMap((path) =>
    Object.hasOwn(files, baseName(path))
      ? [[/^[\w-]+(?:\/[\w-]+)*\/[^/\\]+$/.test(path) ? path : baseName(path), files[baseName(path)]] as const]
      : [],
  );
  const outputs = Object.entries(await filesOf(result)).map(([file, contents]) => [`out/${name}/${file}`, contents]);
  const entries = [[`${name}.yaml`, text], ...inputs, ...outputs];
  return zipSync(
    Object.fromEntries(entries.map(([path, each]) => [path, typeof each === "string" ? strToU8(each) : each])),
  );
}

/** The figures come with the page's charts. All else is made when it is asked for. */
export function offerDownloads(result: Result, project: Project, figures: Readonly<Record<string, string>>): void {
  const offer = (name: string, make: () => string | Promise<string>) =>
    button(name, async () => save(name, await make()));
  byId("files").replaceChildren(
    ...Object.entries(figures).map(([name, svg]) => offer(name, () => svg)),
    ...tableNamesOf(result).map((name) => offer(name, () => tablesFor(result)[name])),
    offer(jsonNameOf(result), () => jsonOf(result)),
    offer("report.html", () => renderReport(result)),
    button("all, with the study (.zip)", async () => save(`${project.name}.zip`, await archiveOf(result, project))),
  );
}
