import { buildSpace, checkMemory, type SectorState } from "../../emulator/basis/space.js";
import { basisState, fromDense, squaredNorm } from "../../emulator/basis/states.js";
import { runCircuit } from "../../emulator/runtime/gate-level.js";
import { findGround, type GroundSoFar } from "../../emulator/solvers/ground.js";
import type { Charge } from "../../operators/charge.js";
import { toComplex } from "../../operators/scalar.js";
import type { Inspection } from "../../results/types.js";
import type { InitialState } from "../../study/catalog/states.js";
import { InputError } from "../../support/errors.js";
import type { Resume } from "../../support/resume.js";
import type { Environment } from "../environment.js";
import { checkIrrep } from "./irrep.js";
import { describeLevel, type SolvedLevel, solveLevels } from "./levels.js";
import { meansOf } from "./observables.js";
import { angularMomentumOf, sectorOf } from "./quantum-numbers.js";
import { type QubitProblem, relabelAmplitudes, startsFromEigenstate } from "./qubit-problem.js";

/** |Ψ₀⟩, or one of the states that are averaged over. */
export interface InitialVector {
  /** Equal for equal vectors. */
  readonly key: string;
  readonly state: SectorState;
  readonly probability: number;
  /** Where it is an eigenstate. */
  readonly level?: {
    /** Without the identity term. */
    readonly energy: number;
    /** Another state that meets the constraints has the same energy. */
    readonly degenerate: boolean;
    /** An estimate of its distance from the true state. */
    readonly angle: number;
    readonly J?: number;
  };
}

/** The probabilities add up to 1. */
export interface InitialEnsemble {
  readonly vectors: readonly InitialVector[];
  readonly facts: Pick<Inspection, "groundEnergy" | "groundJ" | "groundSector" | "groundMeans" | "initial">;
}

/** Any state but a thermal one, whose vectors depend on their response. `charges` are all that the Hamiltonian conserves. */
export function initialEnsembleOf(
  problem: QubitProblem,
  state: Exclude<InitialState, { temperature: number }>,
  charges: readonly Charge[],
  env: Environment,
): InitialEnsemble {
  const { qubits, hamiltonian, constraints, mapping, source } = problem;
  if (typeof state === "object" && "level" in state) return levelOf(problem, state.level, charges, env);
  const key = env.fingerprint([
    qubits,
    hamiltonian.terms,
    constraints,
    source ?? state,
    !startsFromEigenstate(problem) && mapping,
  ]);
  const pure = (vector: SectorState, groundEnergy?: number) => ({
    vectors: [{ key, state: vector, probability: 1 }],
    facts: { groundEnergy },
  });
  const given = (dense: Float64Array, groundEnergy?: number) =>
    pure(fromDense(qubits, relabelAmplitudes(dense, problem.encoding?.decode), env.host), groundEnergy);
  if (source) return given(source.amplitudes, source.groundEnergy);
  if (state === "ground") return groundOf(problem, charges, key, env);
  if ("occupied" in state) return pure(basisState(qubits, state.occupied, charges, env.host));
  if ("circuit" in state) {
    checkMemory(2 ** qubits, 3, env.host.memoryBytes);
    // Rounding leaves traces in every sector, which would hide the state's symmetry.
    return given(runCircuit({ ...state.circuit, qubits }).map((part) => (Math.abs(part) < 1e-15 ? 0 : part)));
  }
  const dense = Float64Array.from(state.amplitudes.map(toComplex).flatMap(({ re, im }) => [re, im]));
  const norm = Math.sqrt(squaredNorm(dense));
  if (!(norm > 0)) throw new InputError("state.amplitudes are all zero");
  if (Math.abs(norm - 1) > 1e-6) env.warn(`state.amplitudes have the norm ${norm.toPrecision(6)}, and were normalised`);
  return given(dense.map((part) => part / norm));
}

function groundOf(problem: QubitProblem, charges: readonly Charge[], key: string, env: Environment): InitialEnsemble {
  const { qubits, groups, constraints, hamiltonian } = problem;
  const { sectors, amplitudes, ...level } = env.once(["ground", key], (resume?: Resume<GroundSoFar>) => {
    const { state, ...found } = findGround(
      groups,
      qubits,
      { constraints, charges },
      env.host,
      env.progress,
      (space) => env.engine(groups, space),
      resume,
    );
    return {
      ...found,
      sectors: { qubits, charges: state.space.charges, totals: state.space.totals },
      amplitudes: state.amplitudes,
    };
  });
  if (level.degenerate)
    env.warn(
      "the ground state is degenerate, and the response is that of one state among several; use `state: {level: 0}` for their average, fix the particle numbers, add a small field, or give the state",
    );
  const state = { space: buildSpace(sectors, env.host), amplitudes };
  checkIrrep(problem, [state], "the ground state", env.warn);
  const facts = {
    groundEnergy: level.energy + hamiltonian.constant,
    groundJ: angularMomentumOf(problem, state, env.host),
    groundMeans: meansOf(problem, state, env.host),
    groundSector: sectorOf(problem, state, env.warn),
  };
  const { energy, degenerate, residual, gap } = level;
  // In a degenerate level the state is one of many, and has said so.
  const angle = degenerate ? 0 : Math.min(1, residual / gap);
  return { vectors: [{ key, state, probability: 1, level: { energy, degenerate, angle, J: facts.groundJ } }], facts };
}

/** Of a ground level, only what all its states share. */
export function groundFactsOf(problem: QubitProblem, level: SolvedLevel, env: Environment): InitialEnsemble["facts"] {
  const { energy, J } = describeLevel(problem, level);
  const [first, ...others] = level.states().map(({ state }) => sectorOf(problem, state, env.warn) ?? {});
  const shared = Object.entries(first).filter(([name, value]) => others.every((other) => other[name] === value));
  return { groundEnergy: energy, groundJ: J, groundSector: shared.length > 0 ? Object.fromEntries(shared) : undefined };
}

function levelOf(problem: QubitProblem, index: number, charges: readonly Charge[], env: Environment): InitialEnsemble {
  const refusal = (tooMany: string) => `state.level is ${index}, which needs ${tooMany}`;
  const levels = solveLevels(problem, charges, { wanted: { count: index + 1 }, refusal }, env);
  if (index >= levels.length)
    throw new InputError(
      `state.level is ${index}, but the levels are numbered from 0 and the last is ${levels.length - 1}`,
    );
  const { residual, gap } = levels[index];
  const states = levels[index].states();
  const vectors = states.map(({ state }) => state);
  checkIrrep(problem, vectors, `level ${index}`, env.warn);
  const level = { degenerate: states.length > 1, angle: Math.min(1, residual / gap) };
  const { degeneracy, ...described } = describeLevel(problem, levels[index]);
  return {
    vectors: states.map(({ key, state, energy, J }) => ({
      key,
      state,
      probability: 1 / degeneracy,
      level: { ...level, energy, J },
    })),
    facts: { ...groundFactsOf(problem, levels[0], env), initial: { level: index, ...described, states: degeneracy } },
  };
}
