import type { Calibration } from "../../noise/device.js";
import { InputError, within } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { leastBy } from "../../support/numbers.js";
import { inSeconds } from "../../support/units.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { parseInteger, parseReal } from "../text/numbers.js";
import { type Row, readRows } from "../text/table.js";
import { withCheckedCouplers } from "./couplers.js";
import { describeIbmDevice } from "./ibm.js";
import { WHAT_IS_READ } from "./others.js";

/** Each figure's headers over the years, best first. */
const HEADERS = {
  t1: [/^t1\b/],
  t2: [/^t2\b/],
  zeroToOne: [/meas1 prep0/, /^readout.*error/],
  oneToZero: [/meas0 prep1/, /^readout.*error/],
  readoutDuration: [/^readout length/],
  error: [/\bsx\b.*error|sqrt-x/, /u2 error/, /pauli-x error/],
  duration: [/^single-qubit gate (?:length|time)/],
  couplerError: [/^(?:cnot|cx|ecr|cz) error/],
  couplerDuration: [/^gate (?:time|length)/],
  operational: [/^operational/],
};

/** IBM's figures for gates that no circuit here has, or that a better column gives. */
const NOT_NEEDED = /^(?:frequency|anharmonicity|(?:id|rx|rzz|measure) error|z-axis rotation|date)/;

const headerOf = (text: string): string | undefined =>
  text
    .slice(0, 4096)
    .split("\n")
    .find((line) =>
      ["1", "2"].every((k) => new RegExp(`^[^:#]*(?:^|[,;\\t|])[ "]*T${k} ?(?:[([,;\\t|"]|$)`, "i").test(line)),
    );

export const isCalibrationCsv = (text: string): boolean => headerOf(text) !== undefined;

const MOST_COLUMNS = 200;

/** For each pattern, the first column that fits it and holds something: a device lists only one of CNOT, ECR and CZ. */
function columnsOf([{ cells: header }, ...rows]: readonly Row[], patterns: readonly RegExp[]): number[] {
  return patterns.flatMap((pattern) => {
    const fitting = [...header.keys()].filter((column) => pattern.test(header[column].toLowerCase()));
    return fitting.find((column) => rows.some(({ cells }) => cells[column])) ?? fitting.slice(0, 1);
  });
}

/** Names the columns that hold something and are not understood. */
function checkColumns(table: readonly Row[], warn: Warn): void {
  const [{ cells: header }, ...rows] = table;
  checkLimit("columns", header.length, MOST_COLUMNS);
  const names = header.map((name) => name.toLowerCase());
  const known = columnsOf(table, [/^qubit$/, ...Object.values(HEADERS).flat()]);
  names.forEach((name, column) => {
    const shown = name ? quoted(header[column]) : column + 1;
    if (name && names.indexOf(name) < column) throw new InputError(`two columns are named ${shown}`);
    if (known.includes(column) && name.includes("%"))
      throw new InputError(`expected probabilities, not the percentages of ${shown}`);
    if (!known.includes(column) && !NOT_NEEDED.test(name) && rows.some(({ cells }) => cells[column]))
      warn({ code: "device-column-skipped", column: name ? header[column] : column + 1 });
  });
}

