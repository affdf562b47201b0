import { strToU8, zipSync } from "fflate/browser";
import { listTables, writeTables } from "../../kinds/kinds.js";
import { renderReport, reportWithFigures } from "../../kinds/render.js";
import type { CommonPlan } from "../../results/common.js";
import { filesNamedBy } from "../../study/parse.js";
import { baseName, type Project } from "../study/project.js";
import { button, byId, save } from "./dom.js";

const nameJson = (result: CommonPlan) => ("moments" in result ? "result.json" : "plan.json");
const writeJson = (result: CommonPlan) => `${JSON.stringify(result)}\n`;

async function writeFiles(result: CommonPlan): Promise<Record<string, string>> {
  const { report, figures } = await reportWithFigures(result);
  return { ...writeTables(result), [nameJson(result)]: writeJson(result), ...figures, "report.html": report };
}

/** With the study that gave the result and the files that it names, so that the command can run it again. */
async function packArchive(result: CommonPlan, { name, text, files }: Project): Promise<Uint8Array> {
  const inputs = filesNamedBy(result.study).flatMap((path) =>
    Object.hasOwn(files, baseName(path))
      ? [[/^[\w-]+(?:\/[\w-]+)*\/[^/\\]+$/.test(path) ? path : baseName(path), files[baseName(path)]] as const]
      : [],
  );
  const outputs = Object.entries(await writeFiles(result)).map(([file, contents]) => [`out/${name}/${file}`, contents]);
  const entries = [[`${name}.yaml`, text], ...inputs, ...outputs];
  return zipSync(
    Object.fromEntries(entries.map(([path, each]) => [path, typeof each === "string" ? strToU8(each) : each])),
  );
}

/** The figures come with the page's charts. All else is made when it is asked for. */
export function offerDownloads(result: CommonPlan, project: Project, figures: Readonly<Record<string, string>>): void {
  const offer = (name: string, make: () => string | Promise<string>) =>
    button(name, async () => save(name, await make()));
  byId("files").replaceChildren(
    ...Object.entries(figures).map(([name, svg]) => offer(name, () => svg)),
    ...listTables(result).map(([name, write]) => offer(name, write)),
    offer(nameJson(result), () => writeJson(result)),
    offer("report.html", () => renderReport(result)),
    button("all, with the study (.zip)", async () => save(`${project.name}.zip`, await packArchive(result, project))),
  );
}
