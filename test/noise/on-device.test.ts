import { expect, test } from "vitest";
import { cx } from "../../src/circuits/gates.js";
import { translate } from "../../src/circuits/native.js";
import { exportStudy, fromCounts, InputError, planStudy, runStudy } from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { estimate } from "../../src/noise/estimate.js";
import { calibrationTable } from "../twins/chips.js";
import { distance, overlap } from "../twins/dense.js";
import { gatesOf, probabilitiesOf } from "../twins/density.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const PEC = "probabilistic-error-cancellation";
const ZNE = "zero-noise-extrapolation";
const LINKS = [
  [0, 1],
  [1, 2],
  [2, 3],
  [3, 4],
  [2, 5],
];
const SMALL = {
  hamiltonian: { model: "ising", sites: 2 },
  state: { occupied: [1] },
  plan: { timeStep: 0.3, moments: 1 },
  evolution: { order: 2, steps: 2, control: "pauli" },
  shots: "exact",
};
const parts = ({ moments }) => [...moments.re, ...moments.im];

/** What 2^40 shots of each circuit would count, by the twin's density matrix. */
async function countExactly({ manifest, program }, depolarizing = 0, change = (text) => text) {
  const counts = {};
  for (const { name } of manifest.circuits) {
    const text = change(await program(name));
    const width = text.match(/^measure/gm).length;
    counts[name] = {};
    probabilitiesOf(text, depolarizing).forEach((chance, bits, { length }) => {
      const key = (length + bits).toString(2).slice(1, 1 + width);
      counts[name][key] = (counts[name][key] ?? 0) + Math.round(2 ** 40 * Math.max(0, chance));
    });
  }
  return { fingerprint: manifest.fingerprint, counts };
}

test("translated gates are the same unitary, with at most two pulses between two-qubit gates", () => {
  forSeeds(runs(40, 400), (g) => {
    const gates = g.list(g.int(1, 25), () => {
      const [qubit, angle] = [g.int(0, 2), g.pick([g.real(), Math.PI / 2, -Math.PI / 2, Math.PI, 1e-9])];
      const fixed = { name: g.pick(["h", "x", "y", "z", "s", "sdg", "t"]), qubit };
      return g.pick([cx(qubit, (qubit + g.int(1, 2)) % 3), fixed, { name: g.pick(["rx", "ry", "rz"]), qubit, angle }]);
    });
    const native = translate(gates, g.pick(["cx", "cz"]));
    const pulses = [0, 0, 0];
    for (const gate of native)
      if (gate.name === "cx") pulses[gate.control] = pulses[gate.target] = 0;
      else if (gate.name !== "rz") {
        expect(gate.name === "x" || (gate.name === "rx" && gate.angle === Math.PI / 2)).toBe(true);
        expect(++pulses[gate.qubit]).toBeLessThanOrEqual(2);
      }
    const turn = ({ target }) => ({ name: "h", qubit: target });
    const plain = native.flatMap((gate) =>
      gate.as ? [turn(gate), cx(gate.control, gate.target), turn(gate)] : [gate],
    );
    const start = g.state(3);
    const [one, other] = [gates, plain].map((each) => runCircuit({ qubits: 3, gates: each }, start));
    expect(Math.hypot(...overlap(one, other))).toBeCloseTo(1, 12);
  });
});

test("the resources count the exported gates, and the delay between shots", async () => {
  const files = { d: calibrationTable(generator(1), LINKS) };
  const study = { ...SMALL, noise: "d", shots: 1000 };
  const { manifest, program } = exportStudy(study, { files });
  const names = gatesOf(await program("m1-re")).map(({ name }) => name);
  const { perCircuit, total, shots } = manifest.resources;
  expect(new Set([...names, "x"])).toEqual(new Set(["rz", "rx", "x", "cz"]));
  expect(perCircuit.oneQubit[0] + perCircuit.twoQubit[0]).toBe(names.length);
  const hurried = planStudy({ ...study, durations: { delay: "50 us" } }, { files });
  expect(total.seconds - hurried.resources.total.seconds).toBeCloseTo(shots * 200e-6, 9);
  expect(hurried.warningCodes).not.toContain("keys-unused");
});

test("each fit is exact for its own law", () => {
  const folds = [1, 3, 7];
  const families = folds.flatMap((fold) => ["re", "im"].map((role) => ({ role, fold })));
  const errorOf = (fit, law) => {
    const readings = families.map(({ role, fold }) => {
      const value = law(fold) * (role === "re" ? 0.6 : -0.3);
      return [
        [1, 0],
        [(1 + value) / 2, (1 - value) / 2],
      ];
    });
    return distance(parts(estimate({ families, fit }, readings)), [1, 0.6, 0, -0.3]);
  };
  const laws = { richardson: (x) => 1 - 0.01 * x * x, linear: (x) => 1 - 0.1 * x, exponential: (x) => 0.8 ** x };
  for (const [fit, law] of Object.entries(laws)) expect(errorOf(fit, law)).toBeLessThan(1e-12);
  expect(errorOf("linear", laws.exponential)).toBeGreaterThan(0.05);
  expect(errorOf("exponential", laws.linear)).toBeGreaterThan(0.05);
  // A moment that changes its sign has no logarithm.
  expect(errorOf("exponential", (x) => 1 - 0.2 * x)).toBeLessThan(1e-12);
});

