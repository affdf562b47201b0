import { sampleMean } from "../numerics/binomial.js";
import type { Moments, Part } from "../numerics/moments.js";
import { randomStream } from "../support/random.js";

/** What `shots[n]` runs of each circuit would measure. A circuit without shots is read exactly. */
export function sampleMoments(moments: Moments, shots: readonly number[], seed: number, purpose = "shots"): Moments {
  const sample = (part: Part) =>
    moments[part].map((value, n) =>
      shots[n] > 0 ? sampleMean(value, shots[n], randomStream(seed, purpose, `${n}${part}`)) : value,
    );
  return { re: sample("re"), im: sample("im") };
}
