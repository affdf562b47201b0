import type { Operator } from "../../operators/algebra.js";
import { looksNumeric, readRows, splitHeading } from "../table.js";
import { faultAt, quoted } from "../text.js";
import { fromIndexedPaulis, fromLetterLabels, type ReadOptions } from "./terms.js";

const isLabel = (cell: string) => /^(?:[IXYZ]+|(?:[IXYZ]\d+ ?)+)$/.test(cell);

/** Two columns in either order: a label such as `IXZ` or `X1 Z0`, and a coefficient. */
export function readLabelTable(text: string, options: ReadOptions): Operator {
  const { data } = splitHeading(
    readRows(text),
    (cell) => isLabel(cell) || looksNumeric(cell),
    "a Pauli label beside a coefficient",
  );
  const terms = data.map(({ line, cells }) => {
    const numbers = cells.filter((cell) => !isLabel(cell));
    if (numbers.length !== 1 || cells.length < 2)
      throw faultAt(line, `expected a Pauli label and one coefficient, got ${quoted(cells.join(" "))}`);
    return { label: cells.filter(isLabel).join(" "), coefficient: numbers[0], line: () => line };
  });
  if (!terms.some(({ label }) => /\d/.test(label))) return fromLetterLabels(terms, options);
  const spaced = (label: string) => label.replace(/I\d*/g, "").replace(/[XYZ]/g, " $&");
  return fromIndexedPaulis(
    terms.map((term) => ({ ...term, label: spaced(term.label) })),
    options.qubits,
  );
}
