// A product formula as passes of gates. A pass is multiplied in exactly, and then compressed once.

import { type Order, sweepsOf, type TermGroup } from "../circuits/formula.js";
import { multiply } from "../operators/algebra.js";
import { indicesOf, popcount } from "../operators/bits.js";
import type { RealTerm } from "../operators/hermitian.js";
import { PauliCollector, type PauliSum } from "../operators/pauli.js";
import { cached, remembered } from "../support/memo.js";
import type { Chain } from "./chain.js";
import { compress, type Truncation } from "./compress.js";
import { buildMpo, findSpan, type Mpo, spellSum } from "./operator.js";
import { applyMpo, type Bench, type Mps, normalise } from "./state.js";

/** Gates on this many qubits are still multiplied together. */
const MOST_FUSED = 4;
/** The factor by which a pass may grow a bond, unless one gate alone needs more. */
const MOST_GROWTH = 4;
const MOST_COUNTED_FLIPS = 14;

interface Gate {
  readonly support: bigint;
  readonly unitary: PauliSum;
}

/** The terms of a group commute. Those that agree outside the flipped qubits conserve the charges together. */
function splitGroup({ x, terms }: TermGroup): (readonly RealTerm[])[] {
  if (popcount(x) > MOST_COUNTED_FLIPS) return terms.map((term) => [term]);
  const families = new Map<bigint, RealTerm[]>();
  for (const term of terms) cached(families, term.z & ~x, () => []).push(term);
  return [...families.values()];
}

export function exponentiateTerms(terms: readonly RealTerm[], time: number): Gate {
  const rotations = terms.map(({ x, z, weight }) => {
    const rotation = new PauliCollector();
    rotation.add(0n, 0n, Math.cos(weight * time));
    rotation.add(x, z, 0, -Math.sin(weight * time));
    return rotation.finish();
  });
  return { support: terms[0].x | terms[0].z, unitary: rotations.reduce((all, each) => multiply(each, all)) };
}

function fuseGates(gates: Iterable<Gate>): Gate[] {
  const fused: Gate[] = [];
  const latest: number[] = [];
  for (const gate of gates) {
    const qubits = indicesOf(gate.support);
    let place = Math.max(...qubits.map((qubit) => latest[qubit] ?? -1));
    const earlier = fused[place];
    const support = gate.support | (earlier?.support ?? 0n);
    if (earlier && (support === earlier.support || support === gate.support) && popcount(support) <= MOST_FUSED)
      fused[place] = { support, unitary: multiply(gate.unitary, earlier.unitary) };
    else place = fused.push(gate) - 1;
    for (const qubit of qubits) latest[qubit] = place;
  }
  return fused;
}

function packPasses(chain: Chain, gates: readonly Gate[]): Mpo[][] {
  const passes: { mpos: Mpo[]; growth: number[] }[] = [];
  const earliest: number[] = [];
  for (const { support, unitary } of gates) {
    // What changes a charge is the rounding of terms that cancel.
    const words = spellSum(chain, unitary).filter(({ shift }) => shift === 0);
    const mpo = buildMpo(chain, words, { span: findSpan(words) });
    const qubits = indicesOf(support);
    const fits = (growth: number[]) =>
      mpo.shifts.every(
        ({ length }, k) => length === 1 || growth[mpo.first + k] === 1 || growth[mpo.first + k] * length <= MOST_GROWTH,
      );
    let place = Math.max(...qubits.map((qubit) => earliest[qubit] ?? 0));
    while (place < passes.length && !fits(passes[place].growth)) place++;
    passes[place] ??= { mpos: [], growth: new Array(chain.length + 1).fill(1) };
    passes[place].mpos.push(mpo);
    for (const [k, { length }] of mpo.shifts.entries()) passes[place].growth[mpo.first + k] *= length;
    for (const qubit of qubits) earliest[qubit] = place;
  }
  return passes.map(({ mpos }) => mpos);
}

/** The passes of any unitaries, in the order of time. They must conserve the chain's charges. */
export function compileUnitaries(chain: Chain, unitaries: readonly PauliSum[]): Mpo[][] {
  const gates = unitaries.map((unitary) => ({
    unitary,
    support: unitary.terms.reduce((mask, { x, z }) => mask | x | z, 0n),
  }));
  return packPasses(chain, fuseGates(gates.filter(({ support }) => support !== 0n)));
}

/** Steps are compiled this many at a time, so that the gates at their ends merge. */
const STEPS_TOGETHER = 8;

/** The passes of `steps` steps that take `time` together. The groups must conserve the chain's charges. */
export function compileFormula(
  chain: Chain,
  groups: readonly TermGroup[],
  order: Order,
  steps: number,
  time: number,
): Mpo[][] {
  const families = groups.flatMap(splitGroup);
  const sweeps = sweepsOf(order).map(({ weight, reversed }) =>
    (reversed ? [...families].reverse() : families).map((terms) => exponentiateTerms(terms, (weight * time) / steps)),
  );
  const compile = remembered((count: number) => packPasses(chain, fuseGates(new Array(count).fill(sweeps).flat(2))));
  const together = Math.ceil((2 * STEPS_TOGETHER) / Math.max(2, sweeps.length));
  return Array.from({ length: Math.ceil(steps / together) }, (_, k) =>
    compile(Math.min(together, steps - k * together)),
  ).flat();
}

/** The passes are unitary, so the distances that the compressions move a unit vector add up to a bound. */
export function runPasses(bench: Bench, passes: readonly (readonly Mpo[])[], start: Mps, truncation: Truncation) {
  let [state, distance] = [start, 0];
  for (const pass of passes) {
    const compressed = compress(
      bench,
      pass.reduce((each, mpo) => applyMpo(bench, mpo, each), state),
      truncation,
    );
    state = normalise(compressed.state);
    distance += Math.sqrt(compressed.discarded + bench.chain.length * Number.EPSILON) + compressed.discarded;
  }
  return { state, distance };
}
