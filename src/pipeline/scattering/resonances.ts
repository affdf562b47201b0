// Designs the measurement of a narrow resonance: a source in the well, and when to read its decay.
import { lowestThreshold } from "../../models/scattering/channels.js";
import type { Collision } from "../../models/scattering/collision.js";
import type { TwoBody } from "../../models/scattering/radial-matrix.js";
import { type Decay, noResonance, type WellSource, wellSourceOf } from "../../models/scattering/well.js";
import type { Lines } from "../../numerics/tridiagonal.js";
import { evaluate } from "../../spectral/scattering/linear-form.js";
import { GATE_REACH } from "../../spectral/scattering/windows.js";
import type { ResonanceRequest } from "../../study/scattering.js";
import { type ProbeDesign, settled, tryProbe } from "./design.js";
import { decayForms, estimateSystematics, exactMoments, readPole } from "./readings.js";

/** The gates' width, times the distance to the nearest threshold. */
const SELECTIVITY = 6;
/** Between the two gates, in their widths. */
const INTERVAL = 20;
/** With less than this left at the first gate, the source has decayed before it could be told from the rest. */
const LEAST_AMPLITUDE = 2e-3;

/** The energy above which the source has next to no weight. */
function findCeiling({ energy, weight }: Lines): number {
  let k = weight.length - 1;
  for (let tail = weight[k]; tail < 1e-8; tail += weight[k]) k--;
  return energy[k];
}

/** For a pole at `energy` that is at most `width` wide. */
function scheduleDecay(
  system: TwoBody,
  source: WellSource,
  { between, energy, width, band }: { between: Decay["between"]; energy: number; width: number; band: number },
  stretch: number,
): Decay {
  const gap = Math.min(...system.channels.map(({ threshold }) => Math.abs(energy - threshold)));
  const excess = energy - lowestThreshold(system);
  const speed = 2 * Math.sqrt(system.kinetic * excess);
  const gateWidth = (stretch * SELECTIVITY) / Math.max(gap, 0.05 * excess);
  const early = GATE_REACH * gateWidth + source.radius / speed;
  const late = early + Math.min(INTERVAL * gateWidth, Math.max(3 / width, gateWidth));
  const stop = late + GATE_REACH * gateWidth;
  // What the gates pass is up to a third faster than the resonance's own wave, and must not be back from the wall.
  const length = source.radius + (1.3 * speed * stop) / 2;
  const timeStep = (2 * Math.PI) / (band + GATE_REACH / gateWidth);
  return {
    kind: "decay",
    between,
    energy,
    length,
    gateWidth,
    times: [early, late],
    timeStep,
    moments: Math.floor(stop / timeStep),
  };
}

/** The default error on the energy and the width is `relativeError` times the width. */
export function designResonance(
  collision: Collision,
  system: TwoBody,
  { between, error: given, channel }: ResonanceRequest,
  relativeError: number,
): ProbeDesign {
  const source = wellSourceOf(system, between);
  const waves = [{ name: "well", wave: source.wave }];
  const top = 2 * between[1] - lowestThreshold(system);
  const unsampled = { timeStep: 0, moments: 0 };
  const [{ lines }] = collision.spectra(
    { length: 2 * source.radius, energy: top, fineness: 1.2 },
    [source.wave],
    unsampled,
  ).full;
  // Bound levels never decay, so not even a trace of one may fold onto the resonance.
  const band = Math.max(
    findCeiling(lines) - between[0],
    between[1] - Math.min(lines.energy[0], lowestThreshold(system)),
  );
  const trialOfDecay = (decay: Decay, fineness: number) =>
    tryProbe(collision, decay, waves, { length: decay.length, energy: top, fineness });

  const scout = trialOfDecay(scheduleDecay(system, source, { between, energy: source.energy, width: 0, band }, 1), 1);
  const [early] = scout.probe.times;
  // Gates close together leave no doubt about whole turns of the phase.
  let near: Decay = { ...scout.probe, times: [early, early + scout.probe.gateWidth] };
  for (let round = 0; round < 3; round++) near = { ...near, energy: readPole(near, exactMoments(scout)).re };
  const width = Math.abs(2 * readPole(near, exactMoments(scout)).im);
  const amplitude = evaluate(decayForms(near).forms[0], exactMoments(scout)).abs();
  if (!(near.energy > between[0] && near.energy < between[1] && amplitude > LEAST_AMPLITUDE))
    throw noResonance(between);

  const { energy } = near;
  const goal = { energies: [energy], error: given ?? Math.max(relativeError * width, 1e-10 * (top - energy)) };
  const trials = settled(
    collision,
    (stretch, fineness) =>
      trialOfDecay(scheduleDecay(system, source, { between, energy, width, band }, stretch), fineness),
    goal,
    { mayStretch: true, mayRefine: true },
  );
  if (!(estimateSystematics(collision, trials, energy).window < Math.max(goal.error, 0.1 * width)))
    throw noResonance(between);
  return { ...goal, collision, channel, trials, waves, top };
}
