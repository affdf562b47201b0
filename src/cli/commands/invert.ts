import { join } from "node:path";
import { readDocument } from "../../formats/text/document.js";
import { readNumberTable, writeColumns } from "../../formats/text/table.js";
import { decodeText } from "../../formats/text/text.js";
import { kindBehind } from "../../kinds/kinds.js";
import { reportWithFigures } from "../../kinds/render.js";
import { responseKind } from "../../kinds/response.js";
import { figureFiles } from "../../node/figures.js";
import { inputName, readInput } from "../../node/files.js";
import { writeOutput } from "../../node/output.js";
import { rootMeanSquare } from "../../numerics/vectors.js";
import type { ShownInversion } from "../../report/inversion-report.js";
import { photoabsorptionLine } from "../../report/photoabsorption.js";
import { aligned } from "../../report/summary/line.js";
import { convertToPhotoabsorption } from "../../results/photoabsorption.js";
import { checkResult } from "../../results/stored.js";
import { writePhotoabsorption } from "../../results/tables.js";
import { FORMAT_VERSION } from "../../results/types.js";
import { type InversionOptions, invert } from "../../spectral/inversion/invert.js";
import { InputError, within } from "../../support/errors.js";
import { formatNumber } from "../../support/numbers.js";
import { printResult, printWarning, toJson, warnOnTerminal, withBar } from "../terminal.js";
import type { Flags } from "./common.js";

type InvertFlags = Flags & Partial<InversionOptions> & { readonly lit?: boolean };

function invertText(text: string, flags: InvertFlags): ShownInversion {
  const { kernel = "lorentzian", resolution, lit } = flags;
  if (/^\s*\{/.test(text)) {
    if (flags.kernel || resolution || flags.tail || lit)
      throw new InputError("a result knows its kernel, so leave out --kernel, --resolution, --tail and --lit");
    const document = readDocument(text, warnOnTerminal);
    const kind = kindBehind(document);
    if (kind.holds !== responseKind.holds)
      throw new InputError(`this result holds ${kind.holds}, and no response function`);
    const { spectrum, target, energyUnit, study, basisError } = checkResult(document);
    const options = { ...flags, kernel: target.kernel, resolution: target.resolution, tail: target.tail };
    // Much of the basis error is a smooth shift, which leaves no misfit.
    const inversion = invert(spectrum, options, basisError && rootMeanSquare(basisError.value) / 2);
    return { ...inversion, energyUnit, photoabsorption: convertToPhotoabsorption({ study, energyUnit }, inversion) };
  }
  const { names, rows } = readNumberTable(text, warnOnTerminal);
  const named = ["energy", "value"].map((name) => names?.indexOf(name) ?? -1);
  const width = rows[0].values.length;
  if (named.includes(-1) && width !== 2)
    throw new InputError(`expected two columns, or a header with energy and value, got ${width} columns`);
  if (resolution === undefined) throw new InputError("a table does not say how wide its kernel is; give --resolution");
  if (lit && kernel !== "lorentzian") throw new InputError("--lit is for the lorentzian kernel");
  const [energy, value] = (named.includes(-1) ? [0, 1] : named).map((column) =>
    rows.map(({ values }) => values[column]),
  );
  return invert(
    { energy, value: lit ? value.map((each) => (each * resolution) / Math.PI) : value },
    { ...flags, kernel, resolution },
  );
}

export async function invertCommand(source: string, flags: InvertFlags): Promise<void> {
  const contents = readInput(source);
  const inversion = within(inputName(source), () => withBar(() => invertText(decodeText(contents), flags)));
  const { method, parameter, parameterName, stability, energy, value, caveat, transform, photoabsorption } = inversion;
  if (flags.threshold === undefined && transform.energy[0] < 0)
    printWarning("took the response to be zero below 0; set --threshold to confirm or change that");
  const result = { format: "fourier-moments/inversion", version: FORMAT_VERSION, ...inversion };
  const folder = flags.out ?? join("out", "inverted");
  const { report, figures } = await reportWithFigures(inversion);
  await writeOutput(folder, {
    "inversion.json": toJson(result),
    "inversion.csv": writeColumns({ energy, value }),
    "inversion-photoabsorption.csv": photoabsorption && writePhotoabsorption(photoabsorption),
    ...figureFiles(folder, figures, { warn: warnOnTerminal }),
    "inversion.html": report,
  });
  const rows = stability.map((trial) => [
    `${trial.parameter}${trial.parameter === parameter ? " (chosen)" : ""}`,
    formatNumber(trial.residual, 2),
    formatNumber(trial.change, 2),
  ]);
  printResult(flags.json, result, () => [
    `method    ${method}`,
    "",
    ...aligned([[parameterName, "misfit of the transform", "change from its neighbours"], ...rows]),
    "",
    caveat,
    ...photoabsorptionLine(photoabsorption),
    `response  ${join(folder, "inversion.csv")}`,
    `report    ${join(folder, "inversion.html")}`,
  ]);
}
