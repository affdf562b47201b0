import { fallingStep } from "../numerics/special.js";

export const KERNELS = ["gaussian", "lorentzian"] as const;
export type KernelName = (typeof KERNELS)[number];

/** An even function of unit area that falls away from 0, is convex past `width`, and has a positive Fourier transform. */
export interface Kernel {
  readonly name: KernelName;
  /** The Gaussian's Λ, or the Lorentzian's half-width. */
  readonly width: number;
  value(offset: number): number;
  /** The area on one side beyond `offset`. */
  areaBeyond(offset: number): number;
  /** An upper bound on `areaBeyond` for offsets from 0, precise far out in the tail. */
  tailBound(offset: number): number;
  /** The Fourier transform: gₙ is its value at nδt. */
  damping(time: number): number;
  /** Σ gₙ over n > moments. */
  dampingTail(timeStep: number, moments: number): number;
  /** The time at which the damping has fallen to `level`. */
  reach(level: number): number;
}

/** Terms of a tail sum that are found by multiplication before the next exponential. */
const BATCH = 64;

/** Most calls are far out, where the exponential is slow to find that it is 0. */
const bell = (x: number) => (x * x > 1500 ? 0 : Math.exp(-(x * x) / 2));

/** Λ = Δ/√(2 ln(1/Σ)), Eq. 18 of Hartse and Roggero. */
export function gaussianKernel(resolution: number, tail: number): Kernel {
  const width = resolution / Math.sqrt(2 * Math.log(1 / tail));
  const damping = (time: number) => bell(time * width);
  return {
    name: "gaussian",
    width,
    value: (offset) => bell(offset / width) / (Math.sqrt(2 * Math.PI) * width),
    areaBeyond: (offset) => fallingStep(offset / (Math.SQRT2 * width)),
    tailBound: (offset) => bell(offset / width) / 2,
    damping,
    dampingTail(timeStep, moments) {
      const rate = (timeStep * width) ** 2;
      let sum = 0;
      const fall = Math.exp(-rate);
      for (let n = moments + 1; ; n += BATCH) {
        let term = damping(n * timeStep);
        let ratio = Math.exp(-rate * (n + 0.5));
        // Successive ratios only fall, so a geometric series bounds all that is left.
        const rest = term / -Math.expm1(-rate * (n + 0.5));
        if (rest <= 1e-13 * sum || n > moments + 1e6) return sum + rest;
        for (let k = 0; k < BATCH; k++, term *= ratio, ratio *= fall) sum += term;
      }
    },
    reach: (level) => Math.sqrt(2 * Math.log(1 / level)) / width,
  };
}

export function lorentzianKernel(width: number): Kernel {
  const areaBeyond = (offset: number) => Math.atan2(width, offset) / Math.PI;
  return {
    name: "lorentzian",
    width,
    value: (offset) => width / (Math.PI * (offset * offset + width * width)),
    areaBeyond,
    tailBound: areaBeyond,
    damping: (time) => Math.exp(-width * time),
    dampingTail: (timeStep, moments) => Math.exp(-width * timeStep * (moments + 1)) / -Math.expm1(-width * timeStep),
    reach: (level) => Math.log(1 / level) / width,
  };
}

export const kernelOf = (target: { kernel: KernelName; resolution: number; tail: number }): Kernel =>
  target.kernel === "gaussian" ? gaussianKernel(target.resolution, target.tail) : lorentzianKernel(target.resolution);
