import type { Backend } from "../../backends/backend.js";
import { chooseBackend } from "../../backends/choose.js";
import type { Charge } from "../../operators/charge.js";
import { findCharges } from "../../symmetry/charges.js";
import type { Environment } from "../environment.js";
import type { QubitProblem } from "./qubit-problem.js";

/** A problem, with the back end that holds its states. */
export interface HeldProblem {
  readonly problem: QubitProblem;
  /** Any truncations, and all that the Hamiltonian conserves. */
  readonly charges: readonly Charge[];
  readonly backend: Backend;
}

export function holdProblem(problem: QubitProblem, env: Environment): HeldProblem {
  const truncations = problem.constraints.filter(({ within }) => within);
  const charges = [...truncations, ...findCharges(problem.groups, problem.qubits)];
  return { problem, charges, backend: chooseBackend(problem, charges, env, env.backend) };
}
