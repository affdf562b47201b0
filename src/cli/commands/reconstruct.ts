import { join } from "node:path";
import { fromCounts, fromMomentsTable, planForMomentsTable, reconstruct } from "../../api/entry.js";
import { isRecord, readDocument } from "../../formats/text/document.js";
import { decodeText } from "../../formats/text/text.js";
import { inputName, readInput, STANDARD_INPUT } from "../../node/files.js";
import { findWriter } from "../../pipeline/response/table.js";
import { isOfScattering } from "../../results/scattering.js";
import { checkManifest, checkResult, kindOfStored } from "../../results/stored.js";
import type { Measurement } from "../../results/types.js";
import { withOverrides } from "../../study/parse.js";
import { targetSchema } from "../../study/schema/study.js";
import { validate } from "../../study/schema/validate.js";
import { InputError, within } from "../../support/errors.js";
import { printWarning, withBar } from "../terminal.js";
import { deliver, type Flags, withStudy } from "./common.js";

const options = { onWarning: printWarning };

/** A stored result or manifest fixes all but the target. */
function targetChanges({ set = [] }: Flags) {
  const fixed = set.find((assignment) => !/^\s*target[.=]/.test(assignment));
  if (fixed) throw new InputError(`--set ${fixed}: the moments are measured already, so only target keys can change`);
  const changes = withOverrides({}, set);
  return validate(targetSchema, (isRecord(changes) && changes.target) || {}, ["target"]);
}

export async function reconstructCommand(source: string, dataPath: string | undefined, flags: Flags): Promise<void> {
  if (source === STANDARD_INPUT && dataPath === STANDARD_INPUT)
    throw new InputError("only one of the source and the data can come from standard input");
  const contents = readInput(source);
  const document = within(inputName(source), () => readDocument(decodeText(contents), printWarning));
  const kind = within(inputName(source), () => kindOfStored(document));
  if (kind ? isOfScattering(document) : isRecord(document) && "scattering" in document)
    return (await import("./reconstruct-scattering.js")).reconstructScatteringCommand(
      { source, document, kind },
      dataPath,
      flags,
    );
  const changes = kind ? targetChanges(flags) : {};
  const stored =
    kind && within(inputName(source), () => (kind === "manifest" ? checkManifest(document) : checkResult(document)));
  let measurement: Measurement;
  if (dataPath) {
    const data = readInput(dataPath);
    const text = within(inputName(dataPath), () => decodeText(data));
    const isCounts = text.slice(0, 4096).includes("{");
    const planned =
      stored ||
      withStudy(source, flags, (study, given) => {
        // A fault of the table is named with the table's file, before the study is planned.
        if (!isCounts) within(inputName(dataPath), () => findWriter(text));
        return isCounts ? undefined : planForMomentsTable(study, text, given);
      });
    measurement = within(inputName(dataPath), () => {
      if (planned && !isCounts) return fromMomentsTable(planned, text, options);
      if (stored && "circuits" in stored) return fromCounts(stored, readDocument(text, printWarning), options);
      throw new InputError(
        "counts are read against the manifest.json that `export --out` wrote; give that as the source",
      );
    });
  } else if (stored && "moments" in stored) measurement = stored;
  else
    throw new InputError(
      `${inputName(source)}: expected a result.json; or give measured data after it: counts in JSON for a manifest, or a CSV of moments`,
    );
  const result = withBar(() => reconstruct(measurement, changes, options));
  await deliver(result, flags.out ?? join("out", "reconstructed"), flags);
}
