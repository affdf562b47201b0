// Each source's Hadamard tests as they would run, and what they cost.
import { gridCircuits, mirroredAmplitudes } from "../../circuits/split-operator.js";
import { forecastSurvival } from "../../noise/execute.js";
import type { Resources } from "../../results/types.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import type { Warn } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { PARTS } from "../../support/moments.js";
import { formatNumber, largest, leastBy, sum } from "../../support/numbers.js";
import { compiledFor } from "../circuits/compiled.js";
import { type Experiment, experimentOf } from "../circuits/experiment.js";
import { resourcesOfTallies, talliesOf } from "../circuits/resources.js";
import type { Evolved } from "./evolution.js";

export interface SourceExperiment extends Experiment {
  /** What the preparation makes. */
  readonly amplitudes: Float64Array;
}

/** One for each of the probe's sources, or none where the evolution is exact. */
export function experimentsOf(
  { trotter, trials }: Evolved,
  plainShots: readonly (readonly number[])[],
  { hardware, shots, trotter: options }: ResolvedScattering,
  { prepares, warn }: { prepares: boolean; warn: Warn },
): SourceExperiment[] {
  if (!trotter || !options) return [];
  const { grid, order, steps } = trotter;
  const { timeStep, moments } = trials.planned.probe;
  const testsOf = gridCircuits(grid.hamiltonian, order, options.control, { timeStep, steps });
  const idealPreparation = hardware.noise?.preparation === "ideal";
  return grid.sources.map((source, k) => {
    const tests = prepares ? testsOf(source) : { ...testsOf(source), preparation: [] };
    const experiment = experimentOf(compiledFor(hardware, tests, { moments, idealPreparation }, warn), plainShots[k], {
      mitigation: hardware.mitigation,
      scale: hardware.noise?.scale ?? 1,
      keepTotal: typeof shots === "number",
    });
    return { ...experiment, amplitudes: mirroredAmplitudes(grid.hamiltonian, source) };
  });
}

/** With less than this share of the signal left, what is measured is noise. */
const LEAST_SIGNAL = 0.05;

/** By the forecast of what survives each circuit, weighted as the probe's readings weigh the moments. */
export function warnOfLostSignal({ goals }: Evolved, experiments: readonly Experiment[], warn: Warn): void {
  const survivals = experiments.map(({ emulated, hardware }) => remembered(forecastSurvival(emulated[0], hardware)));
  const shares = goals.map(({ form }) => {
    const weigh = (factor: (source: number, n: number) => number) =>
      sum(form.coefficients.flatMap((each, k) => each.map((c, n) => n && c.abs() * factor(k, n))));
    return weigh((k, n) => survivals[k](n)) / weigh(() => 1);
  });
  const left = leastBy(shares, (share) => share);
  if (left < LEAST_SIGNAL)
    warn(
      `the noise is forecast to leave next to no signal: ${formatNumber(left, 2)} of it, in the moments that are read; lower the error rates, or shorten the circuits with a larger scattering.error`,
    );
}

/** Of the error, what the synthesis of rotations from T gates may add. */
const SYNTHESIS_SHARE = 0.005;

/** Undefined where the evolution has no circuits. */
export function resourcesOf(
  probes: readonly Evolved[],
  byProbe: readonly (readonly Experiment[])[],
  { hardware, request: { error } }: ResolvedScattering,
  { prepares, warn }: { prepares: boolean; warn: Warn },
): Resources | undefined {
  const experiments = byProbe.flat();
  if (experiments.length === 0) return undefined;
  const tallies = experiments.map((experiment) => talliesOf(experiment));
  const [dearest] = leastBy(tallies, ([test]) => -test.costs(test.shots.length - 1).rotations);
  const longest = dearest.shots.length - 1;
  // No circuit costs more than the dearest source's at the same fraction of its last time.
  const sensitivities = probes.flatMap(({ goals, trials }) =>
    goals.map(({ form, allowed }) => {
      const series = new Array<number>(longest + 1).fill(0);
      for (const each of form.coefficients)
        for (const [n, c] of each.entries())
          series[Math.ceil((n * longest) / trials.planned.probe.moments)] += (c.abs() * error) / allowed;
      return series;
    }),
  );
  const [{ verified, compiled, hardware: machine }] = experiments;
  return resourcesOfTallies(
    tallies,
    {
      qubits: largest(experiments.map((each) => each.compiled.tests.qubits)),
      circuits: sum(tallies.flat().map(({ shots }) => shots.length - 1)),
      randomized: machine.twirled,
      includesPreparation: prepares,
      preparations: { perCircuit: verified ? 2 : 1, controlled: false },
      durations: compiled.durations,
      faultTolerance: hardware.faultTolerance,
      stakes: {
        sensitivities: leastBy(sensitivities, (series) => -sum(series.map((weight, n) => weight * n))),
        parts: PARTS.length,
        error,
        synthesis: SYNTHESIS_SHARE * error,
      },
    },
    warn,
  );
}
