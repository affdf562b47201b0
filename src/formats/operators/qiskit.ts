import type { Operator } from "../../operators/algebra.js";
import { wordsOf } from "../../operators/bits.js";
import type { PauliString } from "../../operators/pauli.js";
import { InputError } from "../../support/errors.js";
import { faultAt, lineAt, quoted } from "../text.js";
import { pythonComplex } from "./openfermion.js";
import { fromLadders, fromLetterLabels, type ReadOptions, termsOfSum, type WrittenTerm } from "./terms.js";

const QUOTED = /["']([^"'\n]*)["']/g;

/** The entries of `[("IZ", 1.0), …]` or `{"IZ": 1.0, …}`: each label is followed by its coefficient. */
function* labelledEntries(text: string): Generator<WrittenTerm> {
  const close = Math.max(text.lastIndexOf("]"), text.lastIndexOf("}"));
  const matches = [...text.matchAll(QUOTED)];
  if (close < (matches.at(-1)?.index ?? 0))
    throw new InputError("the list of terms is not closed; is the file cut short?");
  for (const [k, match] of matches.entries()) {
    const after = text.slice(match.index + match[0].length, matches[k + 1]?.index ?? close).replace(/^\s*[,:]/, "");
    // The coefficient runs up to the first comma or closing bracket that is not its own.
    let [end, depth] = [0, 0];
    for (; end < after.length && !(depth === 0 && ",)]}".includes(after[end])); end++)
      depth += after[end] === "(" ? 1 : after[end] === ")" ? -1 : 0;
    const line = () => lineAt(text, match.index);
    if (/[^\s,()[\]]/.test(after.slice(end)))
      throw faultAt(line(), `expected one coefficient after the label, got ${quoted(after.trim())}`);
    yield { label: match[1], coefficient: after.slice(0, end).trim(), line };
  }
}

/** `SparsePauliOp(['IZ', …], coeffs=[1.+0.j, …])` */
function reprEntries(text: string): WrittenTerm[] {
  const split = text.indexOf("coeffs");
  const labels = [...text.slice(0, split).matchAll(QUOTED)];
  const coefficients =
    /\[([^\]]*)\]/
      .exec(text.slice(split))?.[1]
      .split(",")
      .filter((each) => each.trim()) ?? [];
  if (labels.length !== coefficients.length)
    throw new InputError(`the SparsePauliOp has ${labels.length} labels and ${coefficients.length} coefficients`);
  return labels.map((match, k) => ({
    label: match[1],
    coefficient: coefficients[k].trim(),
    line: () => lineAt(text, match.index),
  }));
}

/** A SparsePauliOp's repr, the list that `from_list` takes, or a printed sum such as `0.5 * IZ - 1.0 * XX`. */
export function readQiskit(text: string, options: ReadOptions): Operator {
  if (text.includes("..."))
    throw new InputError("the operator was printed with `...`, so terms are missing; print op.to_list() instead");
  if (/coeffs\s*=/.test(text)) return fromLetterLabels(reprEntries(text), options);
  if (/["']/.test(text)) return fromLetterLabels(labelledEntries(text), options);
  return fromLetterLabels(
    termsOfSum(text, /\b[IXYZ]+\b/g, ([label]) => label),
    options,
  );
}

/** Qiskit Nature's FermionicOp, as its repr or printed: `0.5 * ( +_1 -_0 )`. */
export function readFermionicOp(text: string, { qubits }: ReadOptions): Operator {
  const declared = /(?:num_spin_orbitals|number spin orbitals)\s*=\s*(\d+)/.exec(text)?.[1];
  const body = text.replace(/Fermionic Operator|number spin orbitals.*/g, "");
  const entries = /["']/.test(text)
    ? labelledEntries(text)
    : termsOfSum(body, /\(((?:\s*[-+]_\d+)*)\s*\)/g, ([, label]) => label);
  const terms = [...entries].map((term) => ({
    ...term,
    label: term.label.replace(/\+_(\d+)/g, "$1^").replaceAll("-_", ""),
  }));
  return fromLadders(terms, qubits ?? (declared ? Number(declared) : undefined));
}

function letters({ x, z }: PauliString, qubits: number): string {
  const [flips, signs] = [wordsOf(x), wordsOf(z)];
  const at = (words: number[], qubit: number) => ((words[qubit >> 5] ?? 0) >> qubit) & 1;
  return Array.from({ length: qubits }, (_, qubit) => "IXZY"[at(flips, qubit) + 2 * at(signs, qubit)])
    .reverse()
    .join("");
}

/** A Python expression for the SparsePauliOp or FermionicOp. */
export function writeQiskit(operator: Operator): string {
  if (operator.kind === "pauli") {
    const width = Math.max(1, operator.qubits);
    const entries = operator.terms.map(
      (term) => `    ("${letters(term, width)}", ${pythonComplex(term.coefficient)}),\n`,
    );
    return `SparsePauliOp.from_list([\n${entries.join("") || `    ("${"I".repeat(width)}", 0),\n`}])\n`;
  }
  // A Python dict keeps only the last of equal keys.
  const merged = new Map<string, { re: number; im: number }>();
  for (const { ladders, coefficient } of operator.terms) {
    const label = ladders.map(({ mode, creates }) => `${creates ? "+" : "-"}_${mode}`).join(" ");
    merged.set(label, coefficient.add(merged.get(label) ?? 0));
  }
  const entries = [...merged].map(([label, coefficient]) => `    "${label}": ${pythonComplex(coefficient)},\n`);
  return `FermionicOp({\n${entries.join("") || '    "": 0,\n'}}, num_spin_orbitals=${operator.modes})\n`;
}