test.each([
  [{ mitigation: [ZNE], extrapolation: { fit: "linear" } }, "bound"],
  [{ mitigation: [ZNE], extrapolation: { fit: "exponential", factors: [1, 3] } }, "estimated"],
  [{ mitigation: [PEC, "readout"] }, "estimated"],
])("under %j the moments scatter as little as the plain shots of the plan would", (keys, shotsIs) => {
  const noise = { twoQubit: { depolarizing: 0.02 }, readout: { zeroToOne: 0.02, oneToZero: 0.06 } };
  const study = { ...SMALL, ...keys, noise, shots: "auto", target: { resolution: 3, error: 0.1 } };
  const plain = planStudy({ ...study, noise: undefined, mitigation: [], extrapolation: undefined }).plan
    .shotsPerCircuit[1];
  const mean = runStudy({ ...study, shots: "exact" }).moments;
  const results = Array.from({ length: runs(12, 100) }, (_, seed) => runStudy({ ...study, seed }));
  const squares = results.map(({ moments }) => (moments.re[1] - mean.re[1]) ** 2 + (moments.im[1] - mean.im[1]) ** 2);
  const variance = squares.reduce((total, square) => total + square) / (2 * squares.length);
  expect(variance * plain).toBeLessThan(runs(1.8, 1.2));
  expect(variance * plain).toBeGreaterThan(0.3);
  expect(results[0].budget.shotsIs).toBe(shotsIs);
});

test("cancelling depolarizing noise leaves no bias, and takes the known factor in shots", () => {
  const lambda = 0.03;
  const study = {
    ...SMALL,
    noise: { twoQubit: { depolarizing: lambda } },
    shots: "auto",
    target: { resolution: 3, error: 0.1 },
  };
  const [plain, cancelled] = [[], [PEC]].map((mitigation) => runStudy({ ...study, mitigation }));
  // Temme, Bravyi and Gambetta, arXiv:1612.02058.
  const overhead = ((1 + (7 * lambda) / 8) / (1 - lambda)) ** plain.resources.perCircuit.twoQubit[0];
  expect(cancelled.resources.shots / plain.resources.shots / overhead ** 2).toBeCloseTo(1, 2);
  expect(plain.noise.bias).toBeGreaterThan(0.01);
  expect(cancelled.noise.mitigatedBias).toBeLessThan(1e-12);
});

test("the signed instances of an export undo a device's errors, within the scatter that is reported", async () => {
  const [chance, instances] = [0.04, runs(600, 4000)];
  const study = { ...SMALL, shots: 1e6, noise: { twoQubit: { pauli: { XZ: chance } } }, mitigation: [PEC] };
  const exported = exportStudy(study, { instances });
  // The device draws its errors once for each instance, which only adds to their scatter.
  const g = generator(5);
  const flawed = (text) =>
    text.replace(/^cx (.*),(.*);$/gm, (gate, a, b) => (g.uniform() < chance ? `${gate}\nx ${a};\nz ${b};` : gate));
  const found = fromCounts(exported.manifest, await countExactly(exported, 0, flawed));
  const [exact, noisy] = [{ noise: undefined }, {}].map((keys) =>
    parts(runStudy({ ...study, ...keys, shots: "exact", mitigation: [] })),
  );
  const deviation = 1 / Math.sqrt(found.uncertainty.shots[1]);
  expect(exported.manifest.warningCodes).toContain("few-signed-instances");
  expect(distance(parts(found), exact)).toBeLessThan(3 * deviation);
  expect(distance(noisy, exact)).toBeGreaterThan(4 * deviation);
});

const SPINS = {
  hamiltonian: { model: "heisenberg", sites: 3 },
  excitation: { operator: "spin", axis: "z", q: "all", from: "center" },
};
const PROBLEMS = [
  ...["controlled", "reversal", "pauli"].map((control) => [SMALL, control]),
  [{ hamiltonian: SPINS.hamiltonian, state: { occupied: [1] } }, "reference"],
  [{ ...SPINS, hamiltonian: { model: "heisenberg", sites: 4 } }, "two-point"],
  [{ ...SPINS, state: { temperature: "infinite" } }, "two-point"],
];

test("every control, device, mitigation and fit together gives the noiseless moments without noise, or is refused by name", async () => {
  let accepted = 0;
  for (let seed = 0; seed < runs(14, 90); seed++) {
    const g = generator(seed);
    const [problem, control] = PROBLEMS[seed % PROBLEMS.length];
    const names = ["readout", ZNE, PEC, "renormalization", "twirling", "echo-verification", "post-selection"];
    const mitigation = names.filter((name) => g.uniform() < (name === ZNE || name === PEC ? 0.4 : 0.15));
    const extrapolation = { factors: [1, 3], fit: g.pick(["richardson", "linear", "exponential"]) };
    const plain = { ...problem, plan: SMALL.plan, shots: "exact", evolution: { ...SMALL.evolution, control } };
    const study = { ...plain, mitigation, extrapolation, noise: { from: "d", scale: 0, preparation: "noisy" } };
    const files = { d: calibrationTable(g, LINKS, { gate: g.pick(["CZ", "CZ", "CX"]) }) };
    const label = JSON.stringify(study);
    let result: ReturnType<typeof runStudy>;
    try {
      result = runStudy(study, { files });
    } catch (error) {
      if (!(error instanceof InputError && mitigation.some((name) => error.message.includes(name)))) throw error;
      continue;
    }
    accepted++;
    const exact = parts(runStudy(plain));
    expect(distance(parts(result), exact), label).toBeLessThan(1e-9);
    const [isHot, cancels] = [problem.state?.temperature, mitigation.includes(PEC)];
    // Signed instances draw their basis states, and so give no exact mean.
    if (isHot && cancels) continue;
    const instances = !isHot && (cancels || mitigation.includes("twirling")) ? 2 : undefined;
    const exported = exportStudy(study, { files, instances });
    const manifest = JSON.parse(JSON.stringify(exported.manifest));
    expect(distance(parts(fromCounts(manifest, await countExactly(exported))), exact), label).toBeLessThan(1e-9);
  }
  expect(accepted).toBeGreaterThan(runs(5, 35));
}, 120_000);
