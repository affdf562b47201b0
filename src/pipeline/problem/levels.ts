// The levels of a problem, among the states where `ground` looks.

import { buildSpace, type SectorState, type Space } from "../../emulator/basis/space.js";
import { findCharges } from "../../emulator/basis/symmetry.js";
import { type Eigenspace, findLevels, TooManyStatesError, type WantedLevels } from "../../emulator/solvers/levels.js";
import type { Charge } from "../../operators/charge.js";
import { oneNorm } from "../../operators/hermitian.js";
import { toQubits } from "../../operators/mapping.js";
import type { PauliSum } from "../../operators/pauli.js";
import type { Level } from "../../results/types.js";
import { InputError } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { formatNumber, largest } from "../../support/numbers.js";
import type { Resume, StagesSoFar } from "../../support/resume.js";
import type { Environment } from "../environment.js";
import { checkEigenstatesFit } from "./forecast.js";
import { sharpParityOf, withSharpJ } from "./multiplets.js";
import { angularMomentumFrom } from "./quantum-numbers.js";
import type { QubitProblem } from "./qubit-problem.js";

export interface LabelledState {
  /** Equal for equal states. */
  readonly key: string;
  readonly state: SectorState;
  /** The level's, unless its states can be seen to differ. */
  readonly energy: number;
  readonly J?: number;
  readonly parity?: number;
}

/** A level with its states, which have one J and parity each where the model has them. */
export interface SolvedLevel {
  /** Without the identity term. */
  readonly energy: number;
  /** Of its states, the largest ‖(H − E)ψ‖, and the least distance to another level of their sector. */
  readonly residual: number;
  readonly gap: number;
  states(): readonly LabelledState[];
}

/** Energies this close, beside the Hamiltonian's 1-norm, cannot be told apart. */
const UNRESOLVED = 2e-12;

/** `refusal` puts into a sentence how many states are too many. */
export function solveLevels(
  problem: QubitProblem,
  charges: readonly Charge[],
  { wanted, refusal }: { wanted: WantedLevels; refusal(tooMany: string): string },
  env: Environment,
): SolvedLevel[] {
  const { qubits, groups, hamiltonian, constraints, encoding, angularMomentum } = problem;
  const padding = problem.padding?.map((index) => encoding?.decode.state(BigInt(index)) ?? BigInt(index));
  const key = env.fingerprint([qubits, hamiltonian.terms, constraints, padding, angularMomentum, wanted]);
  const found = env.once(["levels", key], (resume?: Resume<StagesSoFar>) => {
    try {
      return findLevels({ groups, qubits, constraints, charges, padding }, wanted, env, resume);
    } catch (error) {
      throw error instanceof TooManyStatesError ? new InputError(refusal(error.message)) : error;
    }
  });
  const raising = angularMomentum && toQubits(angularMomentum.raising);
  const spaces = new Map<string, Space>();
  const statesOf = (level: Eigenspace) =>
    level.map(({ sectors, amplitudes }) => {
      const space = spaces.get(sectors.totals.join()) ?? buildSpace(sectors, env.host);
      spaces.set(sectors.totals.join(), space);
      return { space, amplitudes };
    });
  return found.map((level, index) => ({
    energy: level[0].energy,
    residual: largest(level.map(({ residual }) => residual)),
    gap: -largest(level.map(({ gap }) => -gap)),
    states: remembered(() => {
      const split = level[level.length - 1].energy - level[0].energy > UNRESOLVED * oneNorm(hamiltonian.terms);
      if (split)
        env.warn("states that differ in energy by less than 1e-10 of the Hamiltonian's 1-norm count as one level");
      return labelled(problem, raising, statesOf(level), env).map((each, k) => ({
        ...each,
        key: `${key} ${index} ${k}`,
        // States of sharp J are combinations of those that were found.
        energy: level[split && !raising ? k : 0].energy,
      }));
    }),
  }));
}

function labelled(
  problem: QubitProblem,
  raising: PauliSum | undefined,
  states: readonly SectorState[],
  { host }: Environment,
): Omit<LabelledState, "key" | "energy">[] {
  const { angularMomentum } = problem;
  if (!raising || !angularMomentum) return states.map((state) => ({ state, parity: sharpParityOf(problem, state) }));
  return withSharpJ(problem, raising, states, host).map((state) => ({
    state,
    J: angularMomentumFrom(raising, angularMomentum.twiceM, state, host),
    parity: sharpParityOf(problem, state),
  }));
}

/** As the results hold it. */
export function describeLevel({ hamiltonian }: QubitProblem, level: SolvedLevel): Level {
  const states = level.states();
  const kinds = new Map<string, { J?: number; parity?: number; count: number }>();
  for (const { J, parity } of states)
    kinds.set(`${J} ${parity}`, { J, parity, count: (kinds.get(`${J} ${parity}`)?.count ?? 0) + 1 });
  const shared = (name: "J" | "parity") =>
    states.every((state) => state[name] === states[0][name]) ? states[0][name] : undefined;
  return {
    energy: level.energy + hamiltonian.constant,
    degeneracy: states.length,
    J: shared("J"),
    parity: shared("parity"),
    multiplets: kinds.size > 1 ? [...kinds.values()] : undefined,
  };
}

/** The `count` lowest distinct energies, or all with a warning if there are fewer. */
export function lowestLevelsOf(problem: QubitProblem | undefined, count: number, env: Environment): Level[] {
  if (!(Number.isInteger(count) && count >= 1))
    throw new InputError(`levels: expected a whole number from 1, got ${count}`);
  if (!problem) throw new InputError("levels need a `hamiltonian`");
  checkEigenstatesFit(problem, env);
  const refusal = (tooMany: string) => `${formatNumber(count)} levels need ${tooMany}; ask for fewer`;
  const levels = solveLevels(problem, findCharges(problem.groups, problem.qubits), { wanted: { count }, refusal }, env);
  if (levels.length < count)
    env.warn(`${formatNumber(count)} levels were asked for, and there are only ${levels.length}`);
  return levels.map((level) => describeLevel(problem, level));
}
