// Operator text and tables of numbers are what a file is taken for when nothing else fits, so it may well be neither.

import { isZip } from "../../formats/containers/packed.js";
import { isMatrixMarket } from "../../formats/matrices/matrix-market.js";
import { isNpy } from "../../formats/matrices/npy.js";
import { isPrintedArray } from "../../formats/matrices/printed.js";
import { isPrintedSparse } from "../../formats/matrices/printed-sparse.js";
import { decodeText, linesOf } from "../../formats/text/text.js";
import { InputError, TooLargeError } from "../../support/errors.js";

const KINDS_READ =
  "The kinds that are read: operator text (OpenFermion, Qiskit, PennyLane, Cirq, TRIQS, QuSpin and others), FCIDUMP, Broombridge, integrals in .npz or HDF5, HPhi's standard input, Symmer's JSON, .snt and .int interactions, and matrices (a table, Matrix Market, .npy or .npz); see docs/formats.md";

const OF_OPERATORS = /Pauli|Op\b|Operator|Observable|qml|cirq|np\.|c_dag|sqrt|spin\.|coeff|\b[IXYZ]{2,}\b|\b[XYZ]\d/;

/** Mostly words, or rows of numbers in several lengths. */
function looksForeign(contents: Uint8Array | string): boolean {
  const text = decodeText(contents).slice(0, 20_000);
  if (isMatrixMarket(text) || isPrintedArray(text) || isPrintedSparse(text)) return false;
  const lines = linesOf(text, /#/).map((line) => line.text.trim());
  const wordy = lines.filter((line) => /\p{L}{3}/u.test(line) && !OF_OPERATORS.test(line));
  const lengths = lines.filter((line) => /^[-+\d.eE\s]+$/.test(line)).map((line) => line.split(/\s+/).length);
  return wordy.length > Math.max(1, lines.length / 2) || new Set(lengths).size > 2;
}

/**
 * Reads a file, and only then lets `checkKeys` refuse a key that does not suit its kind. If the kind was a guess and the
 * file does not read as that, it is called unknown.
 */
export function readOrCallUnknown<T>(
  { kind, contents }: { kind: string; contents: Uint8Array | string },
  read: () => T,
  checkKeys: () => void,
): T {
  const isGuess =
    kind === "operator" ||
    (kind === "matrix" && (typeof contents === "string" || !(isNpy(contents) || isZip(contents))));
  if (!isGuess) checkKeys();
  let value: T;
  try {
    value = read();
  } catch (error) {
    if (
      !isGuess ||
      !(error instanceof InputError) ||
      error instanceof TooLargeError ||
      /^this is|exceed/.test(error.message)
    )
      throw error;
    if (error.message.startsWith("cannot tell the format") || looksForeign(contents) || refuses(checkKeys))
      throw unknownFile(`as ${kind === "matrix" ? "a matrix" : "operator text"}, ${error.message}`);
    throw error;
  }
  checkKeys();
  return value;
}

function refuses(check: () => void): boolean {
  try {
    check();
    return false;
  } catch {
    return true;
  }
}

export const unknownFile = (reason: string): InputError =>
  new InputError(`this file is of an unknown kind (${reason}). ${KINDS_READ}`);
