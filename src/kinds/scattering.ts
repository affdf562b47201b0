// How a collision is shown and stored.

import { lowestThreshold } from "../models/scattering/channels.js";
import { scatteringReport } from "../report/scattering-report.js";
import { scatteringSummary } from "../report/summary/scattering.js";
import type { ScatteringPlan, ScatteringResult } from "../results/scattering.js";
import { scatteringManifestSchema, scatteringResultSchema } from "../results/scattering-stored.js";
import { SCATTERING_TABLES, writeProbeShots } from "../results/scattering-tables.js";
import { checkStored } from "../results/stored.js";
import { scatteringChangesSchema } from "../study/catalog/collisions.js";
import { formatNumber, largest, sum } from "../support/numbers.js";
import { commonKind } from "./common.js";
import type { Kind } from "./kind.js";

type Result = ScatteringPlan & Partial<ScatteringResult>;

/** The one channel that is open at every energy. */
const lowestChannel = ({ collision }: Result) =>
  collision.channels.findIndex(({ threshold }) => threshold === lowestThreshold(collision));
const worst = (values?: readonly (number | null)[]) => values && largest(values.filter((value) => value !== null));

const COLUMNS: Kind<ScatteringPlan, ScatteringResult>["columns"] = {
  ...commonKind.columns,
  budget: (r) => r.budget.total,
  budgetEvolution: (r) => r.budget.evolution,
  budgetShots: (r) => r.budget.shots,
  met: (r) => r.budget.met,
  measuredError: (r) => worst(r.scattering?.deviation),
  bias: (r) => worst(r.scattering?.noiseBias),
  trajectoryError: (r) => worst(r.scattering?.trajectoryError),
  largestNoiseScale: (r) => r.noise?.largestScale,
  systematics: (r) => sum(Object.values(r.budget.systematics)),
  phase: (r) => r.scattering?.phase[0]?.[lowestChannel(r)],
  inelasticity: (r) => r.scattering?.inelasticity[0]?.[lowestChannel(r)],
  differential: (r) => r.scattering?.differential?.[0]?.[0],
  analysingPower: (r) => r.scattering?.analysingPower?.[0]?.[0],
  resonanceEnergy: (r) => r.scattering?.resonances[0]?.energy,
  resonanceWidth: (r) => r.scattering?.resonances[0]?.width,
};

export const scatteringKind: Kind<ScatteringPlan, ScatteringResult> = {
  ...commonKind,
  holds: "an S-matrix",
  summariseInspection: scatteringSummary,
  summarise: scatteringSummary,
  report: scatteringReport,
  headline(record) {
    const bias = record.scattering?.noiseBias;
    return {
      figures: { "Band on S": record.budget.total || undefined },
      caveat: bias?.length
        ? `, not counting the noise bias of ${formatNumber(largest(bias), 2)} on S`
        : commonKind.headline(record).caveat,
    };
  },
  tables: SCATTERING_TABLES,
  expectTables: () => Object.keys(SCATTERING_TABLES),
  writeResources: (plan) => (plan.resources ? commonKind.writeResources(plan) : writeProbeShots(plan)),
  columns: COLUMNS,
  /** The phase shift in the lowest channel. */
  curve(record) {
    const { energy = [], phase = [] } = record.scattering ?? {};
    const value = phase.map((row) => row[lowestChannel(record)] ?? 0);
    return energy.length > 1 ? { energy, value, energyUnit: record.energyUnit } : undefined;
  },
  checkResult: (document) => checkStored(document, "result", scatteringResultSchema),
  checkManifest: (document) => checkStored(document, "manifest", scatteringManifestSchema),
  changes: { block: "scattering", schema: scatteringChangesSchema, listed: true },
};
