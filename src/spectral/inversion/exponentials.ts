import { sum } from "../../support/numbers.js";

/**
 * Orthonormal functions whose first n span exp(−rates[0]·x) … exp(−rates[n − 1]·x), at each of `points` ≥ 0.
 * The exponentials themselves are so nearly dependent that fits with them need quadruple precision. These
 * are the outputs of a chain of all-pass filters, φ′ = Aφ, which is stable to integrate.
 */
export function orthonormalExponentials(rates: readonly number[], points: readonly number[]): number[][] {
  const roots = rates.map((rate) => Math.sqrt(2 * rate));
  const state = Float64Array.from(roots);
  const term = new Float64Array(rates.length);
  const advance = (length: number, first: number) => {
    term.set(state);
    for (let order = 1; order <= TAYLOR_TERMS; order++) {
      const factor = length / order;
      let earlier = 0;
      for (let k = first; k < term.length; k++) {
        const derivative = -rates[k] * term[k] - roots[k] * earlier;
        earlier += roots[k] * term[k];
        term[k] = derivative * factor;
        state[k] += term[k];
      }
    }
  };
  const values = rates.map(() => new Array<number>(points.length));
  let [reached, first] = [0, 0];
  for (const index of [...points.keys()].sort((a, b) => points[a] - points[b])) {
    // Nothing feeds the first filter, so once it has died away it is dropped, and the others take longer steps.
    while (first < rates.length && Math.abs(state[first]) < DEAD * roots[first]) state[first++] = 0;
    const norm = 2 * sum(rates.slice(first));
    const steps = Math.ceil(((points[index] - reached) * norm) / LONGEST_STEP);
    for (let step = 0; step < steps; step++) advance((points[index] - reached) / steps, first);
    reached = points[index];
    state.forEach((value, k) => {
      values[k][index] = value;
    });
  }
  return values;
}

/** In units of 1/‖A‖. With that many terms, the Taylor series of a step is exact to rounding. */
const LONGEST_STEP = 4;
const TAYLOR_TERMS = 32;
const DEAD = 1e-24;
