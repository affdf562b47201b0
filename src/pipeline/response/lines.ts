// `target.lines`: what a measurement knows of its own errors, handed to the line fit.

import type { Moments } from "../../numerics/moments.js";
import type { Measurement, RunResult } from "../../results/types.js";
import { requireFourierBasis } from "../../spectral/design.js";
import { fitLines } from "../../spectral/line-fit/fit.js";
import type { Target } from "../../spectral/target.js";
import { formatNumber } from "../../support/numbers.js";
import { DEVICE_NOTE } from "../measuring/from-device.js";

const ABOUT_LINES = "target.lines:";

/** A later fit of the same moments replaces these. */
export const isAboutLines = (warning: string): boolean => warning.startsWith(ABOUT_LINES);

const difference = (a: Moments, b: Moments): Moments => ({
  re: a.re.map((value, n) => value - b.re[n]),
  im: a.im.map((value, n) => value - b.im[n]),
});

/** The result's keys for single lines, which are undefined unless the target asks for them. */
export function fitMeasuredLines(
  measurement: Omit<Measurement, "comparison">,
  { lines: wanted, window }: Target,
): Pick<RunResult, "lines" | "lineFit"> & { warnings: string[] } {
  if (!wanted) return { lines: undefined, lineFit: undefined, warnings: [] };
  const { moments, uncertainty, plan, strength, reference, noise, study, budget, warnings } = measurement;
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
  const notes = [
    lines.length === 0 &&
      "no line is resolved in the window; ask for a finer target.resolution or a smaller target.error",
    lineFit.misfit > 1 &&
      `the fit leaves more than the shots explain, so its errors are widened by a factor of ${formatNumber(lineFit.misfit, 3)}`,
    lineFit.ambiguous > 0 &&
      `${lineFit.ambiguous} of the lines may be images of strength one period away, and are left out; run with target.lines, or a shorter plan.timeStep`,
    budget.evolutionIs === "reserved" && "the errors leave out that of the evolution, since there is no Hamiltonian",
    warnings.includes(DEVICE_NOTE) &&
      "the errors leave out the device's noise, which takes weight from the lines and can split them",
  ];
  return { lines, lineFit, warnings: notes.flatMap((note) => (note ? [`${ABOUT_LINES} ${note}`] : [])) };
}
