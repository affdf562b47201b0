// Coulomb wave functions, the solutions of u″ = (l(l + 1)/x² + 2η/x − 1) u.
import { Complex } from "complex.js";
import { binomial, decayingSlope, riccatiHankel } from "./special.js";

interface Solution {
  readonly value: number;
  readonly slope: number;
}

const TAYLOR_TERMS = 36;
const MOST_TERMS = 1e7;

/**
 * Carries a solution of x²u″ = P(x) u between two positive x, by Taylor series. The polynomial starts with its
 * constant. The solution is `scale` times what is returned, whose ratios so outlast an overflow.
 */
export function carrySolution(polynomial: readonly number[], start: Solution, from: number, to: number) {
  let { value, slope } = start;
  let scale = 1;
  const series = new Float64Array(TAYLOR_TERMS);
  for (let x = from; x !== to; ) {
    const terms = polynomial.map((coefficient, power) => coefficient * x ** power);
    const longest = x * Math.min(0.25, 1.5 / Math.sqrt(terms.reduce((total, term) => total + Math.abs(term), 0)));
    const next = Math.abs(to - x) <= longest ? to : x + Math.sign(to - x) * longest;
    const s = (next - x) / x;
    const shifted = terms.map((_, j) => s ** j * terms.reduce((total, term, i) => total + binomial(i, j) * term, 0));
    [series[0], series[1]] = [value, slope * (next - x)];
    let [end, rise] = [series[0] + series[1], series[1]];
    for (let n = 0; n + 2 < TAYLOR_TERMS; n++) {
      let driven = -n * (n - 1) * series[n];
      for (let j = 0; j <= n && j < shifted.length; j++) driven += shifted[j] * series[n - j];
      series[n + 2] = (s * s * driven - 2 * s * n * (n + 1) * series[n + 1]) / ((n + 1) * (n + 2));
      end += series[n + 2];
      rise += (n + 2) * series[n + 2];
    }
    const size = Math.hypot(end, rise);
    [value, slope, scale, x] = [end / size, rise / size / (next - x), scale * size, next];
  }
  return { value, slope, scale };
}

/** Where the waves begin to oscillate. */
export const turningPoint = (l: number, eta: number): number => eta + Math.sqrt(eta * eta + l * (l + 1));

/** F′/F, by the recurrence down from an l far above x, and the sign of F. */
function regularSlope(l: number, eta: number, x: number): { ratio: number; sign: number } {
  const top = l + Math.ceil(Math.sqrt(Math.max(0, x * x - 2 * eta * x)) + 10 * Math.cbrt(x + Math.abs(eta)) + 30);
  let [ratio, sign] = [(top + 1) / x, 1];
  for (let n = top; n > l; n--) {
    const step = n / x + eta / n;
    // Fₙ₋₁/Fₙ, up to a positive factor.
    const below = step + ratio || 1e-150;
    if (below < 0) sign = -sign;
    ratio = step - (1 + (eta / n) ** 2) / below;
  }
  return { ratio, sign };
}

/** H⁺′/H⁺ = p + iq, by Steed's continued fraction. It is accurate outside the turning point. */
function outgoingSlope(l: number, eta: number, x: number): Complex {
  const numerator = (n: number) => new Complex(l + n, eta).mul(n - 1 - l, eta);
  const denominator = (n: number) => new Complex(2 * (x - eta), 2 * n);
  let inverse = denominator(1).inverse();
  let term = numerator(1).mul(inverse);
  let total = term;
  for (let n = 2; term.abs() > 1e-17 * x; n++) {
    if (n > MOST_TERMS) throw new Error(`the Coulomb wave of l = ${l} and η = ${eta} did not converge at ${x}`);
    const scaled = numerator(n).mul(inverse);
    inverse = denominator(n).add(scaled).inverse();
    term = term.mul(scaled).mul(inverse).neg();
    total = total.add(term);
  }
  return total.add(x - eta).mul(0, 1 / x);
}

/** Below this x the continued fraction is slow. */
const NEAREST = 3;

/** H⁺ = G + iF, which tends to exp(i(x − η ln 2x − lπ/2 + σₗ)), and its derivative. */
export function coulombHankel(l: number, eta: number, x: number): { value: Complex; slope: Complex } {
  if (eta === 0) return riccatiHankel(l, x);
  const outside = Math.max(x, turningPoint(l, eta), NEAREST);
  const { re: p, im: q } = outgoingSlope(l, eta, outside);
  const { ratio, sign } = regularSlope(l, eta, outside);
  const cotangent = (ratio - p) / q;
  const f = sign / (Math.sqrt(q) * Math.hypot(1, cotangent));
  const value = new Complex(cotangent * f, f);
  const slope = value.mul(p, q);
  if (outside === x) return { value, slope };
  // G grows inwards, so it is carried stably. F would drown in it, and comes from the Wronskian.
  const g = carrySolution([l * (l + 1), 2 * eta, -1], { value: value.re, slope: slope.re }, outside, x);
  const inner = regularSlope(l, eta, x).ratio;
  const regular = 1 / (g.scale * (inner * g.value - g.slope));
  return { value: new Complex(g.scale * g.value, regular), slope: new Complex(g.scale * g.slope, inner * regular) };
}

/** The logarithmic derivative of the solution of u″ = (l(l + 1)/x² + 2η/x + 1) u that decays, which is Whittaker's W. */
export function whittakerSlope(l: number, eta: number, x: number): number {
  if (eta === 0) return decayingSlope(l, x);
  // Any start will do, since the other solution dies out on the way in.
  const far = Math.max(x, -4 * eta) + 25;
  const { value, slope } = carrySolution([l * (l + 1), 2 * eta, 1], { value: 1, slope: -1 }, far, x);
  return slope / value;
}
