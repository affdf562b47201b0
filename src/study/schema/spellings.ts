// Other ways to write a name, a truth value or a number.
import { folded } from "../../formats/text/document.js";
import { isReal, parseReal } from "../../formats/text/numbers.js";
import { InputError } from "../../support/errors.js";
import { compileExpression } from "../../support/expression.js";

/** Each counts only where the schema offers the name that it stands for. */
const SHORT_NAMES: Readonly<Record<string, readonly string[]>> = {
  "jordan-wigner": ["jw"],
  "bravyi-kitaev": ["bk"],
  "gamow-teller": ["gt"],
  "zero-noise-extrapolation": ["zne", "zeronoise"],
  "probabilistic-error-cancellation": ["pec"],
  "echo-verification": ["ev", "echo"],
  twirling: ["twirl", "paulitwirling"],
  renormalization: ["renormalisation"],
  gaussian: ["gauss"],
  lorentzian: ["lorentz", "lit"],
  ground: ["gs", "groundstate"],
  trotter: ["suzuki", "trottersuzuki", "suzukitrotter"],
  ising: ["tfim"],
  heisenberg: ["xxz"],
  hubbard: ["fermihubbard"],
  "surface-delta": ["sdi"],
  gray: ["grey"],
  ideal: ["noiseless"],
  log: ["logarithmic"],
  protons: ["proton", "p"],
  neutrons: ["neutron", "n"],
  minus: ["-"],
  plus: ["+"],
  "+": ["even", "positive"],
  "-": ["odd", "negative"],
};

/** The one of `choices` that the text names, in any case and with any hyphens. */
export function choiceNamed(text: string, choices: readonly unknown[]): string | undefined {
  const word = folded(text) || text.trim();
  // A sign at the end is no hyphen: s- is not s.
  if (/\w[-+]$/.test(text)) return undefined;
  const names = [...new Set(choices)].filter((each) => typeof each === "string");
  const alike = names.filter((name) => (folded(name) || name) === word);
  if (alike.length > 1) return alike.find((name) => name === text);
  return alike[0] ?? names.find((name) => Object.hasOwn(SHORT_NAMES, name) && SHORT_NAMES[name].includes(word));
}

export const truthIn = (text: string): boolean | undefined =>
  /^(?:true|yes|y|on)$/i.test(text) ? true : /^(?:false|no|n|off)$/i.test(text) ? false : undefined;

/** A product or a quotient. Sums are left out, since 1-2 may be a range, and so is a date such as 1/2/2024. */
const FACTOR = String.raw`(?:[\d.]+(?:e[-+]?\d+)?|pi|sqrt\((?:[\d.]+|pi)\))(?:(?:\^|\*\*)-?[\d.]+)?`;
const ARITHMETIC = new RegExp(String.raw`^[-+]?${FACTOR}(?:\*${FACTOR})*(?:/${FACTOR})?$`);

/** `1_000_000`, `1%`, `1/2`, `10^6` or `2*pi/3`. */
export function numberIn(written: string): number | undefined {
  if (written.length > 100) return undefined;
  const text = written
    .trim()
    .replace(/(?<=\d)_(?=\d)/g, "")
    // One separator alone could be a decimal comma, and 100,200,300 a list.
    .replace(/^[1-9]\d{0,2}([, ])(?:\d{3}\1)+000$/, (grouped) => grouped.replace(/\D/g, ""))
    .replace(/ ?x ?(?=10\^)/, "*")
    .replace(/ ?([*/%×]) ?/g, "$1")
    .replace("×", "*")
    .replace(/π/g, "pi")
    .toLowerCase();
  try {
    if (isReal(text)) return parseReal(text);
    // Through the decimal digits, so that 0.7% is 0.007 to the last bit.
    if (text.endsWith("%")) return Number((parseReal(text.slice(0, -1)) / 100).toPrecision(15));
    return ARITHMETIC.test(text) ? compileExpression(text)() : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
