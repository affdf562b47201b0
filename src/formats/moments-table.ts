import { InputError, type Warn } from "../support/errors.js";
import type { Moments } from "../support/moments.js";
import { readNumberTable } from "./table.js";
import { faultAt } from "./text.js";

/** Columns n, re, im and optionally shots (on each part), by name or in that order. Rows may come in any order. */
export function readMomentsTable(text: string, warn: Warn): { moments: Moments; shots?: number[]; times?: number[] } {
  const { names, rows } = readNumberTable(text, warn);
  const width = rows[0].values.length;
  const patterns = [/^(?:n|moment|index)$/, /^re(?:al)?\b/, /^im(?:ag(?:inary)?)?\b/, /^shots\b/, /^time\b/];
  const [index, re, im, shots, time] = patterns.map(
    (pattern, k) => names?.findIndex((name) => pattern.test(name)) ?? (k < Math.min(4, width) ? k : -1),
  );
  if (Math.min(index, re, im) < 0 || (!names && width > 4))
    throw new InputError("expected the columns n, re, im and optionally shots, with a header if there are others");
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
  const column = (which: number, first: number) => [first, ...sorted.map(({ values }) => values[which])];
  return {
    moments: { re: column(re, 1), im: column(im, 0) },
    shots: shots < 0 ? undefined : column(shots, 0),
    times: time < 0 ? undefined : column(time, 0),
  };
}
