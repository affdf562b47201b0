// From the moments to S, what is read off it, and the resonances.
import type { Complex } from "complex.js";
import { wavenumberOf } from "../../models/scattering/channels.js";
import { crossSectionOf, eigenchannelsOf, phaseOf, unitarityDefectOf } from "../../models/scattering/observables.js";
import type { Decay } from "../../models/scattering/well.js";
import type {
  ProbeMoments,
  Resonance,
  Scattering,
  ScatteringMeasurement,
  ScatteringResult,
} from "../../results/scattering.js";
import { amendWarnings, listWarningCodes } from "../../results/warning-codes.js";
import { type ScatteringChanges, scatteringChangesSchema } from "../../study/catalog/collisions.js";
import { energiesOf, listAngles } from "../../study/scattering.js";
import { validate } from "../../study/schema/validate.js";
import { exceeds, largest, sum } from "../../support/numbers.js";
import { formatWarning, type Warn, type Warning, type WarningCode } from "../../warnings/warning.js";
import { readAngles } from "./angles.js";
import { boundElements, boundWidth, byCause, judged, listDecays } from "./budget.js";
import { estimateSystematics, readPole } from "./readings.js";
import { extendReference, measureDeviation, overChannels, overPairs } from "./reference.js";

const DEGREES = 180 / Math.PI;

/** What was said of an earlier target is said anew of this one. */
const VERDICTS: WarningCode[] = [
  "band-over-target",
  "systematic-over-target",
  "packets-unresolved",
  "last-wave-matters",
  "width-unresolved",
  "noise-moves-s",
  "potential-table-missing",
  "uncoded-verdict",
];

/** What noise does to some complex numbers with unlimited shots, and the standard error that trajectories leave on that. */
function noiseOn(noise: ScatteringMeasurement["noise"], read: (moments: ProbeMoments) => Complex[]) {
  if (!noise) return {};
  const [noisy, noiseless] = [noise.moments.noisy, noise.moments.noiseless].map(read);
  const samples = noise.jackknife?.map(read);
  const standardError = (all: Complex[][], k: number) =>
    Math.sqrt((1 - 1 / all.length) * sum(all.map((sample) => sample[k].sub(noisy[k]).abs() ** 2)));
  return {
    noiseBias: largest(noisy.map((each, k) => each.sub(noiseless[k]).abs())),
    trajectoryError: samples && largest(noisy.map((_, k) => standardError(samples, k))),
  };
}

function readResonances(measurement: ScatteringMeasurement, warn: Warn): Resonance[] {
  return listDecays(measurement).map((probe) => {
    const index = measurement.probes.indexOf(probe);
    const decay = probe.planned.probe as Decay;
    const pole = readPole(decay, measurement.moments[index]);
    const band = boundWidth(measurement, probe, measurement.moments[index]);
    const width = -2 * pole.im;
    if (!(band < width)) warn({ code: "width-unresolved", energy: decay.energy });
    return {
      energy: pole.re,
      width,
      ...(Number.isFinite(band) && { energyBand: band / 2, widthBand: band }),
      systematics: estimateSystematics(measurement.collision, probe, decay.energy),
      ...noiseOn(measurement.noise, (moments) => [readPole(decay, moments[index]).mul(2)]),
    };
  });
}

