/**
 * Orthonormal functions whose first n span exp(−rates[0]·x) … exp(−rates[n − 1]·x), at each of `points` ≥ 0.
 * The exponentials themselves are so nearly dependent that fits with them need quadruple precision. These
 * are the outputs of a chain of all-pass filters, φ′ = Aφ, which is stable to integrate.
 */
export function orthonormalExponentials(rates: readonly number[], points: readonly number[]): number[][] {
  const roots = rates.map((rate) => Math.sqrt(2 * rate));
  const norm = 2 * rates.reduce((sum, rate) => sum + rate, 0);
  const state = Float64Array.from(roots);
  const term = new Float64Array(rates.length);
  const advance = (length: number) => {
    // Arithmetic on subnormal numbers is slow.
    for (let k = 0; k < state.length; k++) if (Math.abs(state[k]) < 1e-150) state[k] = 0;
    term.set(state);
    for (let order = 1; order <= TAYLOR_TERMS; order++) {
      const factor = length / order;
      let earlier = 0;
      for (let k = 0; k < term.length; k++) {
        const derivative = -rates[k] * term[k] - roots[k] * earlier;
        earlier += roots[k] * term[k];
        term[k] = derivative * factor;
        state[k] += term[k];
      }
    }
  };
  const values = rates.map(() => new Array<number>(points.length));
  let reached = 0;
  for (const index of [...points.keys()].sort((a, b) => points[a] - points[b])) {
    const steps = Math.ceil(((points[index] - reached) * norm) / LONGEST_STEP);
    for (let step = 0; step < steps; step++) advance((points[index] - reached) / steps);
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
