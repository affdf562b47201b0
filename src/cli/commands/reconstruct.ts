import { join } from "node:path";
import { fromCounts, fromMomentsTable, planForMomentsTable, reconstruct } from "../../api/entry.js";
import { isRecord, readDocument } from "../../formats/text/document.js";
import { decodeText } from "../../formats/text/text.js";
import type { Kind } from "../../kinds/kind.js";
import { kindBehind, kindFor } from "../../kinds/kinds.js";
import { inputName, readInput, STANDARD_INPUT } from "../../node/files.js";
import { kindOfStored } from "../../results/stored.js";
import type { Manifest, Measurement } from "../../results/types.js";
import { withOverrides } from "../../study/parse.js";
import { validate } from "../../study/schema/validate.js";
import { InputError, within } from "../../support/errors.js";
import { printWarning, warnOnTerminal, withBar } from "../terminal.js";
import { deliver, type Flags, withStudy } from "./common.js";

const options = { onWarning: printWarning };

/** A stored result or manifest fixes all but the keys that its kind names. */
function readChanges({ block, schema, listed }: Kind["changes"], { set = [] }: Flags): object {
  const keys = Object.keys(schema.shape).map((key) => `${block}.${key}`);
  const starts = listed ? keys : [`${block}.`, `${block}=`];
  const fixed = set.find((assignment) => !starts.some((start) => assignment.trim().startsWith(start)));
  if (fixed)
    throw new InputError(
      `--set ${fixed}: the moments are measured already, so only ${listed ? keys.join(", ") : `${block} keys`} can change`,
    );
  const changes = withOverrides({}, set);
  return validate(schema, (isRecord(changes) && changes[block]) || {}, [block]);
}

export async function reconstructCommand(source: string, dataPath: string | undefined, flags: Flags): Promise<void> {
  if (source === STANDARD_INPUT && dataPath === STANDARD_INPUT)
    throw new InputError("only one of the source and the data can come from standard input");
  const contents = readInput(source);
  const document = within(inputName(source), () => readDocument(decodeText(contents), warnOnTerminal));
  const format = within(inputName(source), () => kindOfStored(document));
  const kind = kindBehind(document);
  const changes = format ? readChanges(kind.changes, flags) : {};
  // The API's overloads take a record of any kind for a response's.
  const stored =
    format &&
    (within(inputName(source), () =>
      format === "manifest" ? kind.checkManifest(document) : kind.checkResult(document),
    ) as Manifest | Measurement);
  let measurement: Measurement;
  if (dataPath) {
    const data = readInput(dataPath);
    const text = within(inputName(dataPath), () => decodeText(data));
    const isCounts = text.slice(0, 4096).includes("{");
    const planned =
      stored ||
      withStudy(source, flags, (study, given) => {
        // A fault of the table is named with the table's file, before the study is planned.
        if (!isCounts) within(inputName(dataPath), () => kindFor(study).checkTable?.(text));
        return isCounts ? undefined : planForMomentsTable(study, text, given);
      });
    measurement = within(inputName(dataPath), () => {
      if (planned && !isCounts) return fromMomentsTable(planned, text, options);
      if (stored && "circuits" in stored) return fromCounts(stored, readDocument(text, warnOnTerminal), options);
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
