// Unpacks the `file` of a Hamiltonian or an excitation, and tells what it holds.
import { z } from "zod";
import { foreignKindOf } from "../../formats/containers/foreign.js";
import { isHdf5, openHdf5Arrays, textOfHdf5 } from "../../formats/containers/hdf5.js";
import { gunzipped, isZip } from "../../formats/containers/packed.js";
import { isBroombridge } from "../../formats/interactions/broombridge.js";
import { isFcidump } from "../../formats/interactions/fcidump.js";
import { isImsrgOperator } from "../../formats/interactions/imsrg.js";
import { holdsIntegrals } from "../../formats/interactions/integral-arrays.js";
import { isSnt } from "../../formats/interactions/snt.js";
import { isHphi } from "../../formats/lattices/hphi-keywords.js";
import { isMatrixText } from "../../formats/matrices/matrix.js";
import { isNpy } from "../../formats/matrices/npy.js";
import { openNpzArrays } from "../../formats/matrices/npz.js";
import { isPolynomialTensor } from "../../formats/operators/polynomial-tensor.js";
import { isSymmer } from "../../formats/operators/symmer.js";
import { decodeText } from "../../formats/text/text.js";
import { InputError, UnreadableError } from "../../support/errors.js";
import { unknownFile } from "./unknown-files.js";

export type Contents = Uint8Array | string;

export const dataSetKey = z.string().optional().describe("The data set of an HDF5 file, or the array of a .npz file");

interface FileSpec {
  readonly file: string;
  readonly format?: string;
  readonly key?: string;
  readonly orbits?: string;
}

/** By the contents, unless `format` says that it is operator text. A .int file has nothing to tell it by but its name. */
export function detectFileKind(contents: Contents, { file, format, orbits }: FileSpec) {
  if (format) return "operator";
  if (typeof contents !== "string" && (isNpy(contents) || isZip(contents))) return "matrix";
  const text = decodeText(contents);
  const extension = /\.(\w+)$/.exec(file.toLowerCase().replace(/\.gz$/, ""))?.[1];
  if (isFcidump(text)) return "fcidump";
  if (isBroombridge(text)) return "broombridge";
  if (isHphi(text)) return "hphi";
  if (isSnt(text) || extension === "snt") return "snt";
  if (isImsrgOperator(text)) return "imsrg";
  if (extension === "sps" || extension === "sp") return "orbits";
  if (extension === "opme") return "opme";
  if (extension === "int" || orbits !== undefined) return "int";
  if (isSymmer(text)) return "symmer";
  return isMatrixText(text) && !isPolynomialTensor(text) ? "matrix" : "operator";
}

/** Whether it is an array or a container, which no reader of text takes. */
export const isBinary = (bytes: Uint8Array): boolean => isNpy(bytes) || isZip(bytes) || isHdf5(bytes);

const REFUSALS = {
  orbits: "this is a file of orbits; name it as `orbits`, beside the `file` of a .int interaction",
  opme: "BIGSTICK's .opme operators are not read; use a built-in `operator`, or `terms`",
};

function detectOrRefuse(contents: Contents, spec: FileSpec) {
  try {
    return detectFileKind(contents, spec);
  } catch (error) {
    if (error instanceof UnreadableError && typeof contents !== "string" && !foreignKindOf(contents))
      throw unknownFile(error.message);
    throw error;
  }
}

export function opened(packed: Contents, spec: FileSpec) {
  const stored = gunzipped(packed);
  const isArchive = typeof stored !== "string" && isZip(stored);
  const arrays =
    spec.key !== undefined || spec.format
      ? undefined
      : isArchive
        ? openNpzArrays(stored)
        : isHdf5(stored)
          ? openHdf5Arrays(stored)
          : undefined;
  if (arrays && holdsIntegrals(arrays)) return { kind: "integrals", contents: stored, checkKey() {}, arrays } as const;
  const contents = isHdf5(stored) ? textOfHdf5(stored, spec.key) : stored;
  const kind = detectOrRefuse(contents, spec);
  if (kind === "orbits" || kind === "opme") throw new InputError(REFUSALS[kind]);
  const checkKey = () => {
    if (spec.key !== undefined && !isArchive && !isHdf5(stored))
      throw new InputError("`key` applies only to an HDF5 or .npz file");
  };
  return { kind, contents, checkKey, arrays: undefined } as const;
}
