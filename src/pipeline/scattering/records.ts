// The stages' findings as the plain records that are stored.
import { gridQubitsOf } from "../../circuits/split-operator.js";
import type { BoundLevels } from "../../models/scattering/collision.js";
import type { Estimate } from "../../noise/estimate.js";
import { type Moments, PARTS } from "../../numerics/moments.js";
import type {
  ProbeRecord,
  ScatteringInspection,
  ScatteringMeasurement,
  ScatteringPlan,
  Trials,
} from "../../results/scattering.js";
import { FORMAT_VERSION } from "../../results/types.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import { largest, leastBy, sum } from "../../support/numbers.js";
import { PACKAGE_VERSION } from "../../support/version.js";
import type { Warned } from "../../warnings/warning.js";
import { countShots, describeLayout } from "../circuits/batches.js";
import type { Batch, NoisyMoments } from "../observable.js";
import type { ProbeDesign } from "./design.js";
import type { EvolvedProbe } from "./plan.js";
import { isPacket } from "./readings.js";

export function describeCollision(
  study: ResolvedScattering,
  { levels: boundLevels, channels: boundChannels }: BoundLevels,
  warned: Warned,
): ScatteringInspection {
  const { kinetic, channels, coulomb } = study.collision;
  return {
    format: "fourier-moments/inspection",
    version: FORMAT_VERSION,
    packageVersion: PACKAGE_VERSION,
    study: study.written,
    ...warned,
    energyUnit: study.energyUnit,
    collision: { model: study.model, kinetic, channels, coulomb, boundLevels, boundChannels },
    groundEnergy: boundLevels[0],
  };
}

/** `p1`, `p2`, … for the packets, which come first, and `r1`, … for the resonances. */
export function nameProbes(probes: readonly ProbeDesign[]): string[] {
  const packets = probes.filter(({ trials }) => isPacket(trials.planned)).length;
  return probes.map((_, p) => (p < packets ? `p${p + 1}` : `r${p + 1 - packets}`));
}

/** From a value for each source of each probe in turn. */
export function byProbe<T>(probes: readonly Pick<Trials, "planned">[], values: readonly T[]): T[][] {
  const rest = [...values];
  return probes.map(({ planned }) => rest.splice(0, planned.sources.length));
}

/** All of a plan but its budget, its resources and its reference. */
export function recordProbes(
  inspection: ScatteringInspection,
  { request, collision, reference, trotter: options }: ResolvedScattering,
  evolved: readonly EvolvedProbe[],
  batches: readonly Batch[],
): Omit<ScatteringPlan, "budget"> {
  const names = nameProbes(evolved);
  const sent = byProbe(
    evolved.map(({ trials }) => trials),
    batches,
  );
  const probes = evolved.map(({ trials, channel, error, errors, grid, evolution, steps }, p): ProbeRecord => {
    const hamiltonian = grid?.hamiltonian;
    return {
      name: names[p],
      channel,
      error,
      qubits: hamiltonian && gridQubitsOf(hamiltonian),
      gridPoints: hamiltonian && 2 ** hamiltonian.gridQubits,
      order: evolution.name.order,
      steps: steps || undefined,
      layout: describeLayout(sent[p][0]),
      ...trials,
      uncertainty: errors.map((evolution, k) => ({
        shots: sent[p][k].effectiveShots,
        lost: sent[p][k].lost,
        evolution,
      })),
    };
  });
  const { order, steps } = leastBy(probes, (probe) => -(probe.steps ?? 0));
  const { energies, labEnergies, angles, error, confidence } = request;
  return {
    ...inspection,
    format: "fourier-moments/plan",
    target: { energies, labEnergies, angles, error, confidence },
    qubits: options && largest(probes.map(({ qubits = 0 }) => qubits)),
    evolution: options ? { method: "trotter", order, steps, control: options.control } : { method: "exact" },
    plan: {
      sources: sum(probes.map(({ planned }) => planned.sources.length)),
      moments: sum(probes.map(({ planned }) => planned.sources.length * planned.probe.moments)),
      shots: countShots(batches),
    },
    probes,
    potentialTable: reference ? collision.table : undefined,
  };
}

/** Each source's moments as estimated, with as many shots as their precision is worth. */
export function joinProbes(
  { probes }: ScatteringPlan,
  estimates: readonly Estimate[],
  noisy?: NoisyMoments,
): Partial<ScatteringMeasurement> {
  const measured = byProbe(probes, estimates);
  // What the planned shots lose is lost in the bias too.
  const withoutLost = (moments: readonly Moments[]) =>
    byProbe(
      probes,
      moments.map((each, k) => {
        const [re, im] = PARTS.map((part) => each[part].map((value, n) => (noisy?.lost[k].includes(n) ? 0 : value)));
        return { re, im };
      }),
    );
  return {
    probes: probes.map((probe, p) => ({
      ...probe,
      uncertainty: probe.uncertainty.map(({ evolution }, k) => ({
        evolution,
        shots: measured[p][k].effectiveShots,
        lost: measured[p][k].lost,
      })),
    })),
    moments: measured.map((sources) => sources.map(({ moments }) => moments)),
    noise: noisy && {
      method: noisy.method,
      preparation: noisy.preparation,
      mitigation: noisy.mitigation,
      moments: { noiseless: byProbe(probes, noisy.noiseless), noisy: withoutLost(noisy.final) },
      jackknife: noisy.jackknife?.map(withoutLost),
      largestScale: noisy.largestScale,
    },
  };
}
