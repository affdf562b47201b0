import { expect, test } from "vitest";
import { exportStudy, fromCounts, planStudy, readManifest, runStudy } from "../../src/core.js";
import { gatesOf, probabilitiesOf } from "../twins/density.js";
import { runs } from "../twins/random.js";

const spins = (axis, more = {}) => ({
  hamiltonian: { model: "heisenberg", sites: 3, jz: 0.7, field: 0.2 },
  excitation: { operator: "spin", axis, q: "all", from: 0 },
  ...more,
});
const electrons = (excitation, more = {}) => ({
  hamiltonian: { model: "hubbard", shape: [2], u: 3, up: 1, down: 1 },
  excitation: { ...excitation, q: "all", from: "center" },
  ...more,
});
const hot = { state: { temperature: "infinite" } };
const pinned = {
  plan: { timeStep: 0.3, moments: 2 },
  evolution: { control: "two-point", steps: 1, ordering: "layered" },
  shots: "exact",
};
const readout = { zeroToOne: 0.02, oneToZero: 0.05 };

/** The counts of an exported program, from the independent density matrix. */
function countsOf(qasm, depolarizing, { zeroToOne = 0, oneToZero = 0 }) {
  let chances = probabilitiesOf(qasm, depolarizing);
  const qubits = Math.log2(chances.length);
  for (let bit = 1; bit < chances.length; bit *= 2)
    chances = chances.map((own, k, all) =>
      k & bit ? own * (1 - oneToZero) + all[k ^ bit] * zeroToOne : own * (1 - zeroToOne) + all[k ^ bit] * oneToZero,
    );
  return Object.fromEntries(
    chances.map((chance, k) => [k.toString(2).padStart(qubits, "0"), Math.max(0, Math.round(1e12 * chance))]),
  );
}

async function onDevice(study, depolarizing = 0, flips = {}, options = {}) {
  const { manifest, program } = exportStudy(study, options);
  const counts = {};
  for (const { name } of manifest.circuits) counts[name] = countsOf(await program(name), depolarizing, flips);
  return fromCounts(readManifest(JSON.stringify(manifest)), counts);
}

const distance = ({ twoPoint: a }, { twoPoint: b }) =>
  Math.max(...["re", "im"].flatMap((part) => a[part].flat().map((value, k) => Math.abs(value - b[part].flat()[k]))));

const PROBLEMS = [
  spins("z"),
  spins("y", hot),
  electrons({ operator: "spin", axis: "z" }),
  spins("x"),
  spins("y"),
  spins("z", hot),
  electrons({ operator: "density" }),
  electrons({ operator: "density", spin: "down", elastic: false }, hot),
  electrons(
    { operator: "density" },
    { hamiltonian: { model: "hubbard", shape: [2], up: 1, down: 1, mapping: "bravyi-kitaev" } },
  ),
];

test.each(PROBLEMS.slice(0, runs(3, 9)))(
  "the exported circuits measure what the back end evolves: %j",
  async (problem) => {
    const study = { ...problem, ...pinned };
    const emulated = runStudy(study);
    expect(emulated.resources.circuits).toBe(problem.state ? 2 : 4);
    expect(distance(await onDevice(study), emulated)).toBeLessThan(1e-8);
    expect(distance(runStudy({ ...study, noise: "ideal" }), emulated)).toBeLessThan(1e-8);
  },
);

test.each(
  [
    [spins("z"), ["readout", "post-selection"]],
    [spins("z", hot), ["readout", "renormalization"]],
    [spins("z"), []],
    [spins("x", hot), ["zero-noise-extrapolation"]],
    [spins("z"), ["readout", "renormalization", "zero-noise-extrapolation", "post-selection"]],
    [electrons({ operator: "spin", axis: "z" }), ["post-selection"]],
  ].slice(0, runs(2, 6)),
)("noisy counts give the emulated values, and mitigation helps: %j under %j", async (problem, mitigation) => {
  const noise = { twoQubit: { depolarizing: 0.004 }, readout, preparation: "noisy" };
  const study = { ...problem, ...pinned, noise };
  const [noiseless, plain, mitigated] = [{ ...study, noise: undefined }, study, { ...study, mitigation }].map((each) =>
    runStudy(each),
  );
  expect(distance(await onDevice({ ...study, mitigation }, 0.004, readout), mitigated)).toBeLessThan(1e-8);
  expect(distance(plain, noiseless)).toBeGreaterThan(0.01);
  if (mitigation.length > 0) expect(distance(mitigated, noiseless)).toBeLessThan(distance(plain, noiseless));
  expect(mitigated.noise.bias).toBeCloseTo(plain.noise.bias, 9);
});

test("the readout's errors are corrected exactly, and trajectories agree with the density matrix", () => {
  const study = { ...spins("z", hot), ...pinned };
  expect(distance(runStudy({ ...study, noise: { readout }, mitigation: ["readout"] }), runStudy(study))).toBeLessThan(
    1e-12,
  );
  const noise = { twoQubit: { depolarizing: 0.05 } };
  const exact = runStudy({ ...study, noise });
  expect(distance(exact, runStudy(study))).toBeGreaterThan(0.05);
  // A trajectory reads at most 1/4, so four standard deviations are at most 1/√trajectories.
  expect(distance(runStudy({ ...study, noise: { ...noise, trajectories: 1600 } }), exact)).toBeLessThan(1 / 40);
});

test("at infinite temperature the gates outside the light cone are neither counted nor exported", async () => {
  const chain = (sites) => ({
    ...pinned,
    ...hot,
    hamiltonian: { model: "heisenberg", sites },
    excitation: { operator: "spin", axis: "z", q: "all", from: "center" },
  });
  const [short, long] = [20, 60].map((sites) => planStudy(chain(sites)).resources.perCircuit.twoQubit);
  // One cx for the ancilla, and three for each bond. Each half step reaches one more bond.
  expect(long).toEqual([1 + 3 * (1 + 2 + 3), 1 + 3 * (1 + 2 + 3 + 4 + 5)]);
  expect(short).toEqual(long);
  const { program } = exportStudy({ ...chain(8), plan: { timeStep: 0.3, moments: 1 } }, { instances: 2 });
  expect(gatesOf(await program("m1-re")).filter(({ name }) => name === "cx")).toHaveLength(long[0]);
});

test("drawn basis states count as one shot each, and the export says so", async () => {
  const study = { ...spins("z", hot), ...pinned, shots: 1000 };
  expect(exportStudy(study, { instances: 5 }).manifest.warningCodes).toContain("few-basis-states");
  expect(exportStudy(study).manifest.warningCodes).not.toContain("few-basis-states");
  expect((await onDevice(study, 0, {}, { instances: 5 })).uncertainty.shots[1]).toBeCloseTo(5, 9);
});
