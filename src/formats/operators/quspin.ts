// QuSpin's static list, [["zz", [[J, 0, 1], …]], …], whose letters mean what its basis says.
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import type { Grammar } from "./grammar.js";
import type { Notation } from "./notation.js";
import { eachItem } from "./python.js";
import { IDENTITY, plus, type Term, type Value } from "./terms.js";

const LIST = /\[\s*[[(]\s*["'][^"'\n]{1,80}["']\s*,\s*\[\s*[[(](?!\s*["'])/;
const BASIS = /(?:\w+\s*=\s*)?(spin|spinless_fermion|spinful_fermion|boson)_basis_(?:1d|general)\(([^()]*)\)/y;

export const isQuspin = (text: string): boolean => LIST.test(text.slice(0, 4096));

interface Basis {
  readonly kind: string;
  readonly sites?: number;
  /** 1 for Pauli matrices with σ± = σx ± iσy, −1 for those with half of that, and 0 for spin operators. */
  readonly pauli: number;
}

function readBasis(kind: string, written: string): Basis {
  if (kind === "boson") throw new InputError("QuSpin's bosons are not read; write hard-core bosons as spins");
  const [, sites, pauli = "1"] =
    /^(?:[LN]=)?(\d+)(?:,pauli=(True|False|-1|0|1))?,?$/.exec(written.replace(/\s/g, "")) ?? [];
  if (!sites)
    throw new InputError(
      `expected only the number of sites, and perhaps pauli, in the basis, got ${quoted(written)}; choose a sector with \`particles\``,
    );
  return { kind, sites: Number(sites), pauli: pauli === "True" ? 1 : Number(pauli) || 0 };
}

function expandSpin(letter: string, site: number, { pauli }: Basis, notation: Notation): Term[] | undefined {
  const times = (axis: string, re: number, im = 0) => ({ ...notation.pauli(axis, String(site)), re, im });
  if ("xyz".includes(letter)) return [times(letter.toUpperCase(), pauli ? 1 : 0.5)];
  const size = pauli === 1 ? 1 : 0.5;
  return "+-".includes(letter) ? [times("X", size), times("Y", 0, letter === "+" ? size : -size)] : undefined;
}

function expandFermion(letter: string, mode: number, notation: Notation): Term[] | undefined {
  if ("+-".includes(letter)) return [notation.ladders(`${letter}_${mode}`)];
  const number = notation.ladders(`${mode}^ ${mode}`);
  return letter === "n" ? [number] : letter === "z" ? [number, { ...IDENTITY, re: -0.5 }] : undefined;
}

/** `[J, 0, 1]`, for the letters of one string. */
function readCoupling(grammar: Grammar, string: string, basis: Basis): Value {
  const { tokens, notation, products } = grammar;
  const numbers: Value[] = [];
  eachItem(tokens, () => void numbers.push(grammar.number("a coupling or a site")));
  const [spinful, letters] = [basis.kind === "spinful_fermion", string.replace("|", "")];
  if (numbers.length !== letters.length + 1 || spinful !== string.includes("|"))
    throw new InputError(
      `${quoted(string)} needs a coupling and ${letters.length} sites, and a | just if the fermions have spin`,
    );
  return [...letters].reduce((product, letter, k) => {
    const { re: site, im } = numbers[k + 1].terms[0];
    if (!Number.isInteger(site) || im !== 0 || site < 0 || site >= (basis.sites ?? LIMITS.qubits))
      throw new InputError(`expected a site of the basis, numbered from 0, got ${site}`);
    const mode = spinful ? 2 * site + Number(k >= string.indexOf("|")) : site;
    const terms =
      letter === "I"
        ? [IDENTITY]
        : basis.kind === "spin"
          ? expandSpin(letter, site, basis, notation)
          : expandFermion(letter, mode, notation);
    if (!terms) throw new InputError(`${quoted(letter)} is no operator of a ${basis.kind}_basis that is read`);
    return products.times(product, { terms, scalar: false });
  }, numbers[0]);
}

function assumeBasis(text: string, warn: Warn): Basis {
  if (text.includes("|")) return { kind: "spinful_fermion", pauli: 1 };
  if (/["'][xyzI]*[-+n][-+nxyzI]*["']/.test(text))
    throw new InputError(
      "in QuSpin, +, - and n depend on the basis; put it on a line above the list, as spin_basis_1d(4, pauli=False) or spinless_fermion_basis_1d(4)",
    );
  warn({ code: "quspin-pauli-assumed" });
  return { kind: "spin", pauli: 1 };
}

/** All that is left of `text`. */
export function readQuspin(grammar: Grammar, text: string, warn: Warn): Term[] {
  const { tokens, notation } = grammar;
  const stated = tokens.take(BASIS);
  const basis = stated ? readBasis(stated[1], stated[2]) : assumeBasis(text, warn);
  if (basis.sites) notation.declare(basis.sites * (basis.kind === "spinful_fermion" ? 2 : 1));
  tokens.inList = true;
  tokens.take(/\w+\s*=/y);
  const sum: Value = { terms: [], scalar: false };
  eachItem(tokens, () => {
    const [, opening, string] = tokens.take(/([[(])\s*["']([^"'\n]{1,80})["']\s*,/y) ?? [];
    if (!string) throw tokens.unexpected('a string with its couplings, such as ["zz", [[1.0, 0, 1]]]');
    eachItem(tokens, () => void plus(sum, readCoupling(grammar, string, basis)));
    tokens.accept(",");
    tokens.expect(opening === "[" ? "]" : ")");
  });
  if (tokens.next.kind !== "end") throw tokens.unexpected("the end of the static list");
  return sum.terms;
}
