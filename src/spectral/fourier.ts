import { type Moments, momentsOfLines, PARTS } from "../numerics/moments.js";
import type { Lines } from "../numerics/tridiagonal.js";
import { LIMITS } from "../support/limits.js";
import { smallestInteger, sum } from "../support/numbers.js";
import { counter } from "../support/progress.js";
import type { Expansion } from "./basis.js";
import type { Kernel } from "./kernel.js";
import { totalWeightOf } from "./mixture.js";
import { replicaArea, replicaBound } from "./replicas.js";
import type { Tails } from "./tails.js";

const truncation = (kernel: Kernel, timeStep: number, moments: number) =>
  (timeStep / Math.PI) * kernel.dampingTail(timeStep, moments);

/** The least N whose truncation error is at most `allowed`, or Infinity past the limit. */
export function fewestFourierMoments(kernel: Kernel, timeStep: number, allowed: number): number {
  // Sums from far too small an N are long, and the integral below them already rules them out.
  const hopeless = (n: number) => (timeStep * n * kernel.damping(2 * n * timeStep)) / Math.PI > allowed;
  return smallestInteger((n) => !hopeless(n) && truncation(kernel, timeStep, n) <= allowed, LIMITS.moments);
}

/** ⟨exp(−inδtH)⟩ of a spectrum of unit weight, for n = 0…moments. */
export function fourierMomentsOf({ energy, weight }: Lines, timeStep: number, moments: number): Moments {
  // Each phase factor is the product of a coarse and a fine one, so few are computed and no rounding piles up.
  const span = Math.ceil(Math.sqrt(moments + 1));
  const [re, im] = [new Float64Array(moments + 1), new Float64Array(moments + 1)];
  const [cos, sin] = [new Float64Array(span), new Float64Array(span)];
  const count = counter("exact moments", energy.length, 8);
  energy.forEach((at, k) => {
    count(k + 1);
    for (let n = 0; n < span; n++) {
      cos[n] = Math.cos(-n * timeStep * at);
      sin[n] = Math.sin(-n * timeStep * at);
    }
    for (let first = 0; first <= moments; first += span) {
      const a = weight[k] * Math.cos(-first * timeStep * at);
      const b = weight[k] * Math.sin(-first * timeStep * at);
      for (let n = 0; n < span && first + n <= moments; n++) {
        re[first + n] += a * cos[n] - b * sin[n];
        im[first + n] += a * sin[n] + b * cos[n];
      }
    }
  });
  [re[0], im[0]] = [totalWeightOf(weight), 0];
  return { re: [...re], im: [...im] };
}

/** Φ(ν) = (1/P)[1 + 2 Σ gₙ Re(exp(+inδtν) mₙ)]. Eq. 20 of Hartse and Roggero prints the opposite sign. */
export function fourierExpansion(kernel: Kernel, tails: Tails, timeStep: number, moments: number): Expansion {
  const period = (2 * Math.PI) / timeStep;
  const weights = new Array<number>(moments + 1).fill(0);
  for (let n = 1; n <= moments; n++) weights[n] = (2 * kernel.damping(n * timeStep)) / period;
  /** Re Σ cₙ exp(inδtν), by Horner's rule. */
  const polynomial = (re: readonly number[], im: readonly number[], energy: number) => {
    const [cos, sin] = [Math.cos(timeStep * energy), Math.sin(timeStep * energy)];
    let a = 0;
    let b = 0;
    for (let n = moments; n >= 0; n--) {
      const turned = a * cos - b * sin + re[n];
      b = a * sin + b * cos + im[n];
      a = turned;
    }
    return a;
  };
  return {
    moments,
    parts: PARTS,
    sensitivities: () => weights,
    integralSensitivities: ([from, to]) =>
      weights.map(
        (weight, n) => n && (2 * weight * Math.abs(Math.sin((n * timeStep * (to - from)) / 2))) / (n * timeStep),
      ),
    quadrature(rule, interval) {
      // The coefficients go on past N, so that most of the truncation is bounded by their own sizes too.
      const last = Math.max(moments, Math.min(3 * moments + 32, Math.ceil(kernel.reach(1e-12) / timeStep)));
      const { re, im } = momentsOfLines(rule, -timeStep, last);
      const sizes = re.map((part, n) => n && (2 * kernel.damping(n * timeStep) * Math.hypot(part, im[n])) / period);
      const size = sum(rule.weight.map(Math.abs));
      return {
        sensitivities: sizes.slice(0, moments + 1),
        period: size * replicaBound(kernel, period, interval, tails),
        truncation: sum(sizes.slice(moments + 1)) + size * truncation(kernel, timeStep, last),
        value: (measured) =>
          re[0] / period + sum(weights.map((weight, n) => weight * (re[n] * measured.re[n] - im[n] * measured.im[n]))),
      };
    },
    replicaArea: (interval) => replicaArea(kernel, period, interval, tails),
    replicaError: (window) => replicaBound(kernel, period, window, tails),
    truncationError: () => truncation(kernel, timeStep, moments),
    series(measured) {
      const re = weights.map((weight, n) => weight * measured.re[n]);
      const im = weights.map((weight, n) => weight * measured.im[n]);
      const primitiveRe = im.map((value, n) => n && value / (n * timeStep));
      const primitiveIm = re.map((value, n) => n && -value / (n * timeStep));
      const primitive = (energy: number) =>
        (measured.re[0] * energy) / period + polynomial(primitiveRe, primitiveIm, energy);
      return {
        at: (energy) => measured.re[0] / period + polynomial(re, im, energy),
        over: ([from, to]) => primitive(to) - primitive(from),
      };
    },
    exactMoments: (lines) => fourierMomentsOf(lines, timeStep, moments),
  };
}
