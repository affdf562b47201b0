import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { type Namelist, readAssignments, valuesOf } from "../text/namelist.js";
import { parseInteger } from "../text/numbers.js";
import { faultAt, isTitle, linesOf } from "../text/text.js";

export interface FcidumpHeader {
  readonly orbitals: number;
  readonly electrons: number;
  readonly twiceSpin?: number;
  /** Molpro's IUHF lists the spins in blocks; with UHF alone, the indices are spin orbitals, up first. */
  readonly layout: "restricted" | "blocks" | "spin orbitals";
  /** Which integrals are listed in full, so that none implies another. */
  readonly inFull: { readonly oneBody: boolean; readonly twoBody: boolean };
  /** Each orbital's Lz, if any is not 0. */
  readonly lz?: readonly number[];
  /** The most k-points on an axis, if the orbitals are Bloch functions. */
  readonly kPoints?: number;
  /** ORBSYM lists all orbitals of one symmetry before those of the next, so their order is not that of energy. */
  readonly sortedBySymmetry: boolean;
  /** Where ORBSYM tells orbitals apart and ISYM names a symmetry. As in `Model`, with a label for each orbital. */
  readonly irreps?: { readonly orbitals: readonly number[]; readonly wanted: number; readonly first: number };
  /** The offset in the text at which the integrals start. */
  readonly bodyStart: number;
}

/** Flags under which the rows mean something else. */
const REFUSED = {
  TREL: "relativistic integrals",
  ST: "similarity-transformed integrals",
  III: "three-body integrals",
};
const READ = ["NORB", "NELEC", "MS2", "UHF", "IUHF", "IGENERAL", "ITGENERAL", "SYMLZ", "NPROP", "ISYM", "FROZEN"];
/** Labels of the orbitals and of a reference determinant, which leave the operator as it is. */
const LABELS = ["ORBSYM", "SYML", "PNTGRP", "PROPBITLEN", "OCC", "CLOSED"];
const KNOWN = new Set([...Object.keys(REFUSED), ...READ, ...LABELS]);