/** The calibration table that IBM's platform offers for download. */
export function readCalibrationCsv(text: string, warn: Warn = () => {}): Calibration {
  // Cells hold lists with semicolons and commas of their own, so only the header tells the delimiter.
  const delimiter = leastBy([",", ";", "\t", "|"], (mark) => -(headerOf(text) ?? "").split(mark).length);
  const rows = readRows(text, delimiter);
  const top = rows.findIndex(({ cells }) =>
    HEADERS.t1.concat(HEADERS.t2).every((name) => cells.some((cell) => name.test(cell.toLowerCase()))),
  );
  if (top < 0) throw new InputError("expected a calibration table with columns for T1 and T2");
  for (const { cells } of rows.slice(0, top)) warn({ code: "title-skipped", text: cells.join(" ") });
  const header = rows[top].cells.map((cell) => cell.toLowerCase());
  checkColumns(rows.slice(top), warn);
  const columns = new Map(Object.entries(HEADERS).map(([key, all]) => [key, columnsOf(rows.slice(top), all)[0]]));
  const columnOf = (key: keyof typeof HEADERS) => columns.get(key) ?? -1;
  if (columnOf("couplerError") < 0)
    throw new InputError(`expected a column of CNOT, ECR or CZ errors. ${WHAT_IS_READ}`);
  const unitOf = (key: keyof typeof HEADERS) => {
    const unit = /[([]([^()[\]]*)[)\]]/.exec(header[columnOf(key)])?.[1];
    if (!unit) throw new InputError(`the column ${quoted(header[columnOf(key)])} needs its unit, as in "T1 (us)"`);
    // A µ saved in the wrong code page turns into other letters.
    return unit.replace(/^[^ -~]+s$|^\?s$/, "us");
  };
  const numberIn = (cell = "") => (/^(?:|n\/?a|nan|null|undefined|-)$/i.test(cell) ? undefined : parseReal(cell));

  const labels = rows.slice(top + 1).map(({ cells }) => cells[header.indexOf("qubit")] ?? "");
  const labelled = labels.some(Boolean);
  const namesZero = labels.some((label) => /^q?0+$/i.test(label));
  const couplers: Calibration["couplers"][number][] = [];
  const qubits = rows.slice(top + 1).map(({ line, cells }, row) =>
    within(`line ${line}`, () => {
      if (cells.length > header.length)
        throw new InputError(`expected at most ${header.length} cells, got ${cells.length}`);
      const cell = (key: keyof typeof HEADERS) => cells[columnOf(key)] ?? "";
      const time = (key: keyof typeof HEADERS, value = numberIn(cell(key))) =>
        value === undefined ? undefined : inSeconds(value, unitOf(key));
      const label = labels[row];
      // IBM's tables of early 2021 leave the cell of qubit 0 empty.
      const isZero = !namesZero && (row === 0 || /^[a-z]*0_/i.test(cell("couplerError")));
      if (!label && labelled && !isZero) throw new InputError("the row names no qubit");
      const index = label ? parseInteger(label.replace(/^q/i, ""), "the qubit") : labelled ? 0 : row;
      const [errors, durations] = [pairsIn(cell("couplerError"), index), pairsIn(cell("couplerDuration"), index)];
      for (const pair of new Set([...errors.keys(), ...durations.keys()])) {
        const [from, to] = pair.split("_").map(Number);
        const duration = numberIn(durations.get(pair));
        couplers.push({
          from,
          to,
          error: numberIn(errors.get(pair)),
          duration: duration && time("couplerDuration", duration),
        });
      }
      if (!/^(?:|yes|true|1|no|false|0)$/i.test(cell("operational")))
        throw new InputError(`expected yes or no for Operational, got ${quoted(cell("operational"))}`);
      return {
        index,
        operational: !/^(?:no|false|0)$/i.test(cell("operational")),
        t1: time("t1"),
        t2: time("t2"),
        zeroToOne: numberIn(cell("zeroToOne")),
        oneToZero: numberIn(cell("oneToZero")),
        readoutDuration: time("readoutDuration"),
        error: numberIn(cell("error")),
        duration: time("duration"),
      };
    }),
  );
  if (new Set(qubits.map(({ index }) => index)).size !== qubits.length) throw new InputError("a qubit has two rows");
  // Layouts of equal cost are told apart by their order, which that of the rows must not decide.
  qubits.sort((a, b) => a.index - b.index);
  return withCheckedCouplers({ qubits, couplers, ...describeIbmDevice([header[columnOf("couplerError")]]) }, warn);
}

/** `1_2:0.01; 1_0:0.02`, `cx1_2: 0.01, cx1_0: 0.02`, or `2:0.01;0:0.02` with the row's own qubit left out. */
function pairsIn(cell: string, qubit: number): Map<string, string> {
  const entries = cell
    .split(/;|,(?= ?[a-z]*\d+_\d)/i)
    .map((entry) => entry.trim())
    .filter(Boolean);
  const pairs = new Map<string, string>();
  for (const entry of entries) {
    const match = /^[a-z]*(?:(\d+)_)?(\d+) ?: *(.*)$/i.exec(entry);
    if (!match) throw new InputError(`expected a coupler's entry such as 0_1:0.006, got ${quoted(entry)}`);
    const pair = `${Number(match[1] ?? qubit)}_${Number(match[2])}`;
    if (pairs.has(pair)) throw new InputError(`the coupler ${pair} comes twice in one cell`);
    pairs.set(pair, match[3]);
  }
  return pairs;
}
