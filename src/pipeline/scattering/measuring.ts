// What the circuits measure, with their shots and any noise.
import { sampleMoments } from "../../emulator/solvers/sampling.js";
import { estimate, type Readings } from "../../noise/estimate.js";
import { execute, sampleReadings } from "../../noise/execute.js";
import type { ScatteringMeasurement, ScatteringPlan } from "../../results/scattering.js";
import { bandOf, evaluate } from "../../spectral/scattering/linear-form.js";
import type { NoiseOptions } from "../../study/hardware.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import { remembered } from "../../support/memo.js";
import { largest } from "../../support/numbers.js";
import type { Resume, StagesSoFar } from "../../support/resume.js";
import { experimentOf } from "../circuits/experiment.js";
import type { Environment } from "../environment.js";
import { largestScale } from "../measuring/largest-scale.js";
import { meanOf, noiseMethodOf, warnOfLost } from "../measuring/noisy.js";
import type { Planned } from "./plan.js";
import { exactMomentsOf } from "./readings.js";
import { withEstimates } from "./records.js";

function noisyMeasurementOf(
  { record, probes, experiments, coverage }: Planned,
  { written, definition, hardware: { mitigation, processor }, shots: wanted, seed }: ResolvedScattering,
  options: NoiseOptions,
  env: Environment,
): ScatteringMeasurement {
  const all = experiments.flat();
  const study = env.fingerprint([written, definition, processor]);
  const { method, trajectories } = noiseMethodOf(largest(all.map(({ compiled }) => compiled.tests.qubits)), options);
  const runAt = remembered((scale: number) =>
    experiments.map((sources) =>
      sources.map((planned) => {
        const { compiled, plainShots, amplitudes } = planned;
        const source = all.indexOf(planned);
        const experiment = experimentOf(compiled, plainShots, {
          mitigation,
          scale,
          keepTotal: typeof wanted === "number",
        });
        const { emulated, hardware, verified, estimator, families, shots } = experiment;
        const idealStart = compiled.idealPreparation ? amplitudes : undefined;
        const moments = plainShots.length - 1;
        const task = `noisy circuits at scale ${Number(scale.toPrecision(3))}`;
        const batches = env.once(["noise", study, source, scale], (resume?: Resume<StagesSoFar>) =>
          execute(
            emulated,
            { ...hardware, verified, idealStart, trajectories, seed, source, moments, host: env.host },
            { resume, progress: (fraction) => env.progress?.(task, (source + fraction) / all.length) },
          ),
        );
        const from = (readings: Readings) => estimate(estimator, readings, shots);
        const readings = meanOf(batches);
        return {
          unlimited: from(readings),
          sampled: from(sampleReadings(readings, families, shots, seed, source)),
          jackknife: trajectories ? batches.map((_, k) => from(meanOf(batches.toSpliced(k, 1))).moments) : [],
        };
      }),
    ),
  );
  // What the steps and the noise are measured to do together, and the bound on the shots.
  const meetsTarget = (scale: number) =>
    runAt(scale).every((sources, p) => {
      const noisy = sources.map(({ unlimited }) => unlimited.moments);
      const known = sources.map(({ unlimited: { effectiveShots, lost } }) => ({
        shots: effectiveShots,
        lost,
        evolution: [],
      }));
      const exact = exactMomentsOf(probes[p].trials.planned);
      return probes[p].goals.every(
        ({ form, allowed }) =>
          evaluate(form, noisy).sub(evaluate(form, exact)).abs() + bandOf(form, known, coverage).shots <= allowed,
      );
    });

  const ran = runAt(options.scale);
  const each = <T>(of: (source: (typeof ran)[number][number]) => T) => ran.map((sources) => sources.map(of));
  for (const { sampled } of ran.flat()) warnOfLost(sampled, env.warn);
  const noise = {
    method,
    preparation: options.preparation ?? "noisy",
    mitigation,
    moments: { noiseless: probes.map(({ noiseless }) => noiseless), noisy: each(({ unlimited }) => unlimited.moments) },
    jackknife: trajectories ? ran[0][0].jackknife.map((_, k) => each(({ jackknife }) => jackknife[k])) : undefined,
    largestScale: options.findLargestScale ? largestScale(meetsTarget, env.warn) : undefined,
  };
  return {
    ...withEstimates(
      record,
      each(({ sampled }) => sampled),
    ),
    noise,
  };
}

function sampledMeasurementOf(record: ScatteringPlan, { probes }: Planned, seed: number): ScatteringMeasurement {
  const moments = record.probes.map(({ name, uncertainty }, p) =>
    probes[p].noiseless.map((exact, k) => sampleMoments(exact, uncertainty[k].shots, seed, `shots ${name} ${k}`)),
  );
  return { ...record, format: "fourier-moments/measurement", moments };
}

export const measurementOf = (planned: Planned, study: ResolvedScattering, env: Environment): ScatteringMeasurement =>
  study.hardware.noise
    ? noisyMeasurementOf(planned, study, study.hardware.noise, env)
    : sampledMeasurementOf(planned.record, planned, study.seed);