function locate(text: string, warn: Warn) {
  // Blanks in place of comments keep the offsets.
  const bare = text.replace(/[!#].*/g, (comment) => " ".repeat(comment.length));
  const start = bare.search(/[&$]FCI\b/i);
  if (start < 0) throw new InputError("expected an FCIDUMP header that starts with &FCI");
  for (const { number, text: line } of linesOf(bare.slice(0, start))) {
    if (!isTitle(line)) throw faultAt(number, `expected the header &FCI, got ${quoted(line.trim())}`);
    warn({ code: "title-line-skipped", line: number, text: line });
  }
  const rest = bare.slice(start + "&FCI".length);
  const end = /[&$]END\b|\/|^[ \t]*[&$][ \t]*$/im.exec(rest);
  if (!end) throw new InputError("the FCIDUMP header has no end; add a line with &END or / before the first integral");
  return { assignments: rest.slice(0, end.index), bodyStart: text.length - rest.length + end.index + end[0].length };
}

function readFlag(namelist: Namelist, key: string): boolean {
  const [value] = valuesOf(namelist, key, 1) ?? ["0"];
  if (/^(?:\.?T(?:RUE)?\.?|1)$/i.test(value)) return true;
  if (/^(?:\.?F(?:ALSE)?\.?|0)$/i.test(value)) return false;
  throw new InputError(`expected .TRUE., .FALSE., 1 or 0 for ${key}, got ${quoted(value)}`);
}

/**
 * One block that holds one-body and two-body rows, and keeps each electron's spin if up and down take turns.
 * Molpro's first block has no one-body rows, so a file of its kind that was cut short is not taken for this.
 */
function listsSpinOrbitals(body: string, orbitals: number): boolean {
  const rows = linesOf(body, /[!#]/).map(({ text }) =>
    text
      .trim()
      .split(/[\s;]+/)
      .slice(-4)
      .map(Number),
  );
  return (
    orbitals % 2 === 0 &&
    rows.filter(([i]) => i === 0).length <= 1 &&
    rows.some(([, j, k]) => j > 0 && k === 0) &&
    rows.every(([i, j, k, l]) => j === 0 || ((i - j) % 2 === 0 && (k - l) % 2 === 0))
  );
}

/** Every key is used, known to leave the operator alone, warned of, or refused. */
export function readFcidumpHeader(text: string, warn: Warn): FcidumpHeader {
  const { assignments, bodyStart } = locate(text, warn);
  const namelist = within("the header", () => readAssignments(assignments, new Map(), warn));
  const integers = (key: string) => Array.from(namelist.get(key) ?? [], (value) => parseInteger(value ?? "", key));
  const integer = (key: string) => valuesOf(namelist, key, 1) && integers(key)[0];
  const [orbitals, electrons] = ["NORB", "NELEC"].map((key) =>
    parseInteger(valuesOf(namelist, key, 1)?.[0] ?? "nothing", `${key} in the header`),
  );
  for (const [key, what] of Object.entries(REFUSED))
    if (readFlag(namelist, key))
      throw new InputError(`${key} is set, and ${what} are not read; write the operator in OpenFermion's form`);
  for (const [key, values] of namelist) {
    if (!KNOWN.has(key)) warn({ code: "fcidump-key-unknown", key });
    // Rows above a misplaced end would otherwise pass for more labels.
    const stray = LABELS.includes(key) && values.find((value) => /^[-+(]*\d*\.\d/.test(value ?? ""));
    if (stray) throw new InputError(`${key} holds ${quoted(stray)}; does an integral stand before the header's end?`);
  }
  const symmetry = integer("ISYM") ?? 0;
  if (symmetry > 1) warn({ code: "isym-unused", symmetry });
  if (integers("FROZEN").some((count) => count > 0)) warn({ code: "frozen-unused", orbitals });
  // Fortran writes an array to its declared length, with zeros.
  const lz = integers("SYMLZ");
  const hasLz = lz.some(Boolean);
  if (hasLz && (lz.length < orbitals || lz.slice(orbitals).some(Boolean)))
    throw new InputError(`SYMLZ has ${lz.length} values, and NORB is ${orbitals}`);
  const symmetries = (namelist.get("ORBSYM") ?? []).slice(0, orbitals);
  // Molpro's blocks are each closed by a row of zeros. Some programs set IUHF, and list spin orbitals.
  const inBlocks = readFlag(namelist, "IUHF") && !listsSpinOrbitals(text.slice(bodyStart), orbitals);
  if (readFlag(namelist, "IUHF") && !inBlocks) warn({ code: "spin-orbitals-found" });
  const runs = symmetries.filter((label, k) => label !== symmetries[k - 1]).length;
  return {
    orbitals,
    electrons,
    twiceSpin: integer("MS2"),
    layout: inBlocks
      ? "blocks"
      : readFlag(namelist, "IUHF") || readFlag(namelist, "UHF")
        ? "spin orbitals"
        : "restricted",
    inFull: { oneBody: readFlag(namelist, "ITGENERAL"), twoBody: readFlag(namelist, "IGENERAL") },
    lz: hasLz ? lz : undefined,
    kPoints: integers("NPROP").reduce((most, count) => Math.max(most, count), 0) || undefined,
    sortedBySymmetry: runs > 1 && runs < symmetries.length && runs === new Set(symmetries).size,
    irreps: symmetry > 0 && symmetries.length === orbitals ? readIrreps(symmetries, symmetry) : undefined,
    bodyStart,
  };
}

/** Molpro numbers the irreps of D2h and its subgroups from 1. PySCF numbers them from 0, and adds tens in linear groups. */
function readIrreps(labels: readonly (string | undefined)[], symmetry: number): FcidumpHeader["irreps"] {
  const numbers = labels.map(Number);
  const first = numbers.includes(0) ? 0 : 1;
  const orbitals = numbers.map((label) => (first === 0 ? label % 10 : label - 1));
  // Only the totally symmetric irrep, ISYM = 1, is the same in both.
  if (first === 0 && symmetry > 1) return undefined;
  const usable = orbitals.every((irrep) => Number.isInteger(irrep) && irrep >= 0 && irrep < 8);
  return usable && orbitals.some(Boolean) ? { orbitals, wanted: symmetry - 1, first } : undefined;
}