function readScattering(
  measurement: ScatteringMeasurement,
  elements: ReturnType<typeof boundElements>,
  warn: Warn,
): Scattering {
  const { collision, target, reference, noise } = measurement;
  const threeBody = collision.model !== "two-body";
  const points = elements.map(({ energy, read, band }) => {
    const s = read(measurement.moments);
    return { energy, band, s, ...eigenchannelsOf(s), ...noiseOn(noise, (moments) => read(moments).flat()) };
  });
  type Point = (typeof points)[number];
  const byChannel = (of: (point: Point, i: number) => number) =>
    points.map((point) => overChannels(collision, point.energy, (i) => of(point, i)));
  const byPair = (of: (point: Point, i: number, j: number, from: number) => number) =>
    points.map((point) => overPairs(collision, point.energy, (i, j, from) => of(point, i, j, from)));
  // The spectator's true distance is √3/2 of the coordinate y that its packet moves in.
  const momentumIn = (channel: number, energy: number) =>
    wavenumberOf(collision, channel, energy) * (threeBody ? 2 / Math.sqrt(3) : 1);
  return {
    energy: target.energies,
    labEnergy: target.labEnergies,
    re: byPair(({ s }, i, j) => s[i][j].re),
    im: byPair(({ s }, i, j) => s[i][j].im),
    band: points.map(({ band }) => band),
    phase: byChannel(({ s }, i) => phaseOf(s[i][i])),
    phaseBand: byChannel(({ s, band }, i) =>
      band < s[i][i].abs() ? (DEGREES * Math.asin(band / s[i][i].abs())) / 2 : 90,
    ),
    inelasticity: byChannel(({ s }, i) => s[i][i].abs()),
    eigenphase: byChannel(({ phases }, i) => phases[i]),
    mixing: byPair(({ mixing }, i, j) => mixing[i][j]),
    mixingAngle: points.map(({ mixing }) =>
      mixing.length === 2 && !target.angles ? DEGREES * Math.atan2(mixing[1][0], mixing[0][0]) : null,
    ),
    crossSection: byPair(({ s, energy }, i, j, a) =>
      crossSectionOf(s[i][j], i === j, collision.channels[a].l, momentumIn(a, energy)),
    ),
    breakupCrossSection: threeBody
      ? points.map(({ s, energy }) =>
          energy > 0 ? (Math.PI * (1 - s[0][0].abs() ** 2)) / momentumIn(0, energy) ** 2 : 0,
        )
      : undefined,
    systematics: byCause((cause) => elements.map(({ systematics }) => systematics[cause])),
    // Above breakup the elastic channel may lose flux, but still not gain any.
    unitarityDefect: points.map(({ s, energy }) =>
      threeBody && energy > 0 ? Math.max(0, s[0][0].abs() ** 2 - 1) : unitarityDefectOf(s),
    ),
    deviation: reference && points.map(({ s, energy }) => measureDeviation(collision, reference, energy, s)),
    noiseBias: noise && points.map(({ noiseBias = 0 }) => noiseBias),
    trajectoryError: noise?.jackknife && points.map(({ trajectoryError = 0 }) => trajectoryError),
    ...readAngles(measurement, elements, measurement.moments),
    boundLevels: collision.boundLevels,
    resonances: readResonances(measurement, warn),
  };
}

/** S and the resonances with their bands. `changes` may ask for other angles, and any other energies that the packets serve. */
export function reconstructScattering(
  given: ScatteringMeasurement,
  changes: ScatteringChanges = {},
  tell?: Warn,
): ScatteringResult {
  const { error, confidence, ...asked } = validate(scatteringChangesSchema, changes, ["scattering"]);
  const target = {
    ...given.target,
    ...((asked.energies || asked.labEnergies) && energiesOf(asked, given.collision)),
    ...(asked.angles && { angles: listAngles(asked.angles, given.collision, given.target.angles !== undefined) }),
    error: error ?? given.target.error,
    confidence: confidence ?? given.target.confidence,
  };
  const verdicts: Warning[] = [];
  const warn: Warn = (warning) => {
    verdicts.push(warning);
    tell?.(warning);
  };
  const elements = boundElements({ ...given, target });
  const reference = extendReference(given, target.energies, warn);
  // The largest tolerable noise was searched for with the target as it was.
  const isSame = JSON.stringify(target) === JSON.stringify(given.target);
  const noise = given.noise && { ...given.noise, largestScale: isSame ? given.noise.largestScale : undefined };
  const measurement = judged({ ...given, target, reference, noise }, warn, elements);
  const scattering = readScattering(measurement, elements, warn);
  const bias = largest(scattering.noiseBias ?? []);
  if (exceeds(bias, target.error)) warn({ code: "noise-moves-s", bias, error: target.error });
  return {
    ...measurement,
    budget: { ...measurement.budget, fromDevice: listWarningCodes(given).includes("device-noise") || undefined },
    format: "fourier-moments/result",
    // A plan without a reference keeps the warning that says why.
    ...amendWarnings(given, verdicts, given.reference ? [...VERDICTS, "no-direct-integration"] : VERDICTS),
    verdicts: verdicts.map(formatWarning),
    scattering,
  };
}
