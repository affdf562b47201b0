import type { Warn } from "../../warnings/warning.js";

const SCALES = [1e-6, 1e6];

/** By bisection, to 2%. */
export function findLargestScale(meets: (scale: number) => boolean, warn: Warn): number {
  const rising = meets(1);
  let [known, next] = [1, rising ? 4 : 0.25];
  while (meets(next) === rising) {
    [known, next] = [next, rising ? 4 * next : next / 4];
    if (next > SCALES[0] && next < SCALES[1]) continue;
    warn(rising ? { code: "met-at-every-noise-scale", largest: known } : { code: "missed-at-every-noise-scale" });
    return rising ? known : 0;
  }
  let [good, bad] = rising ? [known, next] : [next, known];
  while (bad > 1.02 * good) {
    const middle = Math.sqrt(good * bad);
    if (meets(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
