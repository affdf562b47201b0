// A potential's table, whose header says which column is which, and in what unit.
import { inElectronvolts } from "../../models/units.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn, Warning } from "../../warnings/warning.js";
import { readNumberTable } from "./table.js";

/** What the study says of the table. */
interface Setting {
  readonly channels: readonly { readonly l: number }[];
  readonly energyUnit?: string;
}

interface Label {
  readonly name: string;
  readonly unit?: string;
}

const LENGTH = /^(?:fm|fermis?|[pnuµμcm]?m|å|ang|angstroms?|ångströms?|bohrs?|a_?0|a\.?u\.?)$/iu;
const RADIUS = /^(?:r|x|rho|radius|distance|separation)$/i;
const isUnit = (word: string) => word !== "k" && (LENGTH.test(word) || inElectronvolts(word) !== undefined);
/** Also of units that cannot be converted, but not of a remark such as `V (triplet)`. */
const isLikeUnit = (text: string) =>
  isUnit(text) || /^\p{L}{1,3}$|eV|Hz|joule|kcal|\bk?J\b|met(?:er|re)|unit|\bfm\b|hbar|ħ|10\^|\de-?\d/iu.test(text);
const listed = (labels: readonly Label[]) => labels.map(({ name }) => name).join(", ");

/** `V (MeV)`, `V[MeV]`, `V/MeV`, `V_MeV` or `V in MeV`, and a unit alone. Indices in brackets stay in the name. */
function readLabel(cell: string): Label {
  const bare = cell.replace(/^[([](.*)[)\]]$/, "$1");
  if (isUnit(bare)) return { name: "", unit: bare };
  const [, name, unit] =
    /^(.*?)\s*[([]\s*(?!r\s*\)|[\d,; ]+[)\]])([^()[\]]+?)\s*[)\]]$/.exec(cell) ??
    /^(.*?)\s*(?:\/| in )\s*(\p{L}.*)$/u.exec(cell) ??
    [];
  if (unit) return isLikeUnit(unit) ? { name, unit } : { name: cell };
  const [, stem, last] = /^(.+)[_ ]([^_ ]+)$/.exec(cell) ?? [];
  return last && isUnit(last) ? { name: stem, unit: last } : { name: cell };
}

