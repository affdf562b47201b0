// Prints that round their coefficients, and tequila's, whose signs and complex numbers follow rules of their own.

import { checkLimit, LIMITS } from "../../support/limits.js";
import type { Warn, Warning } from "../../warnings/warning.js";
import { parseReal } from "../text/numbers.js";
import type { Notation } from "./notation.js";
import { scalar, type Term, termTimes } from "./terms.js";

/** `+3.0000Z(0)`, `-0.5000iX(0)Y(1)`, `+1.4142e^(+0.2500πi)X(0)` or `+2.0000` */
const TEQUILA_TERM = /([-+]\d+\.\d{4})(?:(i)|e\^\(([-+]\d\.\d{4})πi\))?((?:[XYZ]\(\d+\)){0,16384})\s*/y;

/** The terms, if all of the text is tequila's print. */
export function readTequila(text: string, notation: Notation, warn: Warn): Term[] | undefined {
  const matches: RegExpExecArray[] = [];
  for (TEQUILA_TERM.lastIndex = 0; TEQUILA_TERM.lastIndex < text.length; ) {
    const match = TEQUILA_TERM.exec(text);
    if (!match) return undefined;
    checkLimit("terms", matches.push(match), LIMITS.terms);
  }
  if (!matches.some((match) => match[4])) return undefined;
  warn({ code: "tequila-rounds" });
  if (!matches.at(-1)?.[4]) warn({ code: "trailing-constant" });
  return matches.map(([, written, imaginary, turn = "0", factors]) => {
    const [size, angle] = [parseReal(written), Math.PI * Number(turn)];
    const { terms } = imaginary ? scalar(0, size) : scalar(size * Math.cos(angle), size * Math.sin(angle));
    return termTimes(terms[0], notation.paulis(factors.replace(/[()]/g, "")));
  });
}

export function roundingNote(text: string): Warning | undefined {
  if (/\.\d{3}j?\)?\*[XYZ]\((?:q\(|\d)/.test(text) && !/\.(?!\d{3}(?!\d))/.test(text)) return { code: "cirq-rounds" };
  if (/coeffs=\[ ?-?\d+\.\d* *(?:e[-+]\d+)?[-+]\d/.test(text) && /\.\d{8}(?!\d)/.test(text))
    return { code: "qiskit-rounds" };
  if (
    /i\) \* [XYZ]\d/.test(text) &&
    /[-+(](?:0\.0*[1-9]\d{5}|[1-9]\.\d{5})(?!\d)/.test(text) &&
    !/\.0*[1-9]\d{6}/.test(text)
  )
    return { code: "cudaq-rounds" };
  return undefined;
}
