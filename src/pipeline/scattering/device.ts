// Moments that were measured elsewhere, joined to the plan that asked for them.
import { readCounts } from "../../formats/measurements/counts.js";
import { readNumberTable } from "../../formats/text/table.js";
import { decodeText } from "../../formats/text/text.js";
import type { Estimate } from "../../noise/estimate.js";
import type { ScatteringManifest, ScatteringMeasurement, ScatteringPlan } from "../../results/scattering.js";
import { InputError, type Warn } from "../../support/errors.js";
import { PARTS } from "../../support/moments.js";
import { sum } from "../../support/numbers.js";
import { DEVICE_NOTE, estimatesFrom } from "../measuring/device.js";
import { warnOfLost } from "../measuring/noisy.js";
import { withEstimates } from "./records.js";

type Options = { onWarning?: Warn };

function joined(
  planned: ScatteringPlan,
  estimates: Estimate[][],
  shots: number,
  notes: string[],
  { onWarning }: Options,
) {
  const {
    circuits: _,
    verified: __,
    estimators: ___,
    fingerprint: ____,
    ...rest
  } = planned as Partial<ScatteringManifest> & ScatteringPlan;
  for (const each of estimates.flat()) warnOfLost(each, (note) => notes.push(note));
  const said = [...new Set([DEVICE_NOTE, ...notes])];
  for (const note of said) onWarning?.(note);
  const warnings = [...new Set([...planned.warnings, ...said])];
  return { ...withEstimates({ ...rest, warnings, plan: { ...planned.plan, shots } }, estimates), noise: undefined };
}

/** From Qiskit-style counts of the manifest's circuits. */
export function scatteringFromCounts(
  manifest: ScatteringManifest,
  counts: unknown,
  options: Options = {},
): ScatteringMeasurement {
  const { circuits, estimators, verified, probes, fingerprint } = manifest;
  const notes: string[] = [];
  const names = circuits.map(({ name }) => name);
  const qubits = circuits.map(({ probe }) => (probes[probe].qubits ?? 0) + 1);
  const layouts = circuits.map(({ layout }) => layout);
  const counted = readCounts(counts, { names, qubits, verified, layouts, fingerprint }, (note) => notes.push(note));
  const estimateOf = estimatesFrom(circuits, counted, (note) => notes.push(note));
  const estimates = estimators.map((sources, p) => sources.map((estimator, k) => estimateOf(estimator, k, p)));
  return joined(manifest, estimates, sum(counted.map(({ shots }) => shots)), notes, options);
}

const COLUMNS = ["probe", "source", "n", "re", "im"];

/** From a table like a run's moments.csv: probe, source, n, re, im, and optionally time and shots. */
export function scatteringFromTable(
  planned: ScatteringPlan,
  table: Uint8Array | string,
  options: Options = {},
): ScatteringMeasurement {
  const notes: string[] = [];
  const { names = [], rows } = readNumberTable(decodeText(table), (note) => notes.push(note));
  if (!COLUMNS.every((name) => names.includes(name)))
    throw new InputError(`expected the columns ${COLUMNS.join(", ")}, got ${names.join(", ") || "no header"}`);
  if (!names.includes("shots")) notes.push("the table has no shots column, so the plan's shots are assumed");
  const unread = new Map<string, Record<string, number | undefined>>();
  for (const { line, values } of rows) {
    const row = Object.fromEntries(names.map((name, k) => [name, values[k]]));
    const key = `probe ${row.probe}, source ${row.source}, n = ${row.n}`;
    if (unread.has(key)) throw new InputError(`line ${line}: ${key} is given twice`);
    if (row.shots < 0) throw new InputError(`line ${line}: expected shots from 0, got ${row.shots}`);
    if (row.n !== 0) unread.set(key, row);
  }
  const estimates = planned.probes.map(({ planned: { probe }, uncertainty }, p) =>
    uncertainty.map(({ shots: assumed }, k): Estimate => {
      const series = assumed.map((fallback, n) => {
        const key = `probe ${p}, source ${k}, n = ${n}`;
        const row = n === 0 ? { re: 1 } : unread.get(key);
        if (!row) throw new InputError(`${key} is missing; the window needs all ${probe.moments} moments`);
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
  const shots = PARTS.length * sum(estimates.flat().map(({ effectiveShots }) => sum(effectiveShots)));
  return joined(planned, estimates, Math.round(shots), notes, options);
}
