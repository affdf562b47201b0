// A complex number that is linear in the moments of several sources, and its band from its own coefficients.
import { Complex } from "complex.js";
import type { Moments } from "../../numerics/moments.js";
import { largest, sum } from "../../support/numbers.js";
import { errorOf, type Uncertainty } from "../functional.js";

/** constant + Σ over sources and n of cₙmₙ. A source that takes no part has no coefficients. */
export interface LinearForm {
  readonly constant: Complex;
  readonly coefficients: readonly (readonly Complex[])[];
}

/** So many forms are to be within their bands at once, with this probability. */
export interface Coverage {
  readonly quantities: number;
  readonly confidence: number;
}

export interface Band {
  readonly evolution: number;
  readonly shots: number;
}

export function applied(coefficients: readonly Complex[], { re, im }: Moments): Complex {
  let [x, y] = [0, 0];
  coefficients.forEach((c, n) => {
    x += c.re * re[n] - c.im * im[n];
    y += c.re * im[n] + c.im * re[n];
  });
  return new Complex(x, y);
}

export const evaluate = ({ constant, coefficients }: LinearForm, moments: readonly Moments[]): Complex =>
  coefficients.reduce((total, each, source) => total.add(applied(each, moments[source])), constant);

/** A complex number within b of 0 along so many evenly spread lines is within b / cos(π/2·lines) of 0. */
const LINES = 6;
const OVERHANG = 1 / Math.cos(Math.PI / (2 * LINES));

/** Bounds on the modulus of the error. The sources' shots are independent, so they count as one long series. */
export function bandOf({ coefficients }: LinearForm, known: readonly Uncertainty[], coverage: Coverage): Band {
  const joined = (of: (source: Uncertainty, n: number) => number | undefined) =>
    coefficients.flatMap((each, source) => each.map((_, n) => of(known[source], n) ?? 0));
  const isLost = joined(({ lost }, n) => Number(lost?.includes(n) ?? false));
  const { evolution, shots } = errorOf(
    { sensitivities: coefficients.flat().map((c) => c.abs()), period: 0, truncation: 0 },
    {
      shots: joined(({ shots }, n) => shots[n]),
      evolution: joined(({ evolution }, n) => evolution[n]),
      lost: [...isLost.keys()].filter((k) => isLost[k]),
    },
    { ...coverage, quantities: LINES * coverage.quantities },
  );
  return { evolution, shots: OVERHANG * shots };
}

/** A form, and how far it may be off. */
export interface Goal {
  readonly form: LinearForm;
  readonly allowed: number;
}

/**
 * The shots on each circuit of each source, for n = 0…`moments`, that keep every form's shot error within what
 * it is allowed. They are not rounded. One form takes fewest with shots in proportion to |cₙ|; of several,
 * the neediest decides at each moment.
 */
export function shotsForGoals(goals: readonly Goal[], moments: number, coverage: Coverage): number[][] {
  const needs = goals.map(({ form, allowed }) => {
    const sizes = form.coefficients.map((each) => each.map((c) => c.abs() / allowed));
    const total = sum(sizes.map(sum));
    return sizes.map((each) => each.map((size) => size * total));
  });
  const shares = needs[0].map((_, source) =>
    Array.from({ length: moments + 1 }, (_, n) => largest(needs.map((need) => need[source][n] ?? 0))),
  );
  const known = shares.map((shots) => ({ shots, evolution: [] }));
  const unit = largest(goals.map(({ form, allowed }) => bandOf(form, known, coverage).shots / allowed)) ** 2;
  return shares.map((each) => each.map((share) => unit * share));
}
