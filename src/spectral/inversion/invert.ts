import { rootMeanSquare } from "../../numerics/vectors.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { largest, leastBy } from "../../support/numbers.js";
import { type KernelChoice, type KernelName, kernelOf } from "../kernel.js";
import { basisFunctions, wavelets } from "./fits.js";
import { banach, fridman } from "./iterations.js";
import type { InversionMethod } from "./problem.js";

const METHODS = { basis: basisFunctions, wavelets, fridman, banach } satisfies Record<string, InversionMethod>;
export type InversionMethodName = keyof typeof METHODS;
export const INVERSION_METHODS = Object.keys(METHODS) as InversionMethodName[];

export interface InversionOptions extends KernelChoice {
  /** The kernel of unit area that made the transform, as in a study's target. */
  readonly kernel: KernelName;
  readonly resolution: number;
  readonly tail?: number;
  readonly method?: InversionMethodName;
  /** The response is zero below this energy. Default 0. */
  readonly threshold?: number;
  /** The exponent of the response's rise at threshold, for the basis method. */
  readonly thresholdPower?: number;
  /** The regularisation parameter. By default, the one where the result is most stable. */
  readonly parameter?: number;
}

export interface Inversion {
  readonly method: InversionMethodName;
  readonly caveat: string;
  /** The input, by rising energy. */
  readonly transform: { readonly energy: readonly number[]; readonly value: readonly number[] };
  readonly parameterName: string;
  readonly parameter: number;
  readonly energy: readonly number[];
  readonly value: readonly number[];
  /** The response at each parameter. `change` is its distance from its neighbours, relative to the size of the transform. */
  readonly stability: readonly { parameter: number; residual: number; change: number; value: readonly number[] }[];
}

const CAVEAT =
  "An inversion carries no guarantee: the problem is ill-posed, and responses that differ on scales finer than " +
  "the kernel have nearly the same transform. Trust only features that stay put as the parameter changes.";
const FEWEST_POINTS = 10;
const MOST_POINTS = 2001;
/** A fit that is too stiff can be stable too, so the misfit counts a little against a trial. */
const MISFIT_POWER = 0.25;

/** From a transform back to the response. The points may come in any order. */
export function invert(
  transform: { readonly energy: readonly number[]; readonly value: readonly number[] },
  options: InversionOptions,
  /** The root mean square error of the transform, where a closer fit would follow that error. */
  error = 0,
): Inversion {
  const { method = "basis", threshold = 0, tail = 0.01, resolution, thresholdPower } = options;
  if (!INVERSION_METHODS.includes(method))
    throw new InputError(`expected a method of ${INVERSION_METHODS.join(", ")}, got "${method}"`);
  if (!(resolution > 0)) throw new InputError(`expected a positive resolution, got ${resolution}`);
  if (!(tail > 0 && tail < 1)) throw new InputError(`expected a tail between 0 and 1, got ${tail}`);
  if (thresholdPower !== undefined && !(thresholdPower >= 0))
    throw new InputError(`expected a threshold power from 0, got ${thresholdPower}`);
  const { energy, value } = sorted(transform);
  const grid = energy.filter((at) => at >= threshold);
  if (grid.length < FEWEST_POINTS)
    throw new InputError(
      `the table is too short: ${grid.length} points from the threshold ${threshold} on, expected at least ${FEWEST_POINTS}`,
    );
  const kernel = kernelOf({ ...options, tail });
  const gap = largest(grid.slice(1).map((at, k) => at - grid[k]));
  if (gap > 2 * kernel.width)
    throw new InputError(
      `the table is too coarse: points ${gap} apart cannot resolve a kernel of width ${kernel.width}`,
    );

  const trials = METHODS[method].trials({ energy, value, kernel, threshold, thresholdPower, grid });
  const stability = trials.map((trial, k) => {
    const neighbours = trials.filter((_, other) => other !== k && Math.abs(other - k) <= METHODS[method].reach);
    const distances = neighbours.map((other) => rootMeanSquare(other.value.map((v, i) => v - trial.value[i])));
    return { ...trial, change: largest(distances) / rootMeanSquare(value) };
  });
  const enough = stability.findIndex(({ residual }) => residual < error);
  const eligible = enough < 0 ? stability : stability.slice(0, enough + 1);
  const chosen =
    options.parameter === undefined
      ? leastBy(eligible, ({ change, residual }) => change * residual ** MISFIT_POWER)
      : stability.find(({ parameter }) => parameter === options.parameter);
  if (!chosen)
    throw new InputError(
      `expected a parameter of ${trials.map((t) => t.parameter).join(", ")}, got ${options.parameter}`,
    );
  return {
    method,
    caveat: CAVEAT,
    transform: { energy, value },
    parameterName: METHODS[method].parameter,
    parameter: chosen.parameter,
    energy: grid,
    value: chosen.value,
    stability,
  };
}

function sorted({ energy, value }: { readonly energy: readonly number[]; readonly value: readonly number[] }) {
  checkLimit("points to invert", energy.length, MOST_POINTS);
  if (energy.length !== value.length || ![...energy, ...value].every(Number.isFinite))
    throw new InputError("expected a transform with one finite value for each finite energy");
  if (energy.length > 0 && value.every((each) => each === 0)) throw new InputError("the transform is zero everywhere");
  const order = [...energy.keys()].sort((a, b) => energy[a] - energy[b]);
  const twice = order.find((index, k) => k > 0 && energy[index] === energy[order[k - 1]]);
  if (twice !== undefined) throw new InputError(`the energy ${energy[twice]} comes twice; keep one row for it`);
  return { energy: order.map((index) => energy[index]), value: order.map((index) => value[index]) };
}
