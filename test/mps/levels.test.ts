import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { forSeeds, runs } from "../twins/random.js";
import { drawSpinChain, freeFermions, withBackends } from "./systems.js";

/** The energy is variational, and no further above the true one than it says. */
function expectAbove({ energy, truncation }, exact) {
  expect(energy - exact).toBeGreaterThan(-1e-9);
  expect(energy - exact).toBeLessThan(truncation.energyError + 1e-9);
}

test("the ground state of any Pauli sum or fermion operator is that of the state vector", () =>
  forSeeds(runs(3, 40), (random) => {
    const qubits = random.int(2, 9);
    const kind = random.pick(["paulis", "fermions", "chain"]);
    const operator =
      kind === "paulis"
        ? random.paulis(qubits, 12)
        : kind === "chain"
          ? drawSpinChain(random, qubits + 1)
          : random.fermions(qubits, 14, random.uniform() < 0.5);
    const particles = kind === "fermions" && random.uniform() < 0.5 ? random.int(0, qubits) : undefined;
    withBackends(operator, qubits + Number(kind === "chain"), { particles }, ({ mps, vectors }) => {
      const [ours, exact] = [mps().findGround("a"), vectors().findGround("b")];
      expectAbove(ours, exact.energy);
      expect(ours.degenerate).toBe(exact.degenerate);
    });
  }));

test("low levels have the energies and degeneracies of the state vector's", () =>
  forSeeds(runs(1, 12), (random) => {
    const qubits = random.int(4, 9);
    withBackends(drawSpinChain(random, qubits), qubits, {}, ({ mps, vectors }) => {
      const [ours, exact] = [mps().findLevels({ count: 3 }, "a"), vectors().findLevels({ count: 3 }, "b")];
      expect(ours.map(({ length }) => length)).toEqual(exact.map(({ length }) => length));
      for (const [k, [level]] of ours.entries()) expect(level.energy).toBeCloseTo(exact[k][0].energy, 4);
    });
  }));

test.each([
  ["disorder and an open filling", (i, j) => (i === j ? 0.6 + Math.sin(7 * i) : -Number(j === i + 1))],
  ...runs(
    [],
    [
      [
        "a ring",
        (i, j) => (i === j ? 0.3 : j === i + 1 || j - i === 23 ? -1 - 0.3 * (-1) ** i * Number(j === i + 1) : 0),
      ],
      ["second neighbours alone", (i, j) => (i === j ? 0.8 * (i % 2) : -Number(j === i + 2))],
      ["a ladder numbered along its legs", (i, j) => (j === i + 12 ? -1.7 : j === i + 1 && j !== 12 ? -1 : 0)],
    ],
  ),
])("free fermions with %s fill their negative orbitals", (_, element) => {
  const { operator, orbitals } = freeFermions(24, element);
  const exact = orbitals.reduce((sum, { energy }) => sum + Math.min(0, energy), 0);
  withBackends(operator, 24, {}, ({ mps, system }) =>
    expectAbove(mps().findGround("a"), exact - system.hamiltonian.constant),
  );
});

test("a spin-1 chain stays within its code", () => {
  const hamiltonian = {
    model: "lattice",
    lattice: "chain",
    shape: [4],
    site: "spin-1",
    couplings: [
      { term: "S_i.S_j", neighbours: 1, strength: 1 },
      { term: "Sz_i Sz_i", strength: 3 },
    ],
  };
  const [ours, exact] = ["mps", "state-vector"].map((method) =>
    inspectStudy({ version: 1, hamiltonian, emulator: { method } }),
  );
  expect(ours.groundEnergy).toBeCloseTo(exact.groundEnergy, 5);
});

test("a wide lattice is refused with what would help", () => {
  const hamiltonian = { model: "hubbard", shape: [8, 8], up: 32, down: 32 };
  expect(() => inspectStudy({ version: 1, hamiltonian })).toThrow(/basis states.*too entangled.*narrower lattice/);
});
