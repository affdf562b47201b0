import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { parseComplex } from "../text/numbers.js";
import type { Notation, OperatorFormat } from "./notation.js";
import { IDENTITY, scalar, type Term, termTimes } from "./terms.js";
import { normaliseLabel, TRIQS_FACTOR } from "./triqs.js";

/** One way to write a factor of an operator. */
export interface Spelling {
  /** Sticky. */
  readonly pattern: RegExp;
  /** The tool that prints it. Without one, it may stand in any format. */
  readonly format?: OperatorFormat;
  /** It is all of a term's operator, so another factor beside it means that a sign is missing. */
  readonly whole?: boolean;
  read(match: RegExpExecArray, notation: Notation): Term;
}

/** The first that matches is taken. */
export const SPELLINGS: readonly Spelling[] = [
  // CUDA-Q's [0.5+0j] XIZ, with qubit 0 on the left
  {
    pattern: /\[([-+\d.e]{1,60}j)\] ([IXYZ]+)\b/y,
    whole: true,
    read([, coefficient, label], notation) {
      const { re, im } = parseComplex(coefficient);
      notation.declare(label.length);
      return [...label].reduce(
        (term, letter, k) => termTimes(term, notation.pauli(letter, `${k}`)),
        scalar(re, im).terms[0],
      );
    },
  },
  // [X0 Z1], [2^ 0], []
  {
    pattern: /\[([^[\]"'(){},]*)\]/y,
    format: "openfermion",
    whole: true,
    read: ([, label], notation) =>
      /^\s*\d/.test(label)
        ? notation.ladders(label.replace(/(?<=\d) {1,8}\^/g, "^"))
        : notation.paulis(label.replace(/(?<=\b[IXYZ]) +(?=\d)/g, "")),
  },
  // ( +_1 -_0 ), ( )
  {
    pattern: /\(\s*([-+]_[-+_\d\s]*)?\)/y,
    format: "fermionic-op",
    whole: true,
    read: ([, label = ""], notation) => notation.ladders(label.replace(/(?<=\d)[-+]/g, " $&")),
  },
  // TRIQS's c_dag('up',0)
  {
    pattern: TRIQS_FACTOR,
    read([written, name, label], notation) {
      const mode = notation.modes?.get(normaliseLabel(label));
      if (mode === undefined) throw new InputError(`expected a number, or a factor such as X0, got ${quoted(written)}`);
      return notation.ladders(name === "n" ? `${mode}^ ${mode}` : name === "c" ? `${mode}` : `${mode}^`);
    },
  },
  // Cirq's X(q(0)) and cirq.X(cirq.LineQubit(0))
  {
    pattern: /(?:cirq\.)?([IXYZ])\((?:q|cirq\.LineQubit)\((\d+)\)\)/y,
    read: ([, letter, qubit], notation) => notation.pauli(letter, qubit),
  },
  // Cirq's X(q(0, 1))
  {
    pattern: /(?:cirq\.)?[IXYZ]\((?:q\(\d+, |cirq\.(?:Grid|Named)Qubit)/y,
    read() {
      throw new InputError("Cirq's grid and named qubits have no numbers; use H.with_qubits(*cirq.LineQubit.range(n))");
    },
  },
  // X('a'), X(q0)
  {
    pattern: /(?:qml\.)?(?:Pauli)?[IXYZ]\((?:wires=)?\[?(?:'[^'\n]{1,40}'|"[^"\n]{1,40}"|[a-z]\w{0,40})\]?\)/y,
    read([written]) {
      throw new InputError(
        `the qubit of ${written} has a name and no number; number them with PennyLane's map_wires or Cirq's with_qubits`,
      );
    },
  },
  // CUDA-Q's spin.x(0), and pyQuil's sX(0)
  {
    pattern: /(?:(?:cudaq\.)?spin\.([ixyz])|s([IXYZ]))\((\d+)\)/y,
    read: ([, lower, upper, qubit], notation) => notation.pauli(upper ?? lower.toUpperCase(), qubit),
  },
  // X(0), qml.PauliX(wires=[0])
  {
    pattern: /(?:qml\.)?(?:Pauli)?([XYZ])\((?:wires=)?(?:(\d+)|\[(\d+)\])\)/y,
    format: "pennylane",
    read: ([, letter, bare, listed], notation) => notation.pauli(letter, bare ?? listed),
  },
  // I(), I([0, 1]), Identity(wires=[0])
  {
    pattern: /(?:qml\.)?(?:Pauli)?I(?:dentity)?\((?:wires=)?[\d,\s[\]]*\)/y,
    format: "pennylane",
    read: () => IDENTITY,
  },
  // X 0
  {
    pattern: /([IXYZ]) (\d+)(?![\w.]|,\d)/y,
    format: "qulacs",
    read: ([, letter, qubit], notation) => notation.pauli(letter, qubit),
  },
  // X0, X_0
  { pattern: /([IXYZ])_?(\d+)/y, read: ([, letter, qubit], notation) => notation.pauli(letter, qubit) },
  // I, beside numbered factors or labels
  { pattern: /I\b/y, whole: true, read: () => IDENTITY },
  // IXZ
  { pattern: /[IXYZ]+\b/y, format: "qiskit", whole: true, read: ([label], notation) => notation.letters(label) },
];
