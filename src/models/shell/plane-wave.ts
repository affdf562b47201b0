// The multipoles of exp(iq·r) and σ exp(iq·r) between oscillator functions.

import { factorial } from "../../numerics/special.js";
import { sum } from "../../support/numbers.js";
import { clebschGordan, sphericalHarmonic } from "./angular.js";
import type { Orbit } from "./interaction.js";
import type { Element } from "./one-body.js";

type Radial = Pick<Orbit, "n" | "l">;

/** Γ(k + 1/2) */
const halfGamma = (k: number): number => (k === 0 ? Math.sqrt(Math.PI) : (k - 0.5) * halfGamma(k - 1));

/** The coefficients of x^(l + 2k) in R(n, l) exp(x²/2), which is positive at the origin. */
const radialSeries = ({ n, l }: Radial): number[] =>
  Array.from(
    { length: n + 1 },
    (_, k) =>
      ((-1) ** k * Math.sqrt(2 * factorial(n) * halfGamma(n + l + 1))) /
      (factorial(k) * factorial(n - k) * halfGamma(k + l + 1)),
  );

/**
 * ⟨j_L(qx)⟩, in units of b. Each power of x gives a Laguerre polynomial in y = q²/4:
 * ∫ x^(L + 2 + 2s) exp(−x²) j_L(qx) dx = (√π/4) s! y^(L/2) exp(−y) L_s^(L + 1/2)(y).
 */
function besselIntegral(to: Radial, order: number, q: number, from: Radial): number {
  const y = (q * q) / 4;
  const integral = (s: number) => {
    let [before, laguerre] = [0, 1];
    for (let k = 0; k < s; k++)
      [before, laguerre] = [laguerre, ((2 * k + order + 1.5 - y) * laguerre - (k + order + 0.5) * before) / (k + 1)];
    return factorial(s) * laguerre;
  };
  const lowest = (to.l + from.l - order) / 2;
  const terms = radialSeries(to).flatMap((a, j) => radialSeries(from).map((b, k) => a * b * integral(lowest + j + k)));
  return (Math.sqrt(Math.PI) / 4) * y ** (order / 2) * Math.exp(-y) * sum(terms);
}

/** j_J(qr) Y_J, or with `l` the coupled j_l(qr) [Y_l × σ]_J, each with the component that the two states ask for. `q` is in 1/b. */
export function planeWaveMultipole(q: number, rank: number, l?: number): Element {
  const order = l ?? rank;
  return (to, from) => {
    const mu = to.m - from.m;
    const angular = sphericalHarmonic(to.l, order, mu, from.l, from.m);
    const flip = to.spin - from.spin;
    const ofSpin =
      l === undefined
        ? Number(flip === 0)
        : clebschGordan(2 * l, 2 * mu, 2, flip, 2 * rank) * Math.sqrt(3) * clebschGordan(1, from.spin, 2, flip, 1);
    return angular && ofSpin && angular * ofSpin * besselIntegral(to, order, q, from);
  };
}
