import type { Calibration } from "../../noise/device.js";
import { InputError, UnreadableError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { folded, isRecord, readDocument } from "../text/document.js";
import { decodeText } from "../text/text.js";
import { isCalibrationCsv, readCalibrationCsv } from "./ibm-csv.js";
import { isBackendFile, readBackendProperties } from "./ibm-properties.js";
import { isIonqFile, readIonq } from "./ionq.js";
import { notRead, WHAT_IS_READ } from "./others.js";

/** A calibration, told by its content; or the document itself, if at least half its keys are among `blockKeys`. */
export function readCalibration(
  contents: Uint8Array | string,
  warn: Warn,
  blockKeys: readonly string[] = [],
): { calibration: Calibration } | { block: unknown } {
  let document: unknown;
  try {
    const text = decodeText(contents);
    if (isCalibrationCsv(text)) return { calibration: readCalibrationCsv(text, warn) };
    document = readDocument(text, warn);
  } catch (error) {
    if (error instanceof UnreadableError) error.message += `. ${WHAT_IS_READ}`;
    throw error;
  }
  if (isIonqFile(document)) return { calibration: readIonq(document, warn) };
  if (isBackendFile(document)) return { calibration: readBackendProperties(document, warn) };
  // The block of a study may be saved with its key.
  const block = isRecord(document) && Object.keys(document).join() === "noise" ? document.noise : document;
  const keys = isRecord(block) ? Object.keys(block).map(folded) : [""];
  const known = keys.filter((key) => blockKeys.some((each) => folded(each) === key));
  if (2 * known.length < keys.length) throw new InputError(notRead(decodeText(contents)));
  return { block };
}
