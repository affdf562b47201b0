import type { Lines } from "../support/tridiagonal.js";
import type { Series } from "./basis.js";
import type { Kernel } from "./kernel.js";

/** The curve of a known spectrum. */
export function smoothedLines(kernel: Kernel, { energy, weight }: Lines): Series {
  const total = (shape: (line: number) => number) => energy.reduce((sum, line, k) => sum + weight[k] * shape(line), 0);
  return {
    at: (at) => total((line) => kernel.value(at - line)),
    over: ([from, to]) => total((line) => kernel.areaBeyond(from - line) - kernel.areaBeyond(to - line)),
  };
}
