// From a probe's moments to what it was sent for: elements of S, or a resonance's pole.
import { Complex } from "complex.js";
import type { Asymptotics } from "../../models/scattering/channels.js";
import { scatterOffSphere } from "../../models/scattering/charges.js";
import { amplitudeOf, type Packet, sourcesOf, windowOf } from "../../models/scattering/packets.js";
import type { Decay } from "../../models/scattering/well.js";
import type { Moments } from "../../numerics/moments.js";
import type { Systematics, Trial, Trials } from "../../results/scattering.js";
import { applied, evaluate, type Goal, type LinearForm } from "../../spectral/scattering/linear-form.js";
import { gatedTransform, oneSidedTransform, poleBetween } from "../../spectral/scattering/windows.js";
import { largest } from "../../support/numbers.js";

type Shift = -1 | 0 | 1;

/** S over the packet's channels, as forms on its sources' moments. The free correlation is in their constants. */
export function sMatrixForms(system: Asymptotics, { probe, sources }: Trial<Packet>, energy: number, shift: Shift = 0) {
  const amplitudes = probe.profiles.map((profile) => amplitudeOf(system, probe, profile, energy));
  const shares = sourcesOf(probe);
  const elementForm = (i: number, j: number): LinearForm => {
    const [a, b] = [probe.profiles[i].channel, probe.profiles[j].channel];
    const transform = oneSidedTransform(energy, probe.timeStep, windowOf(system, probe, energy, [a, b], shift));
    const factor = amplitudes[i].mul(amplitudes[j]).mul(-2 * Math.PI);
    let constant = a === b ? scatterOffSphere(system, a, energy) : Complex.ZERO;
    const coefficients = sources.map(({ strength, free }, k) => {
      const share = shares[k].shareIn(a, b).div(factor);
      if (share.isZero()) return [];
      if (free) constant = constant.sub(share.mul(applied(transform, free)));
      const scale = share.mul(strength);
      return transform.map((c) => c.mul(scale));
    });
    return { constant, coefficients };
  };
  const upper = amplitudes.map((_, i) => amplitudes.slice(i).map((_, k) => elementForm(i, i + k)));
  return upper.map((_, i) => upper.map((_, j) => upper[Math.min(i, j)][Math.abs(i - j)]));
}

/** The gated amplitudes at the two times. A shift takes the first or the second half of the interval. */
export function decayForms({ energy, timeStep, gateWidth, times }: Decay, shift: Shift = 0) {
  const middle = (times[0] + times[1]) / 2;
  const [early, late] = [shift > 0 ? middle : times[0], shift < 0 ? middle : times[1]];
  const forms = [early, late].map(
    (time): LinearForm => ({
      constant: Complex.ZERO,
      coefficients: [gatedTransform(energy, timeStep, time, gateWidth)],
    }),
  );
  return { forms, interval: late - early };
}

/** E − iΓ/2 */
export function readPole(decay: Decay, moments: readonly Moments[], shift: Shift = 0): Complex {
  const { forms, interval } = decayForms(decay, shift);
  return poleBetween(decay.energy, evaluate(forms[0], moments), evaluate(forms[1], moments), interval);
}

export const isPacket = (trial: Trial): trial is Trial<Packet> => trial.probe.kind === "packet";

export const exactMoments = ({ sources }: Trial): Moments[] => sources.map(({ exact }) => exact);

/** The forms that a probe is read through, and how far each may be off for its readings to be within `error`. */
export function listGoals(
  system: Asymptotics,
  trial: Trial,
  { energies, error }: { energies: readonly number[]; error: number },
): Goal[] {
  if (isPacket(trial))
    return energies.flatMap((energy) =>
      sMatrixForms(system, trial, energy).flatMap((row, i) => row.slice(i).map((form) => ({ form, allowed: error }))),
    );
  const { forms, interval } = decayForms(trial.probe as Decay);
  // Γ is off by twice the two logarithms' errors over the interval. The band will rest on the measured amplitudes.
  const relative = -Math.expm1((-error * interval) / 4);
  return forms.map((form) => ({
    form,
    allowed: (evaluate(form, exactMoments(trial)).abs() * relative) / (1 + relative),
  }));
}

/** What exact moments give: the elements of S at the energy, or twice the pole, whose errors are those of Γ. */
function readExactly(system: Asymptotics, trial: Trial, energy: number, shift: Shift = 0): Complex[] {
  const moments = exactMoments(trial);
  if (!isPacket(trial)) return [readPole(trial.probe as Decay, moments, shift).mul(2)];
  return sMatrixForms(system, trial, energy, shift).flatMap((row, i) =>
    row.slice(i).map((form) => evaluate(form, moments)),
  );
}

/** Estimates of what no band covers: how far the reading moves when the box, the window or the basis does. */
export function estimateSystematics(system: Asymptotics, trials: Trials, energy: number): Systematics {
  const read = (trial: Trial, shift?: Shift) => readExactly(system, trial, energy, shift);
  const distance = (one: Complex[], other: Complex[]) => largest(one.map((each, k) => each.sub(other[k]).abs()));
  const base = read(trials.otherBasis);
  return {
    box: distance(read(trials.longerBox), base),
    window: largest(([-1, 1] as const).map((shift) => distance(read(trials.otherBasis, shift), base))),
    basis: distance(read(trials.planned), base),
  };
}
