import type { Kernel } from "../kernel.js";

/** A transform Φ = kernel ∗ R on rising energies, where the response R is zero below `threshold`. */
export interface InversionProblem {
  readonly energy: readonly number[];
  readonly value: readonly number[];
  readonly kernel: Kernel;
  readonly threshold: number;
  /** The exponent of R's rise at threshold, for the basis method, which otherwise tries several. */
  readonly thresholdPower?: number;
  /** Where R is wanted: the energies from the threshold on. */
  readonly grid: readonly number[];
}

/** The response at one value of the regularisation parameter. */
export interface Trial {
  readonly parameter: number;
  readonly value: readonly number[];
  /** The root mean square by which its transform misses the input. */
  readonly residual: number;
}

export interface InversionMethod {
  /** What the regularisation parameter counts. */
  readonly parameter: string;
  /** How many trials to each side must agree for a result to count as stable. */
  readonly reach: number;
  /** From the strongest regularisation to the weakest. */
  trials(problem: InversionProblem): Trial[];
}
