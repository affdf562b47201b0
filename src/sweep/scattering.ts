import { planStudy, runStudy } from "../api/entry.js";
import { lowestThreshold } from "../models/scattering/channels.js";
import type { StudyOptions } from "../pipeline/environment.js";
import type { ScatteringPlan, ScatteringResult } from "../results/scattering.js";
import type { ScatteringStudy } from "../study/scattering.js";
import { largest, sum } from "../support/numbers.js";
import { PACKAGE_VERSION } from "../support/version.js";
import { type Columns, metricsOf } from "./metrics.js";

type Result = ScatteringPlan & Partial<ScatteringResult>;

/** The one channel that is open at every energy. */
const lowestChannel = ({ collision }: Result) =>
  collision.channels.findIndex(({ threshold }) => threshold === lowestThreshold(collision));
const worst = (values?: readonly (number | null)[]) => values && largest(values.filter((value) => value !== null));

const COLUMNS: Columns<Result> = {
  qubits: (r) => r.qubits,
  groundEnergy: (r) => r.groundEnergy,
  moments: (r) => r.plan.moments,
  shots: (r) => r.plan.shots,
  order: (r) => r.evolution.order,
  steps: (r) => r.evolution.steps,
  circuits: (r) => r.resources?.circuits,
  twoQubitGates: (r) => r.resources?.total.twoQubit,
  longestTwoQubitGates: (r) => r.resources?.perCircuit.twoQubit.at(-1),
  tGates: (r) => r.resources?.total.tGates,
  seconds: (r) => r.resources?.total.seconds,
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
  resonanceEnergy: (r) => r.scattering?.resonances[0]?.energy,
  resonanceWidth: (r) => r.scattering?.resonances[0]?.width,
};

export const SCATTERING_METRICS = Object.keys(COLUMNS);

/** A scattering study as a point of a sweep. Its curve is the phase shift in the lowest channel. */
export function scatteringOutcome(command: "run" | "plan", study: ScatteringStudy, options: StudyOptions) {
  const result: Result = command === "plan" ? planStudy(study, options) : runStudy(study, options);
  const { energy = [], phase = [] } = result.scattering ?? {};
  const value = phase.map((row) => row[lowestChannel(result)] ?? 0);
  return {
    packageVersion: PACKAGE_VERSION,
    metrics: metricsOf(COLUMNS, result),
    curve: energy.length > 1 ? { energy, value, energyUnit: result.energyUnit } : undefined,
    warnings: result.warnings,
  };
}
