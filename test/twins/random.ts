// Seeded random problems.

import fc from "fast-check";
import { add, adjoint } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { randomStream } from "../../src/support/random.js";
import { normalized } from "./dense.js";

/** Runs `check` on `numRuns` generators. A failure names the seed. */
export const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => void check(generator(seed))),
    { numRuns, seed: 1 },
  );

/** THOROUGH=1 takes the second value. Nothing else reads that variable. */
export const runs = (quick, thorough) => (process.env.THOROUGH ? thorough : quick);

export function generator(seed) {
  const uniform = randomStream(seed, "test");
  const int = (from, to) => from + Math.floor(uniform() * (to - from + 1));
  const pick = (items) => items[int(0, items.length - 1)];
  const real = () => 2 * uniform() - 1;
  const list = (length, make) => Array.from({ length }, (_, k) => make(k));
  const label = (qubits, letters = "IIXYZ") =>
    list(qubits, (q) => `${pick(letters)}${q}`)
      .filter((factor) => factor[0] !== "I")
      .join(" ");
  return {
    uniform,
    int,
    pick,
    real,
    list,
    label,
    state: (qubits) => normalized(Float64Array.from({ length: 2 * 2 ** qubits }, real)),
    paulis: (qubits, count) =>
      pauliSum(
        list(count, () => [label(qubits), real()]),
        qubits,
      ),
    /** Hermitian one- and two-body terms that conserve the particle number. */
    fermions(modes, count, complex = false) {
      const mode = () => int(0, modes - 1);
      const product = () => (uniform() < 0.5 ? `${mode()}^ ${mode()}` : `${mode()}^ ${mode()}^ ${mode()} ${mode()}`);
      const half = fermionOperator(
        list(count, () => [product(), { re: real(), im: complex ? real() : 0 }]),
        modes,
      );
      return add(half, adjoint(half));
    },
  };
}
