import { fallingStep } from "../numerics/special.js";
import { InputError } from "../support/errors.js";

export const KERNELS = ["gaussian", "lorentzian"] as const;
/** `custom` is a program's own. */
export const KERNEL_NAMES = [...KERNELS, "custom"] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];

/** Under a symbol, a kernel's functions follow a target through its copies, and never into a file or another thread. */
export const CUSTOM_KERNEL = Symbol.for("fourier-moments.kernel");

export interface KernelChoice {
  readonly kernel: KernelName;
  /** At a resolution of 1. */
  readonly [CUSTOM_KERNEL]?: Kernel;
}

/** An even function of unit area that falls away from 0, is convex past `width`, and has a positive, falling Fourier transform. */
export interface Kernel {
  readonly name: string;
  /** The Gaussian's Λ, or the Lorentzian's half-width. No kernel is steeper than its peak over this. */
  readonly width: number;
  value(offset: number): number;
  /** The area on one side beyond `offset`. */
  areaBeyond(offset: number): number;
  /** An upper bound on `areaBeyond` for offsets from 0, precise far out in the tail. */
  tailBound(offset: number): number;
  /** The Fourier transform: gₙ is its value at nδt. */
  damping(time: number): number;
  /** Σ gₙ over n > moments, or an upper bound on it. */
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

const stretchKernel = (unit: Kernel, by: number): Kernel => ({
  name: "custom",
  width: by * unit.width,
  value: (offset) => unit.value(offset / by) / by,
  areaBeyond: (offset) => unit.areaBeyond(offset / by),
  tailBound: (offset) => unit.tailBound(offset / by),
  damping: (time) => unit.damping(time * by),
  dampingTail: (timeStep, moments) => unit.dampingTail(timeStep * by, moments),
  reach: (level) => unit.reach(level) / by,
});

export function kernelOf(target: KernelChoice & { resolution: number; tail: number }): Kernel {
  if (target.kernel === "gaussian") return gaussianKernel(target.resolution, target.tail);
  if (target.kernel === "lorentzian") return lorentzianKernel(target.resolution);
  const unit = target[CUSTOM_KERNEL];
  if (!unit)
    throw new InputError(
      "target.kernel: custom is a program's own kernel, which no file holds; give it again as the option `kernel`, or set target.kernel to gaussian or lorentzian",
    );
  return stretchKernel(unit, target.resolution);
}