/** A line above the data as labels, whether or not it is a comment, if it has one for each column. */
function splitLabels(line: string, width: number): Label[] | undefined {
  const text = line.replace(/^\s*(?:#+|%+|\/\/)\s*(?:columns?\s*:)?/i, "");
  const cellsOf = (marks: string) =>
    text.match(new RegExp(`(?:"[^"]*"| *\\([^()]*\\)| *\\[[^\\][]*\\]|[^${marks}"])+`, "g"));
  return [cellsOf(",;|\\t"), cellsOf("\\s"), text.match(/\S+/g)]
    .map((cells) => (cells ?? []).map((cell) => cell.replaceAll('"', "").trim()).filter(Boolean))
    .find((cells) => cells.length === width)
    ?.map(readLabel);
}

/** The names and the units may stand on one line or on two. */
function readHeading(lines: readonly string[], width: number, hasHeader: boolean) {
  const split = lines.map((line) => splitLabels(line, width));
  const isUnits = (labels?: Label[]) => labels?.every(({ name }) => !name);
  const last = lines.findLastIndex((line) => /\p{L}/u.test(line) && !/^\s*(?:#|%|\/\/)/.test(line));
  const named = split.findLastIndex(
    (labels, k) =>
      !isUnits(labels) && labels && ((hasHeader && k === last) || labels.some(({ name }) => RADIUS.test(name))),
  );
  const units = split.findLast(isUnits);
  const labels = (split[named] ?? units)?.map(({ name, unit }, k) => ({ name, unit: unit ?? units?.[k].unit }));
  return { labels, remarks: lines.filter((_, k) => k !== named && split[k] !== (units ?? null)) };
}

/** The two channels that each name stands for, from V12, V_1_2, V(1,2), Vsd or Vab, or undefined if any says none. */
function readIndices(labels: readonly Label[], { channels }: Setting): number[][] | undefined {
  const marks = labels.map(({ name }) => {
    const plain = name.toLowerCase().replace("(r)", "");
    const found =
      /^[a-z]*\D*?(\d+)\D+(\d+)\W*$/.exec(plain) ?? /^(?:[a-z]*[\W_]*(?=\d)|[vuw][\W_]*)(\w)(\w)\W*$/.exec(plain);
    return found?.slice(1) ?? [];
  });
  if (marks.some(({ length }) => length === 0)) return undefined;
  const all = marks.flat();
  const first = all.some((mark) => Number(mark) === 0) ? 0 : 1;
  if (all.every((mark) => /^\d+$/.test(mark))) return marks.map((pair) => pair.map((mark) => Number(mark) - first));
  const waves = channels.map(({ l }) => "spdfghik"[l]);
  const alphabet = [waves, [..."abcdefgh"].slice(0, channels.length)].find(
    (letters) => new Set(letters).size === letters.length && all.every((mark) => letters.includes(mark)),
  );
  return alphabet && marks.map((pair) => pair.map((mark) => alphabet.indexOf(mark)));
}

/** The columns of the matrix's elements, row by row. */
function orderColumns(labels: readonly Label[], setting: Setting, warn: Warn): number[] {
  const size = setting.channels.length;
  const isWhole = labels.length === size * size;
  const indices = [...setting.channels.keys()];
  const wanted = indices.flatMap((a) => indices.slice(isWhole ? 0 : a).map((b) => [a, b]));
  // A table of the wrong width is refused by what interpolates it.
  if (size === 1 || labels.length !== wanted.length || !labels[0].name) return [...labels.keys()];
  const names = wanted.map(([a, b]) => `V${a + 1}${size > 9 ? "_" : ""}${b + 1}`);
  const given = readIndices(labels, setting);
  if (!given) {
    warn({ code: "potential-columns-assumed", labels: listed(labels), names });
    return [...labels.keys()];
  }
  return wanted.map(([a, b], k) => {
    const column = given.findIndex(([i, j]) => (i === a && j === b) || (!isWhole && i === b && j === a));
    if (column < 0)
      throw new InputError(
        `the header has ${listed(labels)}, and no column for ${names[k]}; expected ${names.join(", ")}`,
      );
    return column;
  });
}

/** What takes a column to the study's unit. */
function energyFactor({ name, unit }: Label, energyUnit: string | undefined): number {
  if (!unit || !energyUnit || unit === energyUnit) return 1;
  const [from, to] = [unit, energyUnit].map(inElectronvolts);
  if (from && to) return from / to;
  throw new InputError(
    `the header has ${name || "V"} in ${quoted(unit)}, which cannot be converted to the study's ${quoted(energyUnit)}; give the table in that unit`,
  );
}

/** A study names no unit of length, which is hidden in ħ²/2μ. Only nuclear and atomic units imply one. */
function checkLength(unit: string, energyUnit: string | undefined, warn: Warn): void {
  const electronvolts = inElectronvolts(energyUnit ?? "") ?? 0;
  const isFermi = /^f/i.test(unit) && LENGTH.test(unit);
  if (electronvolts >= 1e6 && !isFermi)
    throw new InputError(
      `the header has r in ${quoted(unit)}, and a study in ${energyUnit} takes it in fm; convert the column`,
    );
  const isAtomic = electronvolts === inElectronvolts("hartree") && /^(?:bohr|a_?0|a\.?u)/i.test(unit);
  if (!isFermi && !isAtomic) warn({ code: "radius-unit-kept", unit });
}

/** Rows of r and then the matrix, whole or its upper triangle, row by row and in the study's unit of energy. */
export function readPotentialTable(text: string, setting: Setting, warn: Warn): number[][] {
  const notes: Warning[] = [];
  const { names, rows } = readNumberTable(text, (note) => notes.push(note));
  const lines = text.split("\n", rows[0].line - 1);
  const width = rows[0].values.length;
  const heading = readHeading(lines, width, names !== undefined);
  // What the table's reader passed over may have been read here after all.
  const wasRead = lines
    .filter((line) => !heading.remarks.includes(line))
    .map((line) =>
      line
        .trim()
        .split(/[,;|\t]\s*|\s+/)
        .join(" "),
    );
  const isRead = (note: Warning) =>
    (note.code === "title-skipped"
      ? [note.text.trim()]
      : note.code === "header-assumed"
        ? [note.above.join(" "), ...note.passed]
        : []
    ).some((each) => wasRead.includes(each));
  for (const note of notes) if (!isRead(note)) warn(note);
  // The table's reader may have left out an index or a column of remarks, and has the other names in lower case.
  const above = lines.join("\n");
  const asWritten = (name: string) => {
    const at = above.toLowerCase().lastIndexOf(name);
    return at < 0 ? name : above.slice(at, at + name.length);
  };
  const labels = heading.labels ?? names?.map((name) => readLabel(asWritten(name)));
  const units = labels?.flatMap(({ unit }) => unit ?? []) ?? [];
  const remarked = heading.remarks
    .flatMap((line) => line.match(/\b(?:[mkMG]?eV|[Hh]artree|[Rr]ydberg)\b/g) ?? [])
    .find((unit) => !units.includes(unit) && inElectronvolts(unit) !== inElectronvolts(setting.energyUnit ?? unit));
  if (remarked) warn({ code: "remarked-unit-unused", remarked });
  if (!labels) return rows.map(({ values }) => [...values]);

  const radial = Math.max(
    0,
    labels.findIndex(({ name }) => RADIUS.test(name)),
  );
  const columns = [...labels.keys()].filter((k) => k !== radial && labels[k].name !== "format_version");
  const elements = columns.map((k) => labels[k]);
  const scaled = elements.find(({ name }) => /^r(?:\^?2)?\s*[*·]?\s*v|\*\s*r/i.test(name));
  if (scaled) throw new InputError(`the header has ${quoted(scaled.name)}; expected V itself, not times r`);
  const own = elements.find(({ unit }) => unit)?.unit;
  if (own && !setting.energyUnit) warn({ code: "energy-unit-assumed", own });
  const energyUnit = setting.energyUnit || own;
  const { unit: length } = labels[radial];
  if (length) checkLength(length, energyUnit, warn);
  // A unit that is given once holds for the whole matrix.
  const factors = elements.map(({ name, unit = own }) => energyFactor({ name, unit }, energyUnit));
  const order = orderColumns(elements, setting, warn);
  return rows.map(({ values }) => [values[radial], ...order.map((k) => values[columns[k]] * factors[k])]);
}
