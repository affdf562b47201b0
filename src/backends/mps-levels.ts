// Eigenstates as matrix product states: where the search begins, and which states make one level.

import { fromCandidate, type GradedState } from "../mps/graded.js";
import type { Grades } from "../mps/grades.js";
import { type ChainHamiltonian, placeHamiltonian } from "../mps/hamiltonian.js";
import { bestRung, type Candidate, type Contest, enterCandidate, guessSectors, LevelSearch } from "../mps/levels.js";
import { type Census, chargeChain } from "../mps/sectors.js";
import { bondDimension } from "../mps/state.js";
import type { RealTerm } from "../operators/hermitian.js";
import { TooManyStatesError } from "../support/errors.js";
import type { Workspace } from "../support/workspace.js";
import type { WantedLevels } from "../symmetry/sectors.js";
import type { Eigenstate, QubitSystem } from "./backend.js";

export interface Setting {
  readonly system: QubitSystem;
  readonly grades: Grades;
  readonly workspace: Workspace;
  /** The sectors that meet the constraints. */
  readonly sectors: readonly number[];
  readonly census: Census;
  /** With the penalties. */
  readonly hamiltonian: ChainHamiltonian;
  readonly penalties: readonly RealTerm[];
}

/** Each state is a DMRG run that avoids all those below it. */
const MOST_STATES = 24;
/** Energies this close beyond their errors, beside the 1-norm, are one level. */
const DEGENERATE = 1e-9;

function holdContest({ hamiltonian, census, grades, workspace }: Setting, key: string): Contest {
  return {
    hamiltonian,
    census,
    grades,
    progress: workspace.progress,
    keep: (name, work) => workspace.once(["dmrg", key, ...name], work),
  };
}

/** Where the constraints leave a choice, a coarse run that knows only them shows which sector to try first. */
function startSearch(setting: Setting, key: string): LevelSearch {
  const { system, sectors, hamiltonian } = setting;
  const contest = holdContest(setting, key);
  if (sectors.length <= 2) return new LevelSearch(contest, new Set(sectors), sectors);
  const {
    chain,
    census,
    sectors: [only],
  } = chargeChain(hamiltonian.bench.chain.order, system.constraints, []);
  const free = placeHamiltonian(
    { machine: hamiltonian.bench.machine, chain },
    system.hamiltonian.terms,
    setting.penalties,
  );
  const { state } = enterCandidate(holdContest({ ...setting, hamiltonian: free, census }, `${key} free`), only).at(0);
  return new LevelSearch(contest, new Set(sectors), guessSectors(contest, sectors, free.bench, state));
}

/** The levels of a search in turn, each with all its states, or with at most `most` of them. */
function* eachLevel(
  search: LevelSearch,
  norm: number,
  upTo = Number.POSITIVE_INFINITY,
  most = Number.POSITIVE_INFINITY,
) {
  for (let first = search.next(upTo); first; first = search.next(upTo)) {
    const { energy, error } = bestRung(first);
    const level = [first];
    while (level.length < most) {
      const next = search.next(energy + error + DEGENERATE * norm);
      if (!next) break;
      if (search.found.length > MOST_STATES)
        throw new TooManyStatesError(`more than ${MOST_STATES} matrix product states`);
      level.push(next);
    }
    yield level;
    if (search.found.length >= MOST_STATES)
      throw new TooManyStatesError(`more than ${MOST_STATES} matrix product states`);
  }
}

function describe({ hamiltonian }: Setting, search: LevelSearch, candidate: Candidate): Eigenstate<GradedState> {
  const { energy, error, state } = bestRung(candidate);
  const graded = fromCandidate(hamiltonian.bench, candidate);
  // The state's own error shows where two grades of an answer are compared, and is not counted twice.
  return {
    energy,
    residual: 0,
    gap: search.estimateGap(energy) || Number.POSITIVE_INFINITY,
    truncation: { bondDimension: bondDimension(state), energyError: error },
    state: () => graded,
  };
}

export function findGround(setting: Setting, key: string): Eigenstate<GradedState> & { degenerate: boolean } {
  const search = startSearch(setting, key);
  const [level] = eachLevel(search, setting.hamiltonian.norm, undefined, 2);
  return { ...describe(setting, search, level[0]), degenerate: level.length > 1 };
}

export function findLevels(setting: Setting, wanted: WantedLevels, key: string): Eigenstate<GradedState>[][] {
  const search = startSearch(setting, key);
  const levels: Eigenstate<GradedState>[][] = [];
  for (const level of eachLevel(search, setting.hamiltonian.norm, "upTo" in wanted ? wanted.upTo : undefined)) {
    const [first, ...others] = level.map((candidate) => describe(setting, search, candidate));
    levels.push([first, ...others.map((other) => ({ ...other, energy: first.energy }))]);
    if ("count" in wanted && levels.length === wanted.count) break;
  }
  return levels;
}

/** The eigenstates of one sector whose energy is within `tolerance` of this one. */
export function findStatesAt(
  setting: Setting,
  sector: number,
  energy: number,
  tolerance: number,
  key: string,
): GradedState[] {
  const search = new LevelSearch(holdContest(setting, key), new Set([sector]), [sector]);
  return [...eachLevel(search, setting.hamiltonian.norm, energy + tolerance)]
    .flat()
    .filter((candidate) => bestRung(candidate).energy >= energy - tolerance)
    .map((candidate) => fromCandidate(setting.hamiltonian.bench, candidate));
}
