// The moments of several probes in one table: probe, source, n, re, im, and optionally time and shots.

import type { Estimate } from "../../noise/estimate.js";
import { InputError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { readNumberTable } from "../text/table.js";

const COLUMNS = ["probe", "source", "n", "re", "im"];

/** What the plan expects of one probe. */
interface ExpectedProbe {
  readonly timeStep: number;
  /** For each source, the shots of n = 0…N, which stand in where the table gives none. */
  readonly shots: readonly (readonly number[])[];
}

/** For each source of each probe in turn. */
export function readProbeTable(text: string, probes: readonly ExpectedProbe[], warn: Warn): Estimate[] {
  const { names = [], rows } = readNumberTable(text, warn);
  if (!COLUMNS.every((name) => names.includes(name)))
    throw new InputError(`expected the columns ${COLUMNS.join(", ")}, got ${names.join(", ") || "no header"}`);
  if (!names.includes("shots")) warn({ code: "shots-assumed" });
  const unread = new Map<string, Record<string, number | undefined>>();
  for (const { line, values } of rows) {
    const row = Object.fromEntries(names.map((name, k) => [name, values[k]]));
    const key = `probe ${row.probe}, source ${row.source}, n = ${row.n}`;
    if (unread.has(key)) throw new InputError(`line ${line}: ${key} is given twice`);
    if (row.shots < 0) throw new InputError(`line ${line}: expected shots from 0, got ${row.shots}`);
    if (row.n !== 0) unread.set(key, row);
  }
  const estimates = probes.flatMap((probe, p) =>
    probe.shots.map((assumed, k): Estimate => {
      const series = assumed.map((fallback, n) => {
        const key = `probe ${p}, source ${k}, n = ${n}`;
        const row = n === 0 ? { re: 1 } : unread.get(key);
        if (!row) throw new InputError(`${key} is missing; the window needs all ${assumed.length - 1} moments`);
        unread.delete(key);
        const { re = 0, im = 0, shots = fallback, time = n * probe.timeStep }: Record<string, number | undefined> = row;
        if (Math.abs(time - n * probe.timeStep) > 1e-6 * time)
          throw new InputError(`${key} is at the time ${time}, and in the plan at ${n * probe.timeStep}`);
        return { re, im, shots };
      });
      const [re, im, shots] = (["re", "im", "shots"] as const).map((key) => series.map((each) => each[key]));
      const lost = [...re.keys()].filter((n) => shots[n] === 0 && re[n] === 0 && im[n] === 0);
      return { moments: { re, im }, effectiveShots: shots, lost };
    }),
  );
  for (const key of unread.keys()) throw new InputError(`${key} is not in the plan`);
  return estimates;
}
