// What every shot pays for its source: a filter from a trial state to the ground state, and the excitation.

import { inSequence, type LogicalCosts, tGatesOf } from "../../circuits/fault-tolerant/logical.js";
import { walkCostsOf } from "../../circuits/fault-tolerant/walk.js";
import type { BlockEncoding } from "../../evolution/evolution.js";
import type { FilterRecord } from "../../results/types.js";
import { kernelOf } from "../../spectral/kernel.js";
import type { Target } from "../../spectral/target.js";
import type { ResolvedStudy } from "../../study/resolve.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { KnownProblem } from "../problem/knowledge.js";

type Wish = Extract<ResolvedStudy["preparation"], { method: "filter" }>;

export interface Filter {
  readonly record: FilterRecord;
  readonly eachShot: LogicalCosts;
}

/** O = Σ αₖPₖ, as a block of a unitary, succeeds with the chance μ₀/(Σ|αₖ|)². */
function weighExcitation({ problem, sourceSet }: KnownProblem, wish: Wish) {
  const [excitation] = problem?.excitations ?? [];
  const terms = excitation?.operator.terms.map(({ x, z, coefficient }) => ({ x, z, weight: coefficient.abs() })) ?? [];
  if (!excitation || (terms.length === 1 && excitation.elastic)) return { terms: [], success: 1, assumed: false };
  // Taking the mean away adds a term that is no larger than the others together.
  const norm = sum(terms.map(({ weight }) => weight)) * (excitation.elastic ? 1 : 2);
  const known = sourceSet?.strength ?? wish.strength;
  const success = (known ?? sum(terms.map(({ weight }) => weight ** 2))) / norm ** 2;
  if (success > 1 + 1e-9)
    throw new InputError(`preparation.strength is ${known}, and this excitation has at most ${norm ** 2}`);
  return { terms, success: Math.min(1, success), assumed: known === undefined };
}

/** `allowed` is the part of ε that the state's error may take. */
export function costFilter(
  wish: Wish,
  known: KnownProblem,
  encoding: BlockEncoding | undefined,
  { target, allowed }: { readonly target: Target; readonly allowed: number },
): Filter {
  const { problem } = known;
  if (!problem || !encoding)
    throw new InputError("preparation: filter needs a `hamiltonian` whose walk can be counted");
  if ((problem.state ?? "ground") !== "ground" || problem.excitations.length > 1)
    throw new InputError("preparation: filter is for the ground state and a single excitation");
  const { overlap, gap } = wish;
  const { terms, success, assumed } = weighExcitation(known, wish);
  // A distance d moves the curve by at most 2d times the kernel's peak, and the excitation stretches it by 2/√success.
  const distance = Math.min(0.1, (allowed * Math.sqrt(success)) / (4 * target.scale * kernelOf(target).value(0)));
  // A third each for what the filter lets through, the rounding of H, and that of the excitation.
  const third = distance / 3;
  const degree = Math.ceil((encoding.norm / gap) * Math.log(4 / (third * Math.sqrt(overlap))));
  const walk = encoding.costs(encoding.norm, third * gap);
  const phaseBits = Math.ceil(Math.log2(degree / third));
  const excite =
    terms.length > 0 ? walkCostsOf(terms, { weightError: third * sum(terms.map(({ weight }) => weight)) }).step : {};
  const successProbability = overlap * success;
  // Trying again, or amplitude amplification where that is cheaper.
  const repeats = Math.min(1 / successProbability, Math.PI / (2 * Math.sqrt(successProbability)) + 2);
  const eachShot = inSequence([
    [repeats * degree, walk.step],
    [repeats * degree, { toffolis: phaseBits }],
    [repeats, excite],
    [repeats, { toffolis: walk.qubits + walk.step.ancillas }],
  ]);
  const tGates = tGatesOf(eachShot, 0);
  return {
    eachShot,
    record: {
      method: "filter",
      degree,
      successProbability,
      repeats,
      tGates,
      strengthIs: assumed ? "assumed" : "known",
    },
  };
}
