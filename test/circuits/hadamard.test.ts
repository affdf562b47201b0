import { expect, test } from "vitest";
import { exportStudy, planStudy, runStudy } from "../../src/api/entry.js";
import { cx } from "../../src/circuits/gates.js";
import { synthesize } from "../../src/circuits/preparation/dense.js";
import { route } from "../../src/circuits/routing/index.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { add } from "../../src/operators/algebra.js";
import { MAPPINGS } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { ancillaMean } from "../twins/circuits.js";
import { asScalars, normalized, overlap } from "../twins/dense.js";
import { gatesOf } from "../twins/density.js";
import { stateOnQuantumCircuit } from "../twins/quantum-circuit.js";
import { forSeeds, generator, runs } from "../twins/random.js";

function randomStudy(g, orders = [1, 2, 2, 4]) {
  const fermionic = g.uniform() < 0.5;
  const operator = fermionic ? g.fermions(4, 6, g.uniform() < 0.5) : add(g.paulis(4, 6), pauliSum([["", 1.7]]));
  const order = g.pick(orders);
  const ordering = g.pick(["grouped", "given", "layered"]);
  const control = g.pick([
    "controlled",
    ...(order > 1 ? ["reversal", "pauli"] : []),
    ...(fermionic && ordering !== "given" ? ["reference"] : []),
  ]);
  return {
    hamiltonian: { terms: writeOperator(operator), qubits: 4, mapping: g.pick(MAPPINGS) },
    ...g.pick([
      { state: { occupied: [0, 2] } },
      { state: { amplitudes: asScalars(g.state(4)) } },
      { excitation: { terms: "1 [X0] + 0.5j [Y1 Z2]" } },
      { state: { occupied: [1] }, excitation: { terms: "2 [Y0 X3]" } },
    ]),
    plan: { timeStep: 0.6, moments: 3 },
    evolution: {
      order,
      control,
      steps: ["reversal", "pauli"].includes(control) ? 2 : g.int(1, 2),
      ordering,
    },
    shots: "exact",
  };
}

test("one evolution through all moments equals each exported Hadamard test, ancilla included", async () => {
  let moved = 0;
  const seeds = runs(12, 120);
  for (let seed = 0; seed < seeds; seed++) {
    const study = randomStudy(generator(seed), [1, 2, 2, 4, 6]);
    const { moments } = runStudy(study);
    const { manifest, program } = exportStudy(study);
    for (const { name, moment, role } of manifest.circuits)
      expect(ancillaMean(runCircuit(readQasm(await program(name)))), `seed ${seed}, ${name}`).toBeCloseTo(
        moments[role][moment],
        10,
      );
    if (Math.hypot(moments.re[3], moments.im[3]) < 0.95) moved++;
  }
  expect(moved).toBeGreaterThan(seeds / 2);
});

test("quantum-circuit gives the same moments for those programs", async () => {
  for (let seed = 0; seed < runs(3, 6); seed++) {
    const study = randomStudy(generator(seed), [1, 2]);
    const { moments } = runStudy(study);
    const { program } = exportStudy(study);
    for (const part of ["re", "im"])
      expect(ancillaMean(stateOnQuantumCircuit(await program(`m2-${part}`)))).toBeCloseTo(moments[part][2], 9);
  }
});

test("the planned counts and depth are those of the exported circuits", async () => {
  for (let seed = 0; seed < runs(10, 30); seed++) {
    const g = generator(seed);
    const study = {
      ...randomStudy(g),
      plan: { timeStep: 0.37, moments: 17 },
      durations: { oneQubit: "1 s", twoQubit: "7 s", readout: "0.5 s" },
    };
    const { perCircuit } = planStudy(study).resources;
    const { program } = exportStudy(study);
    for (const moment of [1, 2, 17]) {
      const gates = gatesOf(await program(`m${moment}-${g.pick(["re", "im"])}`));
      const finish = (lengthOf) => {
        const free = [0, 0, 0, 0, 0];
        for (const { qubits } of gates) {
          const end = Math.max(...qubits.map((qubit) => free[qubit])) + lengthOf(qubits);
          for (const qubit of qubits) free[qubit] = end;
        }
        return Math.max(...free);
      };
      const counted = Object.fromEntries(Object.entries(perCircuit).map(([key, values]) => [key, values[moment - 1]]));
      expect(counted, `seed ${seed}, moment ${moment}`).toMatchObject({
        twoQubit: gates.filter(({ name }) => name === "cx").length,
        oneQubit: gates.filter(({ name }) => name !== "cx").length,
        rotations: gates.filter(({ angle }) => angle !== undefined && Math.abs(Math.sin(2 * angle)) > 1e-14).length,
        depth: finish(() => 1),
        seconds: finish((qubits) => (qubits.length === 2 ? 7 : 1)) + 0.5,
      });
    }
  }
});

test("control reversal halves the depth, and refuses what it cannot do", () => {
  const study = (evolution) => ({
    hamiltonian: { model: "heisenberg", sites: 6 },
    state: { occupied: [0, 2, 4] },
    plan: { timeStep: 0.2, moments: 10 },
    evolution,
  });
  const depth = (control) => planStudy(study({ steps: 4, control })).resources.perCircuit.depth.at(-1);
  expect(depth("reversal")).toBeLessThan(depth("controlled") / 2);
  expect(() => planStudy(study({ steps: 3, control: "reversal" }))).toThrow(/even number of steps/);
  expect(() => planStudy(study({ order: 1, control: "reversal" }))).toThrow(/even order/);
});

test("synthesis prepares any state, real, complex or sparse", () => {
  forSeeds(30, (g) => {
    const qubits = g.int(1, 7);
    const keep = g.pick([() => true, (k) => k % 2 === 0, (k) => k === 0 || g.uniform() < 0.2]);
    const state = normalized(g.state(qubits).map((part, k) => (keep(k) ? part : 0)));
    expect(Math.hypot(...overlap(state, runCircuit({ qubits, gates: synthesize(state) })))).toBeCloseTo(1, 12);
  });
});

test("routing keeps the unitary and uses only couplings", () => {
  forSeeds(40, (g) => {
    const qubits = g.int(3, 7);
    const couplings = g.list(qubits, () => []);
    const labels = g
      .list(qubits, (q) => [g.uniform(), q])
      .sort(([a], [b]) => a - b)
      .map(([, q]) => q);
    for (const k of [...labels.keys(), qubits - 1].slice(1)) {
      const [a, b] = [labels[k], labels[g.int(0, k - 1)]];
      if (!couplings[a].includes(b))
        [couplings[a], couplings[b]] = [
          [...couplings[a], b],
          [...couplings[b], a],
        ];
    }
    const gates = g
      .list(40, () => g.int(0, qubits - 1))
      .map((qubit) =>
        g.uniform() < 0.5 ? cx(qubit, (qubit + g.int(1, qubits - 1)) % qubits) : { name: "ry", qubit, angle: g.real() },
      );
    const routed = route(gates, couplings);
    const start = g.state(qubits);
    expect(routed.every(({ name, control, target }) => name !== "cx" || couplings[control].includes(target))).toBe(
      true,
    );
    expect(overlap(runCircuit({ qubits, gates }, start), runCircuit({ qubits, gates: routed }, start))[0]).toBeCloseTo(
      1,
      12,
    );
  });
});
