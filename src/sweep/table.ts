import { isRecord } from "../formats/text/document.js";
import { writeCsv } from "../formats/text/table.js";
import { METRICS } from "../kinds/kinds.js";
import { FORMAT_VERSION } from "../results/types.js";
import { listWarningCodes } from "../results/warning-codes.js";
import { sum } from "../support/numbers.js";
import type { Warn } from "../warnings/warning.js";
import type { Axis, Grid } from "./grid.js";
import type { Outcome } from "./point.js";

export interface SweepTable {
  readonly format: string;
  readonly version: number;
  readonly title?: string;
  readonly study: unknown;
  readonly command: Grid["command"];
  readonly axes: readonly Axis[];
  readonly plot?: readonly string[];
  readonly rows: readonly (Outcome & {
    readonly position: readonly number[];
    readonly values: readonly unknown[];
    readonly seed?: number;
  })[];
}

/** It holds nothing about where or when the points ran, so every way of running them gives the same table. */
export function gatherTable(
  study: unknown,
  { command, axes, plot, points }: Grid,
  outcomes: readonly Outcome[],
): SweepTable {
  const rows = points.map(({ position, seed }, k) => {
    const { metrics, warnings, error, curve } = outcomes[k];
    return {
      position,
      values: position.map((index, axis) => axes[axis].values[index]),
      seed,
      metrics,
      warnings,
      warningCodes: listWarningCodes(outcomes[k]),
      error,
      curve,
    };
  });
  const title = isRecord(study) && typeof study.title === "string" ? study.title : undefined;
  return { format: "fourier-moments/sweep", version: FORMAT_VERSION, title, study, command, axes, plot, rows };
}

/** The curves stay in the store, since they would dwarf the table. */
export const withoutCurves = (table: SweepTable): SweepTable => ({
  ...table,
  rows: table.rows.map(({ curve: _, ...row }) => row),
});

export function sweepCsv({ axes, rows }: SweepTable): string {
  const keys = axes.map(({ key }) => key);
  const metrics = METRICS.filter((name) => rows.some((row) => name in row.metrics));
  const seeded = rows.some(({ seed }) => seed !== undefined);
  const header = [
    ...keys,
    ...(seeded ? ["seed"] : []),
    ...metrics.map((name) => (keys.includes(name) ? `${name}Used` : name)),
    "warnings",
    "error",
  ];
  return writeCsv(
    header,
    rows.map((row) => [
      ...row.values,
      ...(seeded ? [row.seed] : []),
      ...metrics.map((name) => row.metrics[name]),
      row.warnings.join(" | "),
      row.error,
    ]),
  );
}

const MOST_CURVE_ROWS = 2_000_000;

/** A row for each energy of each curve of each point. The total is the curve without a `channel`. */
export function curvesCsv({ axes, rows }: SweepTable, warn: Warn): string | undefined {
  const curves = rows.flatMap(({ values, seed, curve }, point) => {
    if (!curve) return [];
    const { energy, value, band, channels = [] } = curve;
    const total = { channel: undefined, name: "total", q: undefined, value, band };
    return [total, ...channels.map((each, channel) => ({ ...each, channel }))].map((each) => ({
      ...each,
      point,
      values,
      seed,
      energy,
    }));
  });
  const count = sum(curves.map(({ energy }) => energy.length));
  if (count > MOST_CURVE_ROWS) warn({ code: "curves-left-out", count });
  if (count === 0 || count > MOST_CURVE_ROWS) return undefined;
  const seeded = rows.some(({ seed }) => seed !== undefined);
  const named = curves.some(({ channel }) => channel !== undefined);
  const components = ["qx", "qy", "qz"].filter((_, axis) => curves.some(({ q = [] }) => q.length > axis));
  return writeCsv(
    [
      ...["point", ...axes.map(({ key }) => key), ...(seeded ? ["seed"] : [])],
      ...[...(named ? ["channel", "name"] : []), ...components, "energy", "value", "lower", "upper"],
    ],
    curves.flatMap(({ point, values, seed, channel, name, q, energy, value, band }) => {
      const labels = [point, ...values, ...(seeded ? [seed] : []), ...(named ? [channel, name] : [])];
      const momentum = components.map((_, axis) => q?.[axis]);
      const edge = (k: number, sign: number) => (band === undefined ? undefined : value[k] + sign * band);
      return energy.map((at, k) => [...labels, ...momentum, at, value[k], edge(k, -1), edge(k, 1)]);
    }),
  );
}
