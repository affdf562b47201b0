// Stored results and manifests, of any kind.

import { readDocument } from "../formats/text/document.js";
import { decodeText } from "../formats/text/text.js";
import type { CommonPlan } from "../results/common.js";
import { type FunctionalsManifest, type FunctionalsResult, isOfFunctionals } from "../results/functionals.js";
import { isOfScattering, type ScatteringManifest, type ScatteringResult } from "../results/scattering.js";
import type { Manifest, RunResult } from "../results/types.js";
import { InputError } from "../support/errors.js";
import { notify, type OnWarning } from "../warnings/warning.js";
import { kindBehind } from "./kinds.js";

type ReadOptions = { onWarning?: OnWarning; scattering?: true; functionals?: true };

function readStoredDocument(input: Uint8Array | string, { onWarning, scattering, functionals }: ReadOptions): unknown {
  const document = readDocument(decodeText(input), notify(onWarning));
  if (scattering && !isOfScattering(document)) throw new InputError("expected a file of a scattering study");
  if (functionals && !isOfFunctionals(document)) throw new InputError("expected a file of a program's functionals");
  return document;
}

/** A stored result.json, of any kind. With `scattering` or `functionals` it must be of that kind, and has that type. */
export function readResult(
  input: Uint8Array | string,
  options: { onWarning?: OnWarning; scattering: true },
): ScatteringResult;
export function readResult(
  input: Uint8Array | string,
  options: { onWarning?: OnWarning; functionals: true },
): FunctionalsResult;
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
export function readManifest(
  input: Uint8Array | string,
  options: { onWarning?: OnWarning; functionals: true },
): FunctionalsManifest;
export function readManifest(input: Uint8Array | string, options: { onWarning?: OnWarning }): Manifest;
export function readManifest(input: Uint8Array | string): Manifest;
export function readManifest(input: Uint8Array | string, options: ReadOptions = {}): CommonPlan {
  const document = readStoredDocument(input, options);
  return kindBehind(document).checkManifest(document);
}
