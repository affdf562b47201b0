// The effective Trotter constant of a lattice too large to emulate: |m̃ − m| ≈ constant · t · τ^order, measured on small ones.

import type { Order, Ordering } from "../../circuits/formula.js";
import { layersOf } from "../../circuits/layers.js";
import type { Evolution } from "../../evolution/evolution.js";
import { distancesOf } from "../../numerics/moments.js";
import { stepsToResolve } from "../../numerics/tridiagonal.js";
import type { StepEstimate } from "../../results/types.js";
import { fourierMomentsOf } from "../../spectral/fourier.js";
import type { Kernel } from "../../spectral/kernel.js";
import { type ResolvedProblem, resolveProblem } from "../../study/problem.js";
import { leastBy, sum } from "../../support/numbers.js";
import type { Environment } from "../environment.js";
import { mapToQubits, type QubitProblem } from "../problem/qubit-problem.js";
import { makeSources } from "../problem/sources.js";
import { encloseSource, evolveSource, findGaussLines } from "../problem/spectra.js";

const MOMENTS = 12;
/** Of the half-width of a small lattice's spectrum times the longest time. By then the error grows in proportion to t. */
const LONGEST_PHASE = 150;
/** Two step lengths whose constants agree this well are short enough. */
const AGREEMENT = 0.15;
const MOST_HALVINGS = 7;
/** An error in one δt below this is rounding: every group of terms leaves the state as it is. */
const ROUNDING = 1e-10;

function measureConstant(
  small: ResolvedProblem,
  { order, ordering }: { order: Order; ordering: Ordering },
  horizon: number,
  env: Environment,
): number {
  const problem = mapToQubits(small, env.warn);
  const [source] = makeSources(problem, { orderings: [ordering], oneComponent: false }, env).sources;
  const [from, to] = encloseSource(source, env);
  const halfWidth = (to - from) / 2;
  const timeStep = Math.min(horizon, LONGEST_PHASE / halfWidth) / MOMENTS;
  const exact = fourierMomentsOf(
    findGaussLines(source, stepsToResolve(halfWidth, MOMENTS * timeStep), env),
    timeStep,
    MOMENTS,
  );
  const groups = layersOf(problem.hamiltonian, ordering).flat();
  const constantAt = (steps: number) => {
    const evolved = evolveSource(
      source,
      { timeStep, moments: MOMENTS, steps, order, ordering, groups },
      false,
      env,
    ).value;
    const error = sum(distancesOf(evolved, exact));
    return error / ((timeStep / steps) ** order * timeStep * ((MOMENTS * (MOMENTS + 1)) / 2));
  };
  let steps = Math.max(1, Math.ceil((halfWidth * timeStep) / (2 * order)));
  let constant = constantAt(steps);
  if (constant * (timeStep / steps) ** order * timeStep < ROUNDING) return 0;
  for (let k = 0; k < MOST_HALVINGS; k++) {
    steps *= 2;
    const coarser = constant;
    constant = constantAt(steps);
    if (Math.abs(constant - coarser) <= AGREEMENT * constant) break;
  }
  return constant;
}

/** Where the state is given by its occupied modes, those of the source: after the excitation's strongest term. */
function occupiedInSource({ state, excitations, qubits }: QubitProblem): number[] | undefined {
  if (typeof state !== "object" || !("occupied" in state)) return undefined;
  const terms = excitations.flatMap(({ operator }) => operator.terms);
  const flips = terms.length > 0 ? leastBy(terms, ({ coefficient }) => -coefficient.abs()).x : 0n;
  const filled = new Set(state.occupied);
  return [...Array(qubits).keys()].filter((mode) => filled.has(mode) !== Boolean((flips >> BigInt(mode)) & 1n));
}

/** Undefined unless the model offers smaller lattices, and they show an error. */
export function extrapolateConstant(
  problem: QubitProblem,
  { order, ordering }: Evolution["name"],
  kernel: Kernel,
  env: Environment,
): StepEstimate["fit"] {
  const series = problem.smaller?.(occupiedInSource(problem));
  if (!order || !ordering || !series || series.members.length < 2) return undefined;
  // Most of the error in a curve comes from the times before this.
  const horizon = kernel.reach(0.4);
  const points = series.members.map(({ label, x, model, occupied }) => ({
    label,
    x,
    constant: measureConstant(
      resolveProblem({ ...model, state: occupied && { occupied } }),
      { order, ordering },
      horizon,
      env,
    ),
  }));
  if (points.every(({ constant }) => constant === 0)) return undefined;
  const [meanX, meanY] = (["x", "constant"] as const).map(
    (key) => sum(points.map((point) => point[key])) / points.length,
  );
  const slope =
    sum(points.map(({ x, constant }) => (x - meanX) * (constant - meanY))) /
    sum(points.map(({ x }) => (x - meanX) ** 2));
  const intercept = meanY - slope * meanX;
  // A falling line is not followed below the smallest constant that was measured.
  const constant = Math.max(intercept + slope * series.at, Math.min(...points.map((point) => point.constant)));
  return { variable: series.variable, points, slope, intercept, at: series.at, constant };
}
