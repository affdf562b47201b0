// `terms` as a YAML list or mapping, rewritten as operator text.
import { isRecord } from "../text/document.js";
import { isComplex } from "../text/numbers.js";

const PAULIS = /^(?:[IXYZ]+|(?:[IXYZ]_?\d+ *)+)$/;
const LADDERS = /^(?=.*[ ^])\d+\^?(?: +\d+\^?)*$/;
const LABEL_KEY = /^(?:label|paulis?|string|term|op|operator)$/i;
const COEFFICIENT_KEY = /^(?:coeff?|coefficient|value|weight)$/i;

function factorOf(label: unknown): string | undefined {
  if (typeof label !== "string") return undefined;
  const text = label.trim();
  if (/^(?:|const|constant|identity)$/i.test(text)) return "I";
  if (LADDERS.test(text)) return `[${text}]`;
  if (/^[-+]_[-+_\d ]+$/.test(text)) return `( ${text} )`;
  return PAULIS.test(text) || /^\[[^[\]]*\]$/.test(text) ? text : undefined;
}

function coefficientOf(value: unknown): string | undefined {
  if (Array.isArray(value) && value.length === 2 && value.every((part) => typeof part === "number"))
    return `(${value[0]} + ${value[1]}j)`;
  const isNumber = typeof value === "number" || (typeof value === "string" && !/[IXYZ[]/.test(value));
  return isNumber ? `(${value})` : undefined;
}

function pairOf(label: unknown, value: unknown): string | undefined {
  const [factor, coefficient] = [factorOf(label), coefficientOf(value)];
  return factor && coefficient && `${coefficient} ${factor}`;
}

function termsOfMapping(mapping: Record<string, unknown>): (string | undefined)[] {
  const keys = Object.keys(mapping);
  const [label, coefficient] = [LABEL_KEY, COEFFICIENT_KEY].map((name) => keys.find((key) => name.test(key)));
  if (label && coefficient && keys.length === 2) return [pairOf(mapping[label], mapping[coefficient])];
  return keys.map((key) => pairOf(key, mapping[key]));
}

function termOfText(text: string): string | undefined {
  if (/^h\.? ?c\.?$/i.test(text)) return text;
  if (isComplex(text) && !LADDERS.test(text)) return pairOf("", text);
  // `ZZ -1` is a row of a table, and not ZZ − 1.
  const cut = text.lastIndexOf(" ");
  const row = cut > 0 && /^[IXYZ]/.test(text) && isComplex(text.slice(cut));
  return (row && pairOf(text.slice(0, cut), text.slice(cut + 1))) || pairOf(text, 1) || `(${text})`;
}

function termOfList(item: readonly unknown[]): string | undefined {
  if (item.length === 2) return pairOf(item[0], item[1]) ?? pairOf(item[1], item[0]);
  const [letters, qubits, value] = item;
  if (item.length !== 3 || typeof letters !== "string" || !Array.isArray(qubits)) return undefined;
  if (qubits.length !== letters.length || !qubits.every(Number.isInteger) || new Set(qubits).size < qubits.length)
    return undefined;
  return pairOf(qubits.map((qubit, k) => letters[k] + qubit).join(" "), value);
}

/** The sum of the items, or undefined unless every one is a term. */
export function textOfListedTerms(given: unknown): string | undefined {
  if (!Array.isArray(given) && !isRecord(given)) return undefined;
  // Without quotes around it, YAML cuts Python's [('IZ', 3)] at its commas.
  if (Array.isArray(given) && /^\(["'][IXYZ]+["']$/.test(given[0]) && given.every((item) => typeof item === "string"))
    return `[${given.join(", ")}]`;
  const terms = (Array.isArray(given) ? given : [given]).flatMap((item: unknown) => {
    if (Array.isArray(item)) return termOfList(item);
    if (isRecord(item)) return termsOfMapping(item);
    const text = typeof item === "number" || typeof item === "string" ? String(item).trim() : "";
    return text ? termOfText(text) : undefined;
  });
  return terms.length > 0 && terms.every(Boolean) ? terms.join(" +\n") : undefined;
}
