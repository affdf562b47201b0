// Windowed Fourier transforms of a series of moments, as coefficients on them. m₀ has none, since it is exact.
import { Complex } from "complex.js";
import { fallingStep } from "../../numerics/special.js";

/** δt W(nδt) exp(iEnδt), for n up to the time `stop`. */
function transform(energy: number, timeStep: number, stop: number, window: (time: number) => number): Complex[] {
  return Array.from({ length: Math.floor(stop / timeStep) + 1 }, (_, n) => {
    const [size, angle] = [n && timeStep * window(n * timeStep), energy * n * timeStep];
    return new Complex(size * Math.cos(angle), size * Math.sin(angle));
  });
}

/** W(t) = ½ erfc[(t − fall)/width], cut off at `stop`. */
export interface FallingWindow {
  readonly fall: number;
  readonly width: number;
  readonly stop: number;
}

/** ∫₀^∞ W(t) exp(iEt) m(t) dt */
export const oneSidedTransform = (energy: number, timeStep: number, { fall, width, stop }: FallingWindow): Complex[] =>
  transform(energy, timeStep, stop, (time) => fallingStep((time - fall) / width));

/** A Gaussian gate ends this many of its widths from its centre. */
export const GATE_REACH = 5.5;

/**
 * The amplitude at `time` of what the source has near the energy. For a pole z it is a constant times
 * exp(−i(z − energy) · time), and what is ΔE away is suppressed by exp(−(ΔE · width)²/2).
 */
export const gatedTransform = (energy: number, timeStep: number, time: number, width: number): Complex[] =>
  transform(energy, timeStep, time + GATE_REACH * width, (at) =>
    at < time - GATE_REACH * width ? 0 : Math.exp(-(((at - time) / width) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * width),
  );

/** E − iΓ/2, from the gated amplitudes at two times. E must be within π/interval of the gates' energy. */
export const poleBetween = (energy: number, early: Complex, late: Complex, interval: number): Complex =>
  late
    .div(early)
    .log()
    .mul(0, 1 / interval)
    .add(energy);

/** How far the logarithm of an amplitude can be off, if the amplitude is within `band`. */
export const logarithmBand = (amplitude: Complex, band: number): number =>
  band < amplitude.abs() ? -Math.log1p(-band / amplitude.abs()) : Number.POSITIVE_INFINITY;
