// ε_P: what the replicas at ν + kP can add inside a window (docs/method.md).

import { logSpaced } from "../support/numbers.js";
import type { Kernel } from "./kernel.js";
import type { Interval } from "./prior.js";
import type { Tails } from "./tails.js";

const SUMMED_REPLICAS = 8;
const WINDOW_CELLS = 16;
/** Levels for each kernel width next to a replica; they spread out geometrically from there. */
const LEVELS = 24;
const NEAR_LEVELS = Float64Array.from({ length: 256 }, (_, level) => Math.sinh(level / LEVELS));

/** A bound on Σ K(kP − offset) over k ≥ 1, for offsets from 0 to P. */
function oneSide(kernel: Kernel, period: number, offset: number): number {
  let sum = 0;
  for (let k = 1; k <= SUMMED_REPLICAS; k++) {
    const next = sum + kernel.value(k * period - offset);
    // The terms fall, so once one is lost in rounding, all are.
    if (next === sum) break;
    sum = next;
  }
  const last = SUMMED_REPLICAS * period - offset;
  // A falling function is below its mean over the period before; a convex one, over the period around.
  return sum + kernel.tailBound(last >= kernel.width ? last + period / 2 : last) / period;
}

/**
 * The most that the replicas add at any energy of the window, for a spectrum of unit weight.
 * Given `allowed`, it only tells whether that is kept: any value on the same side of it may come back.
 */
export function replicaBound(
  kernel: Kernel,
  period: number,
  [from, to]: Interval,
  tails: Tails,
  allowed?: number,
): number {
  const farthest = Math.min(period, Math.max(tails.range[1] - from, to - tails.range[0]));
  const floor = oneSide(kernel, period, 0);
  const distances = [farthest];
  const heights = [oneSide(kernel, period, farthest)];
  for (let level = 1; distances[level - 1] > 0 && heights[level - 1] !== floor; level++) {
    const widths = level < NEAR_LEVELS.length ? NEAR_LEVELS[level] : Math.sinh(level / LEVELS);
    distances.push(Math.max(0, farthest - kernel.width * widths));
    heights.push(oneSide(kernel, period, distances[level]));
  }
  /** Holds at every energy of the cells from `first` to before `end`. */
  const over = (first: number, end: number) => {
    const left = from + ((to - from) * first) / WINDOW_CELLS;
    const right = from + ((to - from) * end) / WINDOW_CELLS;
    let sum = 0;
    for (let k = 1; k < distances.length; k++) {
      const rise = heights[k - 1] - heights[k];
      if (sum + rise > sum) sum += rise * tails.outside(right - distances[k], left + distances[k]);
    }
    return sum + 2 * floor;
  };
  // The worst cell is nearly always at an end, and the others can then be cleared many at a time.
  let worst = Math.max(over(0, 1), over(WINDOW_CELLS - 1, WINDOW_CELLS));
  const search = (first: number, end: number) => {
    if (allowed !== undefined && worst > allowed) return;
    const bound = over(first, end);
    if (end - first === 1 || bound <= (allowed ?? worst)) worst = Math.max(worst, bound);
    else {
      search(first, (first + end) >> 1);
      search((first + end) >> 1, end);
    }
  };
  search(1, WINDOW_CELLS - 1);
  return worst;
}

/** The shortest period whose replica bound is at most `allowed`. */
export function shortestPeriod(
  kernel: Kernel,
  window: Interval,
  tails: Tails,
  allowed: number,
  bound = (period: number, over: Interval, most: number) => replicaBound(kernel, period, over, tails, most),
): number {
  const safe = (period: number) => bound(period, window, allowed) <= allowed;
  // The bracket does not depend on the moments, so knowing more of them never gives a longer period.
  let [low, high] = [0, kernel.width];
  while (!safe(high)) [low, high] = [high, 2 * high];
  while (high - low > Math.min(1e-5 * high, kernel.width / 100) && high - low > 1e-12 * high) {
    const middle = (low + high) / 2;
    if (safe(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The most area that the replicas add to the interval: that of the curve outside (to − P, from + P). */
export function replicaArea(kernel: Kernel, period: number, [from, to]: Interval, tails: Tails): number {
  if (to - from > period) return Math.ceil((to - from) / period);
  const areas = logSpaced(kernel.width / 4, period, 80).map(
    (margin) => tails.outside(to - period + margin, from + period - margin) + 2 * kernel.tailBound(margin),
  );
  return Math.min(1, ...areas);
}
