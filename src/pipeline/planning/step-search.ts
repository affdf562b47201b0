export interface Tried {
  readonly steps: number;
  /** The error over its share. */
  readonly ratio: number;
}

/** Errors often fall faster than the order promises, and two trials show how fast. */
export function observePower(order: number, before: Tried | undefined, last: Tried): number {
  const observed = before ? Math.log(before.ratio / last.ratio) / Math.log(last.steps / before.steps) : order;
  return Math.min(Math.max(order, observed || order), order + 1);
}

/**
 * Each trial predicts the steps needed from the error's power law, so the cheap early ones aim the costly
 * last. It stops within a tenth of the prediction. `enough` is what the proven bound asks for.
 */
export function fewestSteps<Trial extends Tried>(
  trial: (steps: number) => Trial,
  { order, stepMultiple, enough, first = 1 }: { order: number; stepMultiple: number; enough: number; first?: number },
): Trial {
  let passed: Trial | undefined;
  let failed: Trial | undefined;
  for (let steps = stepMultiple * Math.max(1, Math.ceil(Math.min(first, enough) / stepMultiple)); ; ) {
    const last = trial(steps);
    const power = observePower(order, failed, last);
    if (last.ratio <= 1 || steps >= enough) passed = last;
    else failed = last;
    const predicted = 1.02 * steps * last.ratio ** (1 / power);
    // A long extrapolation often just misses, which doubles the work; a trial at a fifth of the cost prevents that.
    const capped = Math.min(predicted > 12 * steps ? predicted / 5 : predicted, enough);
    steps = stepMultiple * Math.ceil(Math.max(capped, 1.05 * (failed?.steps ?? 0), 1) / stepMultiple);
    if (passed && steps > 0.9 * passed.steps) return passed;
  }
}
