import type { Operator } from "../../operators/algebra.js";
import { InputError, type Warn } from "../../support/errors.js";
import { decodeText, firstOfLines, isTitle, quoted } from "../text.js";
import { readLabelTable } from "./label-table.js";
import { readOpenFermion, writeOpenFermion } from "./openfermion.js";
import { readPennyLane } from "./pennylane.js";
import { readFermionicOp, readQiskit, writeQiskit } from "./qiskit.js";
import { readQulacs } from "./qulacs.js";
import type { ReadOptions } from "./terms.js";

/** In the order in which they are tried. */
const FORMATS = {
  "fermionic-op": { sign: /Fermionic ?Op|[-+]_\d/, read: readFermionicOp },
  pennylane: { sign: /\b(?:(?:Pauli)?[XYZ]|I|Identity)\(/, read: readPennyLane },
  qiskit: { sign: /SparsePauliOp|[([{]\s*["'][IXYZ]+["']|\*\s*[IXYZ]+\b/, read: readQiskit },
  openfermion: { sign: /\[\s*(?:[A-Za-z]?\d|I?\s*\])/, read: readOpenFermion },
  qulacs: { sign: /[\d)] +[XYZ] \d+\b(?![.,]\d)/, read: readQulacs },
  table: { sign: /\b(?:[IXYZ]+|(?:[IXYZ]\d+)+)\b/, read: readLabelTable },
};

export type OperatorFormat = keyof typeof FORMATS;
export const OPERATOR_FORMATS = Object.keys(FORMATS) as OperatorFormat[];

export interface OperatorOptions extends ReadOptions {
  /** By default, told by the content. */
  readonly format?: OperatorFormat;
  readonly onWarning?: Warn;
}

/** The first line, if it is a title. */
function titleOf(text: string): string {
  const first = firstOfLines(text);
  return isTitle(first) && !/Operator:|Op\b|Fermionic|orbitals|[XYZI]\(|\*/.test(first) ? first : "";
}

/** The operator, and how its text was understood. */
export function readOperatorText(
  input: Uint8Array | string,
  options: OperatorOptions = {},
): { operator: Operator; description: string } {
  const { onWarning = () => {}, qubitOrder } = options;
  const whole = decodeText(input).replace(/#.*/g, "");
  const title = titleOf(whole);
  const text = whole.replace(title, "");
  const format =
    options.format ?? OPERATOR_FORMATS.find((name) => FORMATS[name].sign.test(name === "table" ? whole : text));
  if (!format)
    throw new InputError(
      `cannot tell the format of ${quoted(text.trim())}; expected terms such as "0.5 [X0 Z1] + 1 [Y2]", "1 [2^ 0]" or [("IZ", 0.5)]`,
    );
  if (!OPERATOR_FORMATS.includes(format))
    throw new InputError(`expected a format of ${OPERATOR_FORMATS.join(", ")}, got "${format}"`);
  const lettered = format === "qiskit" || (format === "table" && !/[XYZ]\d/.test(text));
  if (qubitOrder && !lettered)
    throw new InputError(`qubitOrder is for labels such as IXZ, but this ${format} text numbers its qubits`);
  if (format === "table" && lettered && !qubitOrder)
    onWarning(
      "took qubit 0 to be the rightmost letter of a label, as Qiskit does; set qubitOrder to confirm or change that",
    );
  // A table tells its own heading from a damaged first row.
  if (title && format !== "table") onWarning(`took the first line for a title: ${quoted(title)}`);
  const order = lettered ? `qubit 0 on the ${qubitOrder === "left-to-right" ? "left" : "right"}` : "numbered from 0";
  return {
    operator: FORMATS[format].read(format === "table" ? whole : text, options),
    description: `${format}, ${order}`,
  };
}

/** A Pauli sum or fermion operator from text in any format of docs/formats.md. */
export const readOperator = (input: Uint8Array | string, options?: OperatorOptions): Operator =>
  readOperatorText(input, options).operator;

export const writeOperator = (operator: Operator, format: "openfermion" | "qiskit" = "openfermion"): string =>
  format === "qiskit" ? writeQiskit(operator) : writeOpenFermion(operator);
