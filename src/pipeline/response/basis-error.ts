import type { BasisVariations } from "../../models/few-body/summary.js";
import type { RunResult } from "../../results/types.js";
import { kernelOf } from "../../spectral/kernel.js";
import { smoothedLines } from "../../spectral/lines.js";
import { energiesOf, type Target } from "../../spectral/target.js";
import { largest } from "../../support/numbers.js";

/**
 * How far poorer bases move the exact curve. The curves cross here and there, so each point takes the largest distance
 * within a resolution of it.
 */
export function estimateBasisError({ lines, varied }: BasisVariations, target: Target): RunResult["basisError"] {
  const kernel = kernelOf(target);
  const [own, ...others] = [lines, ...varied].map((each) => smoothedLines(kernel, each));
  const distance = (at: number) => largest(others.map((other) => Math.abs(other.at(at) - own.at(at))));
  const value = energiesOf(target).map((at) =>
    largest([-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1].map((step) => distance(at + step * target.resolution))),
  );
  return { value, largest: largest(value), errorIs: "estimated" };
}
