import { factorial } from "../../numerics/special.js";

/** ⟨j₁m₁ j₂m₂|j, m₁ + m₂⟩ by Racah's formula. Every argument is doubled, so that all are integers. */
export function clebschGordan(j1: number, m1: number, j2: number, m2: number, j: number): number {
  const m = m1 + m2;
  const triangle = [j1 + j2 - j, j1 - j2 + j, j2 - j1 + j].map((twice) => twice / 2);
  const projections = [j1 + m1, j1 - m1, j2 + m2, j2 - m2, j + m, j - m].map((twice) => twice / 2);
  const all = [...triangle, ...projections];
  if (!all.every((n) => n >= 0 && Number.isInteger(n))) return 0;
  let sum = 0;
  let size = 0;
  for (let k = 0; k <= triangle[0]; k++) {
    const parts = [
      k,
      triangle[0] - k,
      projections[1] - k,
      projections[2] - k,
      (j - j2 + m1) / 2 + k,
      (j - j1 - m2) / 2 + k,
    ];
    if (parts.some((n) => n < 0)) continue;
    const term = 1 / parts.reduce((product, n) => product * factorial(n), 1);
    sum += k % 2 ? -term : term;
    size += term;
  }
  if (Math.abs(sum) < 1e-14 * size) return 0;
  return sum * Math.sqrt(all.reduce((product, n) => product * factorial(n), j + 1) / factorial((j1 + j2 + j) / 2 + 1));
}

/** ⟨l′, m + μ|Y_{kμ}|l m⟩, with plain integer arguments. */
export const sphericalHarmonic = (final: number, k: number, mu: number, l: number, m: number): number =>
  Math.sqrt(((2 * l + 1) * (2 * k + 1)) / (4 * Math.PI * (2 * final + 1))) *
  clebschGordan(2 * l, 0, 2 * k, 0, 2 * final) *
  clebschGordan(2 * l, 2 * m, 2 * k, 2 * mu, 2 * final);

/** Doubled projections −j…j of a doubled j. */
export const listProjections = (twiceJ: number): number[] =>
  Array.from({ length: twiceJ + 1 }, (_, k) => 2 * k - twiceJ);
