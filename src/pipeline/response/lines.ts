// `target.lines`: what a measurement knows of its own errors, handed to the line fit.

import type { Moments } from "../../numerics/moments.js";
import type { Measurement, RunResult } from "../../results/types.js";
import { listWarningCodes } from "../../results/warning-codes.js";
import { requireFourierBasis } from "../../spectral/design.js";
import { fitLines } from "../../spectral/line-fit/fit.js";
import type { Target } from "../../spectral/target.js";
import type { Warning } from "../../warnings/warning.js";

const difference = (a: Moments, b: Moments): Moments => ({
  re: a.re.map((value, n) => value - b.re[n]),
  im: a.im.map((value, n) => value - b.im[n]),
});

/** The result's keys for single lines, which are undefined unless the target asks for them. */
export function fitMeasuredLines(
  measurement: Omit<Measurement, "comparison">,
  { lines: wanted, window }: Target,
): Pick<RunResult, "lines" | "lineFit"> & { warnings: Warning[] } {
  if (!wanted) return { lines: undefined, lineFit: undefined, warnings: [] };
  const { moments, uncertainty, plan, strength, reference, noise, study, budget } = measurement;
  requireFourierBasis(plan.basis);
  const measured = reference && budget.evolutionIs === "measured";
  const { lines, lineFit } = fitLines(moments, {
    uncertainty,
    timeStep: plan.timeStep,
    window,
    knowledge: measurement,
    strength,
    binomial: !study.mitigation?.length,
    evolutionError: measured ? difference(reference.evolved, reference.moments) : undefined,
    noiseError: noise && difference(noise.moments.mitigated ?? noise.moments.noisy, noise.moments.noiseless),
  });
  const warnings: Warning[] = [];
  if (lines.length === 0) warnings.push({ code: "no-lines" });
  if (lineFit.misfit > 1) warnings.push({ code: "lines-misfit", misfit: lineFit.misfit });
  if (lineFit.ambiguous > 0) warnings.push({ code: "lines-ambiguous", count: lineFit.ambiguous });
  if (budget.evolutionIs === "reserved") warnings.push({ code: "lines-without-evolution-error" });
  if (listWarningCodes(measurement).includes("device-noise")) warnings.push({ code: "lines-without-device-noise" });
  return { lines, lineFit, warnings };
}
