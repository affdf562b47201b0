import { z } from "zod";
import { isRecord } from "../formats/text/document.js";
import { METRICS } from "../kinds/kinds.js";
import { withKey } from "../study/parse.js";
import { studySchema, sweepSchema } from "../study/schema/study.js";
import { UnknownKeyError, validate } from "../study/schema/validate.js";
import { InputError, within } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { evenlySpaced, logSpaced } from "../support/numbers.js";

export interface Axis {
  readonly key: string;
  readonly values: readonly unknown[];
}

export interface GridPoint {
  /** The index along each axis. */
  readonly position: readonly number[];
  readonly seed?: number;
  /** A study without `sweep`; it may yet turn out invalid. */
  readonly study: unknown;
}

export interface Grid {
  readonly command: "run" | "plan";
  readonly axes: readonly Axis[];
  readonly plot?: readonly string[];
  /** The last axis runs fastest, and the seeds faster still. */
  readonly points: readonly GridPoint[];
}

type AxisSpec = NonNullable<z.infer<typeof sweepSchema>["axes"]>[string];

function listValues(spec: AxisSpec): readonly unknown[] {
  if (Array.isArray(spec)) return spec;
  const { from, to, count, spacing, round } = spec;
  if (spacing === "log" && !(from > 0 && to > 0))
    throw new InputError(`a log range needs positive ends, got ${from} and ${to}`);
  const values =
    spacing === "log"
      ? logSpaced(from, to, count)
      : evenlySpaced(from, to, count).map((value) => Number(value.toPrecision(14)));
  return round ? [...new Set(values.map(Math.round))] : values;
}

/** Refuses an unknown key, an empty axis or too many points. Any other fault is left to fail its own point. */
export function expandGrid(document: unknown): Grid {
  if (!isRecord(document) || document.sweep === undefined)
    throw new InputError("the study has no `sweep:` block; see docs/sweeps.md");
  const { sweep, ...base } = document;
  const { command = "run", axes: specs = {}, seeds: repeats, plot } = validate(sweepSchema, sweep, ["sweep"]);
  validate(z.array(z.enum(METRICS)).optional(), plot, ["sweep", "plot"]);
  const axes = Object.entries(specs).map(([key, spec]) => ({
    key,
    values: within(`sweep.axes.${key}`, () => listValues(spec)),
  }));
  if (axes.length === 0 && repeats === undefined) throw new InputError("sweep: give at least one axis, or seeds");
  const clash = axes.find(({ key }) => /^sweep\b/.test(key) || (key === "seed" && repeats !== undefined));
  if (clash) throw new InputError(`sweep.axes.${clash.key} cannot be swept here`);
  const first = typeof base.seed === "number" ? base.seed : 1;
  const seeds =
    typeof repeats === "number" ? Array.from({ length: repeats }, (_, k) => first + k) : (repeats ?? [undefined]);
  checkLimit(
    "points in the sweep",
    axes.reduce((count, { values }) => count * values.length, seeds.length),
    LIMITS.sweepPoints,
  );

  const corners = axes.reduce<GridPoint[]>(
    (partial, { key, values }) =>
      partial.flatMap(({ position, study }) =>
        values.map((value, k) => ({ position: [...position, k], study: withKey(study, key, value) })),
      ),
    [{ position: [], study: base }],
  );
  for (const { study } of corners)
    try {
      validate(studySchema, study);
    } catch (error) {
      if (error instanceof UnknownKeyError || !(error instanceof InputError)) throw error;
    }
  const points = corners.flatMap((corner) =>
    seeds.map((seed) =>
      seed === undefined ? corner : { ...corner, seed, study: withKey(corner.study, "seed", seed) },
    ),
  );
  return { command, axes, plot, points };
}
