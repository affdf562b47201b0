import type { Moments } from "../numerics/moments.js";
import { gaussPanels } from "../numerics/quadrature.js";
import { InputError, within } from "../support/errors.js";
import { compileExpression } from "../support/expression.js";
import { evenlySpaced, largest, sum } from "../support/numbers.js";
import type { Uncertain } from "../support/uncertain.js";
import type { Series } from "./basis.js";
import type { CurveContext } from "./budget.js";
import { areaBound, errorOf, pointwiseBound } from "./functional.js";
import { kernelOf } from "./kernel.js";
import type { Interval } from "./prior.js";
import { type IntegralRequest, type Target, totalOf, unionOf, wholeSpectrum } from "./target.js";

/**
 * Of the smoothed curve, not of the lines: the two agree for the weights 1 and E over the whole spectrum. The error is a
 * bound on the distance from the same integral of the exact curve, plus an estimate of the quadrature's error.
 */
export interface Integral extends Uncertain {
  readonly name: string;
  readonly weight: string;
  readonly range: Interval;
}

/** Integrals of the smoothed curve, such as sum rules (`E`) and the polarizability (`2/E`). Their bounds hold at once. */
export function integralsOf(
  requests: readonly IntegralRequest[],
  moments: Moments,
  { expansion, target, uncertainty, strength }: CurveContext,
): Integral[] {
  const union = unionOf(target, requests.length);
  return requests.map(({ weight, name = weight, range = target.window }, index) =>
    within(`target.integrals[${index}]`, () => {
      const weightAt = compileExpression(weight, "E");
      const sample = (panels: number) => {
        const edges = evenlySpaced(range[0], range[1], panels + 1);
        const { nodes: energy, weights: lengths } = gaussPanels(edges, 8);
        const heights = energy.map((at) => weightAt(at));
        const rule = { energy, weight: heights.map((height, k) => height * lengths[k]) };
        const peak = largest([...heights, ...edges.map((edge) => weightAt(edge))].map(Math.abs));
        return { rule, peak, size: sum(rule.weight.map(Math.abs)) };
      };
      const panels = Math.min(20_000, 64 + Math.ceil((range[1] - range[0]) / kernelOf(target).width));
      const [coarse, fine] = [sample(panels), sample(3 * panels + 1)];
      if (Math.abs(fine.size - coarse.size) > 0.01 * fine.size)
        throw new InputError(
          `the weight "${weight}" is singular in or next to [${range.join(", ")}]; give a range that avoids it`,
        );

      const functional = expansion.quadrature(fine.rule, range);
      const period = Math.min(functional.period, fine.peak * expansion.replicaArea(range));
      const { weight: lost = 0, height = 0 } = expansion.leftOut ?? {};
      const truncation = functional.truncation + Math.min(fine.peak * lost, fine.size * height);
      const value = functional.value(moments);
      const quadratureError = Math.abs(value - expansion.quadrature(coarse.rule, range).value(moments));
      const error = totalOf(errorOf({ ...functional, period, truncation }, uncertainty, union)) + quadratureError;
      return { name, weight, range, value: strength * value, error: strength * error, errorIs: "estimated" };
    }),
  );
}

/** The largest |weight| that the curve of a line in the range meets, on a grid; undefined if the weight is singular there. */
export function largestWeight(weight: string, range: Interval, target: Target): number | undefined {
  const weightAt = compileExpression(weight, "E");
  const [from, to] = wholeSpectrum(kernelOf(target), range);
  try {
    return largest(
      [...evenlySpaced(from, to, 4001), ...(from * to < 0 ? [0] : [])].map((at) => Math.abs(weightAt(at))),
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The area of the smoothed curve outside the window, and a bound on its error that takes `uncertainty` as given. */
export function strengthOutside(series: Series, { expansion, target, uncertainty, strength }: CurveContext): Uncertain {
  const { window, confidence } = target;
  const bound = areaBound(expansion, window, pointwiseBound(expansion, window));
  const lost = expansion.leftOut?.weight ?? 0;
  return {
    value: strength * Math.max(0, Math.min(1, 1 - series.over(window))),
    error: strength * (lost + Math.min(1, totalOf(errorOf(bound, uncertainty, { quantities: 1, confidence })))),
    errorIs: "proven",
  };
}
