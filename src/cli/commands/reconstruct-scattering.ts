import { join } from "node:path";
import { fromCounts, fromMomentsTable, planForMomentsTable, reconstruct } from "../../api/entry.js";
import { isRecord, readDocument } from "../../formats/text/document.js";
import { decodeText } from "../../formats/text/text.js";
import { inputName, readInput } from "../../node/files.js";
import type { ScatteringMeasurement } from "../../results/scattering.js";
import { checkScatteringManifest, checkScatteringResult } from "../../results/stored.js";
import { scatteringChangesSchema } from "../../study/catalog/collisions.js";
import { withOverrides } from "../../study/parse.js";
import type { ScatteringStudy } from "../../study/scattering.js";
import { validate } from "../../study/schema/validate.js";
import { InputError, within } from "../../support/errors.js";
import { printWarning } from "../terminal.js";
import { deliver, type Flags, withStudy } from "./common.js";

const options = { onWarning: printWarning };

function changesOf({ set = [] }: Flags) {
  const keys = Object.keys(scatteringChangesSchema.shape).map((key) => `scattering.${key}`);
  const fixed = set.find((assignment) => !keys.some((key) => assignment.trim().startsWith(key)));
  if (fixed)
    throw new InputError(`--set ${fixed}: the moments are measured already, so only ${keys.join(", ")} can change`);
  const changes = withOverrides({}, set);
  return validate(scatteringChangesSchema, (isRecord(changes) && changes.scattering) || {}, ["scattering"]);
}

/** `kind` is that of a stored file, and undefined for a study. */
export async function reconstructScatteringCommand(
  { source, document, kind }: { source: string; document: unknown; kind?: string },
  dataPath: string | undefined,
  flags: Flags,
): Promise<void> {
  const changes = kind ? changesOf(flags) : {};
  const manifest = kind === "manifest" ? within(inputName(source), () => checkScatteringManifest(document)) : undefined;
  const result = kind && !manifest ? within(inputName(source), () => checkScatteringResult(document)) : undefined;
  let measurement: ScatteringMeasurement | undefined = result;
  if (dataPath) {
    const data = readInput(dataPath);
    const text = within(inputName(dataPath), () => decodeText(data));
    const isCounts = text.slice(0, 4096).includes("{");
    if (isCounts && !manifest)
      throw new InputError(
        "counts are read against the manifest.json that `export --out` wrote; give that as the source",
      );
    const planned =
      manifest ??
      result ??
      withStudy(source, flags, (study, given) => planForMomentsTable(study as ScatteringStudy, text, given));
    measurement = within(inputName(dataPath), () =>
      isCounts && manifest
        ? fromCounts(manifest, readDocument(text, printWarning), options)
        : fromMomentsTable(planned, text, options),
    );
  }
  if (!measurement)
    throw new InputError(
      `${inputName(source)}: expected a result.json; or give measured data after it: counts in JSON for a manifest, or a CSV of moments`,
    );
  await deliver(reconstruct(measurement, changes, options), flags.out ?? join("out", "reconstructed"), flags);
}
