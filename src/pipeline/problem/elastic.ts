import { add } from "../../operators/algebra.js";
import { type Charge, particleNumber } from "../../operators/charge.js";
import { type PauliSum, pauliSum } from "../../operators/pauli.js";
import type { HeldProblem } from "./held.js";
import type { InitialVector } from "./initial-state.js";

/** O|Ψ₀⟩ without the initial state, and from an eigenstate without the rest of its level, such as its other M. */
export function inelasticPart(
  { problem, backend }: HeldProblem,
  excitation: PauliSum,
  { state, level }: InitialVector,
): unknown {
  const [re, im] = backend.overlap(state, backend.apply(excitation, state));
  const excited = backend.apply(add(excitation, pauliSum([["", { re: -re, im: -im }]])), state);
  const stays = () =>
    problem.constraints.every(
      (constraint) => constraint.within || backend.sharpValue(excited, constraint) === constraint.value,
    );
  if (!level || (!level.degenerate && (level.J === 0 || stays()))) return excited;

  // A state with other particles is another system, even at the same energy.
  const identity: Charge[] = problem.fermions ? [particleNumber("particles", problem.qubits, 0)] : [];
  if (problem.protons) identity.push(problem.protons);
  const sameSystem = identity.reduce((part: unknown, charge) => {
    const value = backend.sharpValue(state, charge);
    return value === undefined ? part : backend.project(part, charge, value);
  }, excited);
  if (backend.squaredNorm(sameSystem) === 0) return excited;
  return backend.combine([
    [1, excited],
    [-1, backend.componentAt(sameSystem, level.energy)],
  ]);
}
