import { groupTerms, type TermGroup } from "../../circuits/formula.js";
import { type SectorState, type Space, TooLargeError } from "../../emulator/basis/space.js";
import { applyOperator, restrict, squaredNorm, toDense } from "../../emulator/basis/states.js";
import { findCharges } from "../../emulator/basis/symmetry.js";
import type { Charge } from "../../operators/charge.js";
import { oneNorm } from "../../operators/hermitian.js";
import { toQubits } from "../../operators/mapping.js";
import type { PauliSum } from "../../operators/pauli.js";
import type { Precision } from "../../spectral/precision.js";
import type { Excitation } from "../../study/probe.js";
import type { EvolutionOptions } from "../../study/resolve.js";
import { digest } from "../../support/digest.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { ADDRESS_SPACE, formatBytes } from "../../support/wasm.js";
import type { Environment } from "../environment.js";
import { type Channel, channelsOf, strongestOf } from "./channels.js";
import type { SourcePart } from "./correlators.js";
import { inelasticPart } from "./elastic.js";
import { checkSourcesFit } from "./forecast.js";
import { type InitialEnsemble, type InitialVector, initialEnsembleOf } from "./initial-state.js";
import { highestComponentOf } from "./multiplets.js";
import { type QubitProblem, relabelAmplitudes } from "./qubit-problem.js";
import { thermalParts } from "./thermal.js";

/** |ψ⟩ = O|Ψ₀⟩/√μ₀, in the sectors that the product formula keeps it in. */
export interface Source {
  /** Equal for equal sources of one Hamiltonian. */
  readonly key: string;
  /** Equal for sources in the same sectors of one Hamiltonian. */
  readonly spaceKey: string;
  readonly state: SectorState;
  /** The Hamiltonian's terms. */
  readonly groups: readonly TermGroup[];
  /** The identity term, less the energy from which energies count. */
  readonly constant: number;
  readonly excitation?: SourcePart;
  /** μ₀, times the probability of its initial state. */
  readonly strength: number;
  readonly precision: Precision;
}

/** The sources of a run. The response is the sum of theirs. */
export interface Mixture {
  readonly sources: readonly Source[];
  readonly strength: number;
  /** Each source's share of the strength. */
  readonly weights: readonly number[];
  readonly channels: readonly Channel[];
  readonly facts: InitialEnsemble["facts"];
  /** At a temperature, as in `Knowledge`. */
  readonly leftOut?: number;
}

type SourceOptions = Pick<EvolutionOptions, "orderings" | "oneComponent">;

/** A strength this small beside the operator's squared 1-norm is what rounding leaves of zero. */
const ANNIHILATED = 1e-20;

/** One source for each initial vector and excitation, unless the one annihilates the other. */
export function mixtureOf(problem: QubitProblem, options: SourceOptions, env: Environment): Mixture {
  checkSourcesFit(problem, env);
  const { qubits, groups, excitations, state = "ground" } = problem;
  const charges = findCharges(groups, qubits);
  const thermal = typeof state === "object" && "temperature" in state;
  const partsOf = sourceMaker(problem, charges, { ...options, oneComponent: options.oneComponent && !thermal }, env);
  const respond = (): { parts: Source[] } & Pick<Mixture, "facts" | "leftOut"> => {
    if (thermal) {
      const mostStrength = excitations.length > 0 ? sum(excitations.map((each) => sizeOf(each) ** 2)) : 1;
      const response = { partsOf, mostStrength, leastStrength: ANNIHILATED * mostStrength };
      return thermalParts(problem, charges, state.temperature, response, env);
    }
    const { vectors, facts } = initialEnsembleOf(problem, state, charges, env);
    return { parts: partsOf(vectors), facts };
  };
  const { parts: sources, facts, leftOut } = respond();
  if (sources.length === 0)
    throw new InputError(
      excitations.length > 0
        ? `the excitation annihilates the state${excitations.every(({ elastic }) => elastic) ? "" : ", once the elastic line is removed"}, so there is no response; check its modes against the occupied ones`
        : "the source vector is zero",
    );
  const strengths = sources.map(({ strength, excitation }) => (excitation?.auxiliary ? 0 : strength));
  const strength = sum(strengths);
  const channels = channelsOf(problem.combinations ?? [], sources);
  // All that is left out could belong to one channel.
  const unit = channels.length > 0 ? Math.min(strength, strongestOf(channels)) : strength;
  return {
    sources,
    strength,
    weights: strengths.map((each) => each / strength),
    channels,
    facts,
    leftOut: leftOut && (leftOut * sum(sources.map((source) => source.strength))) / unit,
  };
}

/** For commands that can do without the sources. */
export function mixtureIfItFits(problem: QubitProblem, options: SourceOptions, env: Environment): Mixture | undefined {
  try {
    return mixtureOf(problem, options, env);
  } catch (error) {
    if (!(error instanceof TooLargeError)) throw error;
    env.warn(`the source state is not computed: ${error.message}`);
    return undefined;
  }
}

