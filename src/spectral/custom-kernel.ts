// A program's own kernel. The bounds rest on its properties, so each is tried on a grid before it is used.

import { gaussPanels } from "../numerics/quadrature.js";
import { InputError } from "../support/errors.js";
import { evenlySpaced, formatNumber, logSpaced, sum } from "../support/numbers.js";
import type { Kernel } from "./kernel.js";

/** What a result keeps of it, at a resolution of 1. */
export interface KernelRecord {
  readonly name: string;
  readonly width: number;
  /** Its Fourier transform at 1/4, 1/2, 1, 2 and 4 over its width, which tells it from others of that name. */
  readonly damping: readonly number[];
}

export const describeKernel = (kernel: Kernel): KernelRecord => ({
  name: kernel.name,
  width: kernel.width,
  damping: [0.25, 0.5, 1, 2, 4].map((time) => kernel.damping(time / kernel.width)),
});

/** Between two of the kernel's functions that must agree. */
const AGREEMENT = 1e-7;
const ROUNDING = 1e-12;
/** The transform must fall to `FAINT` within `LONGEST` over the width, or exact curves cost too much. */
const [FAINT, LONGEST] = [1e-9, 1e4];

function demand(property: string, points: readonly number[], holds: (at: number, k: number) => boolean): void {
  const fault = points.find((at, k) => !holds(at, k));
  if (fault !== undefined) throw new InputError(`${property}, which fails at ${formatNumber(fault)}`);
}

function integrate(integrand: (at: number) => number, edges: readonly number[]): number {
  const { nodes, weights } = gaussPanels(edges, 8);
  return sum(nodes.map((at, k) => weights[k] * integrand(at)));
}

function checkShape(kernel: Kernel): void {
  const { width } = kernel;
  const offsets = [...evenlySpaced(0, 4 * width, 257), ...logSpaced(4.05 * width, 1e6 * width, 600)];
  const heights = offsets.map((at) => kernel.value(at));
  const [peak] = heights;
  const slack = ROUNDING * peak;
  const slope = (k: number) => (heights[k] - heights[k - 1]) / (offsets[k] - offsets[k - 1]);
  demand("value must be finite and not negative", offsets, (_, k) => Number.isFinite(heights[k]) && heights[k] >= 0);
  demand("value must be even", offsets, (at, k) => Math.abs(kernel.value(-at) - heights[k]) <= slack);
  demand("value must fall away from 0", offsets, (_, k) => k === 0 || heights[k] <= heights[k - 1] + slack);
  demand(
    "value must be convex beyond width",
    offsets,
    (_, k) => k < 2 || offsets[k - 2] < width || slope(k) >= slope(k - 1) - slack / width,
  );
  demand("value must be no steeper than its peak over width", offsets, (_, k) => k === 0 || -slope(k) <= peak / width);
  let area = 0;
  demand("value must have unit area, and areaBeyond be its integral", offsets, (at, k) => {
    if (k > 0) area += integrate((offset) => kernel.value(offset), [offsets[k - 1], at]);
    return Math.abs(0.5 - area - kernel.areaBeyond(at)) <= AGREEMENT;
  });
  demand(
    "tailBound must be at least areaBeyond",
    offsets,
    (at) => kernel.tailBound(at) >= kernel.areaBeyond(at) - ROUNDING,
  );
  demand("tailBound must fall to 0", offsets.slice(-1), (at) => kernel.tailBound(at) < 1e-3);
}

function checkTransform(kernel: Kernel): void {
  const { width } = kernel;
  demand("damping must have fallen to each level at its reach", [0.4, 1e-2, 1e-4, 1e-8, FAINT, 1e-12], (level) => {
    const time = kernel.reach(level);
    return time > 0 && Number.isFinite(time) && kernel.damping(time) <= level * (1 + 1e-6);
  });
  const end = kernel.reach(FAINT);
  demand(`reach must be at most ${LONGEST} / width`, [FAINT], () => end * width <= LONGEST);
  const even = evenlySpaced(0, end, 65 + Math.ceil(4 * end * width));
  const times = [0, ...logSpaced(1e-4 * even[1], even[1], 20), ...even.slice(2)];
  demand("damping must fall, and not be negative", times, (time, k) => {
    const level = kernel.damping(time);
    return level >= 0 && (k === 0 || level <= kernel.damping(times[k - 1]) * (1 + ROUNDING));
  });
  demand(
    "damping must be the Fourier transform of value",
    [0, 0.3, 0.7, 1, 1.6, 2.5, 4, 7].map((widths) => widths * width),
    (offset) =>
      Math.abs(
        integrate((time) => kernel.damping(time) * Math.cos(time * offset), times) / Math.PI - kernel.value(offset),
      ) <=
      AGREEMENT * kernel.value(0),
  );
  demand(
    "dampingTail must be at least the sum of damping, for each time step",
    logSpaced(end / 500, end / 2, 7),
    (step) => {
      let tail = 0;
      for (let moments = Math.ceil(end / step); moments >= 0; moments--) {
        tail += kernel.damping((moments + 1) * step);
        if (!(kernel.dampingTail(step, moments) >= tail * (1 - 1e-9))) return false;
      }
      return kernel.dampingTail(step, Math.ceil((2 * end) / step)) < 1e-3;
    },
  );
}

/** Refuses a kernel by the first property that it lacks. A grid cannot prove that it has them all. */
export function checkKernel(kernel: Kernel): void {
  checkShape(kernel);
  checkTransform(kernel);
}
