// Stored results and manifests, of any kind.

import { readDocument } from "../formats/text/document.js";
import { decodeText } from "../formats/text/text.js";
import type { CommonPlan } from "../results/common.js";
import { isOfScattering, type ScatteringManifest, type ScatteringResult } from "../results/scattering.js";
import type { Manifest, RunResult } from "../results/types.js";
import { InputError } from "../support/errors.js";
import { notify, type OnWarning } from "../warnings/warning.js";
import { kindBehind } from "./kinds.js";

type ReadOptions = { onWarning?: OnWarning; scattering?: true };

function readStoredDocument(input: Uint8Array | string, { onWarning, scattering }: ReadOptions): unknown {
  const document = readDocument(decodeText(input), notify(onWarning));
  if (scattering && !isOfScattering(document)) throw new InputError("expected a file of a scattering study");
  return document;
}

/** A stored result.json, of any kind. With `scattering` it must be a scattering study's, and has that type. */
export function readResult(
  input: Uint8Array | string,
  options: { onWarning?: OnWarning; scattering: true },
): ScatteringResult;
export function readResult(input: Uint8Array | string, options: { onWarning?: OnWarning }): RunResult;
export function readResult(input: Uint8Array | string): RunResult;
export function readResult(input: Uint8Array | string, options: ReadOptions = {}): CommonPlan {
  const document = readStoredDocument(input, options);
  return kindBehind(document).checkResult(document);
}

/** A stored manifest.json, likewise. */
export function readManifest(
  input: Uint8Array | string,
  options: { onWarning?: OnWarning; scattering: true },
): ScatteringManifest;
export function readManifest(input: Uint8Array | string, options: { onWarning?: OnWarning }): Manifest;
export function readManifest(input: Uint8Array | string): Manifest;
export function readManifest(input: Uint8Array | string, options: ReadOptions = {}): CommonPlan {
  const document = readStoredDocument(input, options);
  return kindBehind(document).checkManifest(document);
}
