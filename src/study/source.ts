import { groupTerms, type TermGroup } from "../circuits/formula.js";
import { runCircuit } from "../emulator/gate-level.js";
import { findGround } from "../emulator/ground.js";
import { buildSpace, checkMemory, type SectorState } from "../emulator/space.js";
import { applyOperator, basisState, fromDense, overlap, restrict, squaredNorm, toDense } from "../emulator/states.js";
import { findCharges } from "../emulator/symmetry.js";
import { add } from "../operators/algebra.js";
import type { Charge } from "../operators/charge.js";
import { toQubits } from "../operators/mapping.js";
import { type PauliSum, pauliSum } from "../operators/pauli.js";
import { toComplex } from "../operators/scalar.js";
import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import type { Session } from "./session.js";
import { relabelAmplitudes, type System } from "./system.js";

/** |ψ⟩ = O|Ψ₀⟩/√μ₀, in the sectors that the product formula keeps it in. */
export interface Source {
  readonly state: SectorState;
  readonly strength: number;
  /** Energies count from here. */
  readonly origin: number;
  readonly groundEnergy?: number;
  /** The ground state's J, where the model has one. */
  readonly groundJ?: number;
}

/** A strength this small beside the operator's squared 1-norm is what rounding leaves of zero. */
const ANNIHILATED = 1e-20;

export function sourceOf(system: System, formulaGroups: readonly TermGroup[], session: Session): Source {
  const { problem, qubits, excitation, hamiltonian } = system;
  const host = session.options;
  const given = session.study.evolution?.ordering === "given";
  const groups = given ? groupTerms(hamiltonian.terms, "grouped") : formulaGroups;
  const charges = findCharges(groups, qubits);
  const { state: initial, ...ground } = initialState(system, groups, charges, session);

  const excited = excitation
    ? applyOperator(problem.elastic === false ? inelastic(excitation, initial, session) : excitation, initial, host)
    : initial;
  const strength = squaredNorm(excited.amplitudes);
  const size = excitation ? sum(excitation.terms.map(({ coefficient }) => coefficient.abs())) : 0;
  if (!Number.isFinite(strength)) throw new InputError("the source's strength overflows; rescale the excitation");
  if (!(strength > ANNIHILATED * size ** 2))
    throw new InputError(
      excitation
        ? `the excitation annihilates the state${problem.elastic === false ? ", once the elastic line is removed" : ""}, so there is no response; check its modes against the occupied ones`
        : "the source vector is zero",
    );
  const settled =
    !excitation && !given && excited.space.totals.length === 1 && excited.space.charges.length >= charges.length;
  const { space, amplitudes } = settled
    ? excited
    : restrict(excited, given ? findCharges(formulaGroups, qubits) : charges, host);
  const state = { space, amplitudes: amplitudes.map((part) => part / Math.sqrt(strength)) };
  if (problem.padding?.length) {
    const dense = relabelAmplitudes(toDense(state), system.encoding?.encode);
    if (sum(problem.padding.map((index) => dense[2 * index] ** 2 + dense[2 * index + 1] ** 2)) > 1e-14)
      throw new InputError(
        "the state or the excitation reaches the padding of the matrix; give a `source`, or the excitation as a matrix file",
      );
  }
  const origin = excitation && ground.groundEnergy !== undefined ? ground.groundEnergy : 0;
  return { state, strength: excitation || problem.source ? strength : 1, origin, ...ground };
}

/** O − ⟨O⟩, whose image is orthogonal to the state. */
function inelastic(excitation: PauliSum, state: SectorState, session: Session): PauliSum {
  const [re, im] = overlap(state, applyOperator(excitation, state, session.options));
  return add(excitation, pauliSum([["", { re: -re, im: -im }]]));
}

function initialState(
  system: System,
  groups: readonly TermGroup[],
  charges: readonly Charge[],
  session: Session,
): Pick<Source, "state" | "groundEnergy" | "groundJ"> {
  const { problem, qubits } = system;
  const { state = "ground", source } = problem;
  const host = session.options;
  const fromQubits = (dense: Float64Array) =>
    fromDense(qubits, relabelAmplitudes(dense, system.encoding?.decode), host);
  if (source) return { state: fromQubits(source.amplitudes), groundEnergy: source.groundEnergy };
  if (state === "ground") return groundOf(system, groups, charges, session);
  if ("occupied" in state) return { state: basisState(qubits, state.occupied, charges, host) };
  if ("circuit" in state) {
    checkMemory(2 ** qubits, 3, host.memoryBytes);
    // Rounding leaves traces in every sector, which would hide the state's symmetry.
    return {
      state: fromQubits(runCircuit({ ...state.circuit, qubits }).map((part) => (Math.abs(part) < 1e-15 ? 0 : part))),
    };
  }
  const dense = Float64Array.from(state.amplitudes.map(toComplex).flatMap(({ re, im }) => [re, im]));
  const norm = Math.sqrt(squaredNorm(dense));
  if (!(norm > 0)) throw new InputError("state.amplitudes are all zero");
  if (Math.abs(norm - 1) > 1e-6)
    session.warn(`state.amplitudes have the norm ${norm.toPrecision(6)}, and were normalised`);
  return { state: fromQubits(dense.map((part) => part / norm)) };
}

function groundOf(system: System, groups: readonly TermGroup[], charges: readonly Charge[], session: Session) {
  const { qubits, constraints, hamiltonian, problem } = system;
  const host = session.options;
  const { energy, degenerate, sectors, amplitudes } = session.once(["ground", session.study.hamiltonian], () => {
    const { state, ...found } = findGround(groups, qubits, { constraints, charges }, host, host.onProgress);
    return {
      ...found,
      sectors: { qubits, charges: state.space.charges, totals: state.space.totals },
      amplitudes: state.amplitudes,
    };
  });
  if (degenerate)
    session.warn(
      "the ground state is degenerate, and the response is that of one state among several; fix the particle numbers, add a small field, or give the state",
    );
  const state = { space: buildSpace(sectors, host), amplitudes };
  const groundEnergy = energy + hamiltonian.constant;
  if (!problem.angularMomentum) return { state, groundEnergy };
  const { raising, twiceM } = problem.angularMomentum;
  // J(J + 1) = ‖J₊ψ‖² + M(M + 1)
  const j =
    (Math.sqrt(4 * squaredNorm(applyOperator(toQubits(raising), state, host).amplitudes) + (twiceM + 1) ** 2) - 1) / 2;
  const sharp = Math.round(2 * j) / 2;
  return { state, groundEnergy, groundJ: Math.abs(j - sharp) < 1e-6 ? sharp : j };
}
