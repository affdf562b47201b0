import { ORDERINGS, ORDERS, type Order, type Ordering } from "../../circuits/formula.js";
import type { Moments } from "../../numerics/moments.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { type NumberTable, readNumberTable } from "../text/table.js";
import { faultAt } from "../text/text.js";

/** Our own moments.csv has these beside the moments. */
const FORMULA_COLUMNS = ["order", "ordering", "steps"];
const OUR_OTHER_COLUMNS = ["exact_re", "exact_im", ...FORMULA_COLUMNS, "format_version"];
const MOST_COLUMNS = 200;
/** Times may have been rounded for print. */
const TIME_TOLERANCE = 1e-3;

export interface MomentsTable {
  readonly moments: Moments;
  readonly shots?: readonly number[];
  readonly times?: readonly number[];
  /** It has our format's name. */
  readonly ours: boolean;
  /** The Trotter formula that gave the moments. */
  readonly formula?: { readonly order: Order; readonly ordering: Ordering; readonly steps: number };
}

function formulaOf({ names = [], rows }: NumberTable): MomentsTable["formula"] {
  const columns = FORMULA_COLUMNS.map((name) => names.indexOf(name));
  if (columns.every((column) => column < 0)) return undefined;
  const [order, ordering, steps] = columns.map((column) => rows[0].values[column]);
  const odd = rows.find(({ values }) => columns.some((column) => values[column] !== rows[0].values[column]));
  const known = ORDERS.find((each) => each === order);
  if (odd || !known || !ORDERINGS[ordering] || !(Number.isInteger(steps) && steps > 0))
    throw faultAt(
      (odd ?? rows[0]).line,
      "expected the columns order, ordering and steps to name one Trotter formula in every row",
    );
  return { order: known, ordering: ORDERINGS[ordering], steps };
}

/** Columns n, re, im and optionally shots (on each part), by name or in that order. Rows may come in any order. */
export function readMomentsTable(text: string, warn: Warn): MomentsTable {
  const { names, rows } = readNumberTable(text, warn);
  const width = rows[0].values.length;
  const patterns = [/^(?:n|moment|index)$/, /^re(?:al)?\b/, /^im(?:ag(?:inary)?)?\b/, /^shots\b/, /^time\b/];
  const [index, re, im, shots, time] = patterns.map(
    (pattern, k) => names?.findIndex((name) => pattern.test(name)) ?? (k < Math.min(4, width) ? k : -1),
  );
  if (Math.min(index, re, im) < 0 || (!names && width > 4))
    throw new InputError("expected the columns n, re, im and optionally shots, with a header if there are others");
  checkLimit("columns", width, MOST_COLUMNS);
  const unused = names?.filter(
    (name, k) => ![index, re, im, shots, time].includes(k) && !OUR_OTHER_COLUMNS.includes(name),
  );
  for (const name of unused ?? []) {
    const rival = patterns.find((pattern) => pattern.test(name));
    const taken = names?.find((other) => rival?.test(other));
    if (taken === name) throw new InputError(`two columns are named ${quoted(name)}`);
    warn({ code: "moments-column-skipped", name, taken });
  }
  const sorted = rows.toSorted((a, b) => a.values[index] - b.values[index]);
  const zeroth = sorted[0].values[index] === 0 ? sorted.shift() : undefined;
  if (zeroth && Math.hypot(zeroth.values[re] - 1, zeroth.values[im]) > 1e-9)
    throw faultAt(zeroth.line, "moment 0 must be 1; divide the moments by the strength");
  if (sorted.length === 0) throw new InputError("the table has no moment past n = 0");
  sorted.forEach(({ line, values }, k) => {
    if (values[index] !== k + 1)
      throw faultAt(line, `expected moment ${k + 1}, got ${values[index]}; each of 1…N must come once`);
    if (values[shots] < 0) throw faultAt(line, `expected shots that are not negative, got ${values[shots]}`);
  });
  const step = sorted[sorted.length - 1].values[time] / sorted.length;
  for (const { line, values } of time < 0 ? [] : rows)
    if (Math.abs(values[time] - values[index] * step) > TIME_TOLERANCE * Math.abs(values[index] * step))
      throw faultAt(
        line,
        `expected the time ${values[index] * step}, in equal steps up to the last row's, got ${values[time]}`,
      );
  const column = (which: number, first: number) => [first, ...sorted.map(({ values }) => values[which])];
  return {
    moments: { re: column(re, 1), im: column(im, 0) },
    shots: shots < 0 ? undefined : column(shots, 0),
    times: time < 0 ? undefined : column(time, 0),
    ours: names?.includes("format_version") ?? false,
    formula: formulaOf({ names, rows }),
  };
}
