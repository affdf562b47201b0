import binomial from "@stdlib/random-base-binomial";
import type { Random } from "./random.js";

/** An exact binomial draw, at a cost that does not grow with `trials`. */
export function drawBinomial(trials: number, probability: number, random: Random): number {
  if (trials === 0 || probability <= 0) return 0;
  if (probability >= 1) return trials;
  return binomial.factory({ prng: random })(trials, probability);
}

/** The mean of `shots` outcomes ±1 whose expectation is `expectation`. */
export function sampleMean(expectation: number, shots: number, random: Random): number {
  return (2 * drawBinomial(shots, (1 + expectation) / 2, random)) / shots - 1;
}
