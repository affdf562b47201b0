import { InputError, within } from "../support/errors.js";
import { compileExpression } from "../support/expression.js";
import { evenlySpaced } from "../support/numbers.js";
import type { Series } from "./basis.js";
import { type CurveContext, errorTerms } from "./budget.js";
import { kernelOf } from "./kernel.js";
import type { Interval } from "./prior.js";
import { panelRule } from "./quadrature.js";
import { type IntegralRequest, totalOf } from "./target.js";

export interface Integral {
  readonly name: string;
  readonly weight: string;
  readonly range: Interval;
  readonly value: number;
  /** A bound on the distance from the same integral of the exact curve, plus an estimate of the quadrature's error. */
  readonly error: number;
}

/** Integrals of the smoothed curve, such as sum rules (`E`) and the polarizability (`2/E`). */
export function integralsOf(
  requests: readonly IntegralRequest[],
  series: Series,
  { expansion, target, uncertainty, strength }: CurveContext,
): Integral[] {
  // Each integral is one weighted mean of the curve, so the union bound runs over the integrals.
  const band = totalOf(errorTerms(expansion, { ...target, points: requests.length }, uncertainty)) / target.scale;
  return requests.map(({ weight, name = weight, range = target.window }, index) =>
    within(`target.integrals[${index}]`, () => {
      const weightAt = compileExpression(weight, "E");
      const integrate = (panels: number) => {
        const edges = evenlySpaced(range[0], range[1], panels + 1);
        for (const edge of edges) weightAt(edge);
        const rule = panelRule(edges, 8);
        const weights = rule.energy.map((energy, k) => rule.weight[k] * weightAt(energy));
        const value = weights.reduce((sum, w, k) => sum + w * series.at(rule.energy[k]), 0);
        return { value, size: weights.reduce((sum, w) => sum + Math.abs(w), 0) };
      };
      const panels = Math.min(20_000, 64 + Math.ceil((range[1] - range[0]) / kernelOf(target).width));
      const [coarse, fine] = [integrate(panels), integrate(3 * panels + 1)];
      if (Math.abs(fine.size - coarse.size) > 0.01 * fine.size)
        throw new InputError(
          `the weight "${weight}" is singular in or next to [${range.join(", ")}]; give a range that avoids it`,
        );
      const error = band * fine.size + Math.abs(fine.value - coarse.value);
      return { name, weight, range, value: strength * fine.value, error: strength * error };
    }),
  );
}
