import type { Lines } from "../numerics/tridiagonal.js";
import type { Series } from "./basis.js";
import type { Kernel } from "./kernel.js";

/** The curve of a known spectrum. */
export function smoothedLines(kernel: Kernel, { energy, weight }: Lines): Series {
  return {
    at(at) {
      let sum = 0;
      for (let k = 0; k < energy.length; k++) sum += weight[k] * kernel.value(at - energy[k]);
      return sum;
    },
    over: ([from, to]) =>
      energy.reduce(
        (sum, line, k) => sum + weight[k] * (kernel.areaBeyond(from - line) - kernel.areaBeyond(to - line)),
        0,
      ),
  };
}
