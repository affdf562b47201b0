// The stages' findings as the plain records that are stored.
import { gridQubitsOf } from "../../circuits/split-operator.js";
import type { Estimate } from "../../noise/estimate.js";
import type {
  ProbeRecord,
  ScatteringInspection,
  ScatteringMeasurement,
  ScatteringPlan,
} from "../../results/scattering.js";
import { FORMAT_VERSION } from "../../results/types.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import { PARTS } from "../../support/moments.js";
import { largest, leastBy, sum } from "../../support/numbers.js";
import { PACKAGE_VERSION } from "../../support/version.js";
import type { Experiment } from "../circuits/experiment.js";
import type { Evolved } from "./evolution.js";

export function inspectionOf(
  study: ResolvedScattering,
  boundLevels: number[],
  warnings: readonly string[],
): ScatteringInspection {
  const { kinetic, channels } = study.collision;
  return {
    format: "fourier-moments/inspection",
    version: FORMAT_VERSION,
    packageVersion: PACKAGE_VERSION,
    study: study.written,
    warnings,
    energyUnit: study.energyUnit,
    collision: { model: study.model, kinetic, channels, boundLevels },
    groundEnergy: boundLevels[0],
  };
}

/** All of a plan but its budget, its resources and its reference. */
export function planRecordOf(
  inspection: ScatteringInspection,
  { request, collision, reference, trotter: options }: ResolvedScattering,
  evolved: readonly Evolved[],
  plainShots: readonly (readonly number[][])[],
  experiments: readonly (readonly Experiment[])[],
): Omit<ScatteringPlan, "budget"> {
  const packets = evolved.filter(({ trials }) => trials.planned.probe.kind === "packet").length;
  const probes = evolved.map(({ trials, error, errors, trotter }, p): ProbeRecord => {
    const hamiltonian = trotter?.grid.hamiltonian;
    return {
      name: p < packets ? `p${p + 1}` : `r${p + 1 - packets}`,
      error,
      qubits: hamiltonian && gridQubitsOf(hamiltonian),
      gridPoints: hamiltonian && 2 ** hamiltonian.gridQubits,
      order: trotter?.order,
      steps: trotter?.steps,
      layout: experiments[p][0]?.compiled.layout,
      ...trials,
      uncertainty: errors.map((evolution, k) => ({
        shots: experiments[p][k]?.effectiveShots ?? plainShots[p][k],
        lost: experiments[p][k]?.lost,
        evolution,
      })),
    };
  });
  const { order, steps } = leastBy(probes, (probe) => -(probe.steps ?? 0));
  const { energies, labEnergies, error, confidence } = request;
  const counted = experiments.flat().flatMap(({ shots }) => shots.map(sum));
  return {
    ...inspection,
    format: "fourier-moments/plan",
    target: { energies, labEnergies, error, confidence },
    qubits: options && largest(probes.map(({ qubits = 0 }) => qubits)),
    evolution: options ? { method: "trotter", order, steps, control: options.control } : { method: "exact" },
    plan: {
      sources: sum(probes.map(({ planned }) => planned.sources.length)),
      moments: sum(probes.map(({ planned }) => planned.sources.length * planned.probe.moments)),
      shots: options ? sum(counted) : PARTS.length * sum(plainShots.flat(2)),
    },
    probes,
    potentialTable: reference ? collision.table : undefined,
  };
}

/** The plan with each source's moments as estimated, and as many shots as their precision is worth. */
export const withEstimates = (
  planned: ScatteringPlan,
  estimates: readonly (readonly Estimate[])[],
): ScatteringMeasurement => ({
  ...planned,
  format: "fourier-moments/measurement",
  probes: planned.probes.map((probe, p) => ({
    ...probe,
    uncertainty: probe.uncertainty.map(({ evolution }, k) => {
      const { effectiveShots, lost } = estimates[p][k];
      return { evolution, shots: effectiveShots, lost };
    }),
  })),
  moments: estimates.map((sources) => sources.map(({ moments }) => moments)),
});
