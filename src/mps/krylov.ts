// Lanczos on the few sites in hand: for the lowest state, and for the exponential.

import { diagonalize } from "../numerics/tridiagonal.js";
import type { BlockMachine } from "./machine.js";

/** `multiply` sets the vector at `output` to H times that at `input`. The state is at `input`, before and after. */
export interface LocalProblem {
  readonly machine: BlockMachine;
  readonly input: number;
  readonly output: number;
  readonly length: number;
  multiply(): void;
}

function runLanczos(problem: LocalProblem, isEnough: (alpha: number[], beta: number[]) => boolean) {
  const { machine, input, output, length } = problem;
  const { dot, axpy, rescale, zero } = machine.kernels;
  const [alpha, beta, basis] = [[] as number[], [] as number[], [] as number[]];
  const norm = Math.sqrt(dot(input, input, length));
  rescale(input, length, 1 / (norm || 1));
  for (let k = 0; ; k++) {
    basis.push(machine.reserve(length));
    zero(basis[k], length);
    axpy(basis[k], input, length, 1, 0);
    problem.multiply();
    alpha.push(dot(input, output, length));
    axpy(output, input, length, -alpha[k], 0);
    if (k > 0) axpy(output, basis[k - 1], length, -beta[k - 1], 0);
    beta.push(Math.sqrt(dot(output, output, length)));
    zero(input, length);
    const exhausted =
      !(beta[k] > 1e-11 * (Math.abs(alpha[k]) + (beta[k - 1] ?? 0))) || (k + 1) * machine.width >= length;
    if (exhausted || isEnough(alpha, beta)) break;
    axpy(input, output, length, 1 / beta[k], 0);
  }
  return { ...diagonalize({ alpha, beta }, [...alpha.keys()]), basis, norm };
}

/** Improves the state for at most `steps` products, or until its residual is about `residual`. Returns its energy. */
export function lowerEnergy(problem: LocalProblem, steps: number, residual: number): number {
  const { machine, input, length } = problem;
  const { values, rows, basis } = runLanczos(problem, (alpha, beta) => {
    // The Ritz vector's last component, with the first energy in place of the lowest.
    let [left, pivot] = [beta[0], Number.POSITIVE_INFINITY];
    for (let k = 1; k < alpha.length; k++) {
      pivot = alpha[k] - alpha[0] - beta[k - 1] ** 2 / pivot;
      left *= pivot > 0 ? beta[k] / pivot : Number.POSITIVE_INFINITY;
    }
    return alpha.length >= steps || (alpha.length > 1 && left < residual);
  });
  for (const [k, vector] of basis.entries()) machine.kernels.axpy(input, vector, length, rows[k][0], 0);
  machine.kernels.rescale(input, length, 1 / Math.sqrt(machine.kernels.dot(input, input, length) || 1));
  return values[0];
}

/** Applies exp(−iHt). The error is at most Π βₖt/k (Jawecki, Auzinger and Koch, BIT 60, 157). */
export function exponentiate(problem: LocalProblem, time: number, tolerance: number): void {
  let error = 1;
  const { values, rows, basis, norm } = runLanczos(problem, (_, beta) => {
    error *= (beta[beta.length - 1] * Math.abs(time)) / beta.length;
    return error < tolerance;
  });
  const cos = values.map((value, j) => norm * rows[0][j] * Math.cos(value * time));
  const sin = values.map((value, j) => -norm * rows[0][j] * Math.sin(value * time));
  basis.forEach((vector, k) => {
    let [re, im] = [0, 0];
    for (let j = 0; j < values.length; j++) {
      re += rows[k][j] * cos[j];
      im += rows[k][j] * sin[j];
    }
    problem.machine.kernels.axpy(problem.input, vector, problem.length, re, im);
  });
}