const sizeOf = ({ operator }: Excitation<PauliSum>) => sum(operator.terms.map(({ coefficient }) => coefficient.abs()));

/** From initial vectors to their sources, by excitation, and then with those together that share an engine. */
function sourceMaker(problem: QubitProblem, charges: readonly Charge[], options: SourceOptions, env: Environment) {
  const { qubits, hamiltonian, excitations } = problem;
  // Terms in the order given may break, one by one, a symmetry that their sum has.
  const kept = options.orderings.includes("given")
    ? findCharges(groupTerms(hamiltonian.terms, "given"), qubits)
    : charges;
  const system = env.fingerprint([qubits, hamiltonian.terms, hamiltonian.constant, kept]);
  const room = Math.min(env.host.memoryBytes ?? ADDRESS_SPACE, ADDRESS_SPACE) / 2;
  return (vectors: readonly InitialVector[]): Source[] => {
    let bytes = 0;
    return (excitations.length > 0 ? excitations : [undefined]).flatMap((excitation) => {
      const applied = excitation && options.oneComponent ? equivalentOf(problem, excitation, vectors) : excitation;
      const operator = env.fingerprint([applied]);
      const bySpace = new Map<string, Source[]>();
      for (const initial of vectors) {
        const excited = excite(problem, initial, applied, env);
        if (!excited) continue;
        const from = initial.state.space;
        const settled = kept === charges && from.totals.length === 1 && from.charges.length >= charges.length;
        const { space, amplitudes } = settled && !excitation ? excited : restrict(excited, kept, env.host);
        bytes += amplitudes.byteLength;
        if (vectors.length > 1 && bytes > room)
          throw new TooLargeError(
            `the sources from the ${vectors.length} states of this level or temperature need over ${formatBytes(room)} of memory`,
          );
        const spaceKey = `${system} ${nameOf(space)}`;
        const alike = bySpace.get(spaceKey) ?? [];
        const state = { space: alike[0]?.state.space ?? space, amplitudes };
        const key = `${initial.key} ${system} ${operator}`;
        alike.push(sourceOf(problem, initial, { key, spaceKey, state, excitation }, applied));
        bySpace.set(spaceKey, alike);
      }
      return [...bySpace.values()].flat();
    });
  };
}

/**
 * From a state of J = 0, every component of a spherical tensor has the same response (Wigner and Eckart). The highest
 * leads to the fewest basis states.
 */
function equivalentOf(
  { angularMomentum }: QubitProblem,
  excitation: SourcePart,
  vectors: readonly InitialVector[],
): SourcePart {
  const spherical = vectors.every(({ level }) => level?.J === 0 && !level.degenerate);
  const operator =
    angularMomentum && spherical && highestComponentOf(excitation.operator, toQubits(angularMomentum.raising));
  return operator ? { ...excitation, operator } : excitation;
}

const nameOf = ({ charges, totals }: Space) => digest([charges, totals]);

/** Undefined where the excitation annihilates the vector. */
function excite(
  problem: QubitProblem,
  initial: InitialVector,
  excitation: Source["excitation"],
  env: Environment,
): SectorState | undefined {
  const excited = !excitation
    ? initial.state
    : excitation.elastic
      ? applyOperator(excitation.operator, initial.state, env.host)
      : inelasticPart(problem, excitation.operator, initial, env);
  const strength = squaredNorm(excited.amplitudes);
  if (!Number.isFinite(strength)) throw new InputError("the source's strength overflows; rescale the excitation");
  return strength > ANNIHILATED * (excitation ? sizeOf(excitation) : 0) ** 2 ? excited : undefined;
}

function sourceOf(
  problem: QubitProblem,
  { level, probability }: InitialVector,
  { state: { space, amplitudes }, ...named }: Pick<Source, "key" | "spaceKey" | "state" | "excitation">,
  applied: Source["excitation"],
): Source {
  const { groups, hamiltonian, padding, encoding } = problem;
  const { excitation } = named;
  const strength = squaredNorm(amplitudes);
  const state = { space, amplitudes: amplitudes.map((part) => part / Math.sqrt(strength)) };
  if (padding?.length) {
    const dense = relabelAmplitudes(toDense(state), encoding?.encode);
    if (sum(padding.map((index) => dense[2 * index] ** 2 + dense[2 * index + 1] ** 2)) > 1e-14)
      throw new InputError(
        "the state or the excitation reaches the padding of the matrix; give a `source`, or the excitation as a matrix file",
      );
  }
  const constant = excitation && level ? -level.energy : hamiltonian.constant;
  const angle = level?.angle ?? 0;
  const drift = applied ? ((angle + Number.EPSILON) * sizeOf(applied)) / Math.sqrt(strength) : angle ** 2;
  const precision = {
    weights: drift * (2 + drift),
    energy: 4 * Number.EPSILON * (Math.abs(constant) + oneNorm(hamiltonian.terms)),
  };
  const weighted = probability * (excitation || problem.source ? strength : 1);
  return { ...named, state, groups, constant, strength: weighted, precision };
}
