import type { Backend } from "../../backends/backend.js";
import { chooseBackend } from "../../backends/choose.js";
import type { Charge } from "../../operators/charge.js";
import { limitsSpace } from "../../operators/charge.js";
import { findCharges } from "../../symmetry/charges.js";
import type { Environment } from "../environment.js";
import type { QubitProblem } from "./qubit-problem.js";

/** A problem, with the back end that holds its states. */
export interface HeldProblem {
  readonly problem: QubitProblem;
  /** Any truncations or code of the sites, and all that the Hamiltonian conserves. */
  readonly charges: readonly Charge[];
  readonly backend: Backend;
}

export function holdProblem(problem: QubitProblem, env: Environment): HeldProblem {
  const limits = problem.constraints.filter(limitsSpace);
  const charges = [...limits, ...findCharges(problem.groups, problem.qubits)];
  return { problem, charges, backend: chooseBackend(problem, charges, env, env.backend) };
}
