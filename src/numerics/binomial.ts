import type { Random } from "../support/random.js";

/** Below this mean, counting up from 0 is quick. From it on, the envelope's corners lie well inside 0…trials. */
const SMALL_MEAN = 10;

/**
 * A binomial draw, at a cost that does not grow with `trials`. Nothing is approximated but by rounding, which acts
 * like a change in the last digit of `probability`. A probability outside [0, 1] counts as the nearer end.
 */
export function drawBinomial(trials: number, probability: number, random: Random): number {
  if (trials === 0 || probability <= 0) return 0;
  if (probability >= 1) return trials;
  if (!Number.isInteger(trials) || trials < 0 || Number.isNaN(probability))
    throw new RangeError(`no binomial distribution has ${trials} trials of probability ${probability}`);
  if (probability > 0.5) return trials - drawBinomial(trials, 1 - probability, random);
  return (trials * probability < SMALL_MEAN ? byInversion : byRejection)(trials, probability, random);
}

/** The mean of `shots` outcomes ±1 whose expectation is `expectation`. */
export function sampleMean(expectation: number, shots: number, random: Random): number {
  return (2 * drawBinomial(shots, (1 + expectation) / 2, random)) / shots - 1;
}

function byInversion(n: number, p: number, random: Random): number {
  // The weights may add up to a rounding error less than 1; a draw in that gap is repeated.
  for (;;) {
    let rest = random();
    let weight = Math.exp(n * Math.log1p(-p));
    for (let k = 0; weight > 0; k++) {
      if (rest < weight) return k;
      rest -= weight;
      weight *= ((n - k) * p) / ((k + 1) * (1 - p));
    }
  }
}

/**
 * The log of the weights is concave. So it lies below its value at the mode, and beyond mode ± reach also below the
 * chord from the mode through that point: an envelope with a flat top and two geometric tails.
 */
function byRejection(n: number, p: number, random: Random): number {
  const mode = Math.floor((n + 1) * p);
  const reach = Math.ceil(Math.sqrt(2 * n * p * (1 - p)));
  const peak = logWeight(n, p, mode, 0);
  const tail = (side: number) => {
    const slope = (peak - logWeight(n, p, mode, side * reach)) / reach;
    return { side, slope, area: Math.exp(-slope * reach) / Math.expm1(slope) };
  };
  const [below, above, top] = [tail(-1), tail(1), 2 * reach + 1];
  for (;;) {
    const place = random() * (top + below.area + above.area);
    let offset = Math.floor(place) - reach;
    let logEnvelope = peak;
    if (place >= top) {
      const { side, slope } = place < top + below.area ? below : above;
      const distance = reach + 1 + Math.floor(-Math.log1p(-random()) / slope);
      offset = side * distance;
      logEnvelope -= slope * distance;
    }
    if (offset < -mode || offset > n - mode) continue;
    if (random() < Math.exp(logWeight(n, p, mode, offset) - logEnvelope)) return mode + offset;
  }
}

/**
 * ln P(mode + offset), up to a constant. Stirling's formula for k! = Γ(k + 1) is written about the mean, so that
 * terms of the size n ln n cancel on paper and not in floating point.
 */
function logWeight(n: number, p: number, mode: number, offset: number): number {
  const [hits, misses] = [mode + offset + 1, n - mode - offset + 1];
  const excess = mode - (n + 2) * p + offset + 1;
  return (
    Math.log(hits * misses) / 2 -
    (deviance((n + 2) * p, excess) + deviance((n + 2) * (1 - p), -excess)) -
    (stirlingRemainder(hits) + stirlingRemainder(misses))
  );
}

/** x ln(x/mean) − excess at x = mean + excess. Near the mean, the series of artanh avoids the cancellation. */
function deviance(mean: number, excess: number): number {
  const ratio = excess / (2 * mean + excess);
  if (Math.abs(ratio) > 0.1) return (mean + excess) * Math.log1p(excess / mean) - excess;
  let series = 0;
  for (let odd = 17; odd > 1; odd -= 2) series = (series + 1 / odd) * ratio * ratio;
  return ratio * (excess + 2 * (mean + excess) * series);
}

/** ln Γ(x) − ((x − 1/2) ln x − x + ln √(2π)), for x ≥ 1. */
function stirlingRemainder(x: number): number {
  if (x < 16) return stirlingRemainder(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  const square = x * x;
  return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - 1 / 1188 / square) / square) / square) / square) / x;
}
