// What a spectrum's left-out strength does to its curve. It counts as truncation.

import { kernelOf } from "./kernel.js";
import { DEFAULT_ERROR, type TargetWish } from "./target.js";

/** In 1/energy: no line adds more to the curve than its weight times the kernel's peak. */
export const leftOutError = (leftOut: number, target: Parameters<typeof kernelOf>[0]): number =>
  leftOut * kernelOf(target).value(0);

const SHARE_OF_ERROR = 0.01;
const SHARE_OF_TRUNCATION = 0.25;
/** However coarse the curve, its strength and its bins should be good. */
const MOST_LEFT_OUT = 1e-3;

/** How much may be left out, from what the target says before the spectrum is known. */
export function leftOutAllowedBy(wish: TargetWish): number {
  const { kernel = "gaussian", tail = 0.01, error = DEFAULT_ERROR, budget, window } = wish;
  const resolution = wish.resolution ?? (window ? (window[1] - window[0]) / 30 : (wish.scale ?? 1));
  const allowed = budget ? SHARE_OF_TRUNCATION * budget.truncation : SHARE_OF_ERROR * error;
  return Math.min(
    MOST_LEFT_OUT,
    allowed / ((wish.scale ?? resolution) * leftOutError(1, { ...wish, kernel, resolution, tail })),
  );
}
