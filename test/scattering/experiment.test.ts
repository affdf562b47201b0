import { describe, expect, test } from "vitest";
import { countGates } from "../../src/circuits/costs.js";
import {
  exportStudy,
  fromCounts,
  fromMomentsTable,
  inspectStudy,
  planStudy,
  readManifest,
  readQasm,
  readResult,
  reconstruct,
  renderReport,
  runStudy,
} from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { runPoint } from "../../src/sweep/point.js";
import { ancillaMean } from "../twins/circuits.js";
import { EXACT, elementOf, SHALLOW, shallowS, twoBody } from "../twins/scattering.js";

const small = (rest = {}, scattering = {}) => twoBody(SHALLOW, { energies: [1, 1.5], error: 0.1, ...scattering }, rest);
const missOf = (result, k) => elementOf(result, k).sub(shallowS(result.scattering.energy[k])).abs();
const outsideBand = ({ scattering: { systematics } }, k) =>
  systematics.box[k] + systematics.window[k] + systematics.basis[k];

describe("the band", () => {
  test("covers the shots at its confidence, and is not far wider than their scatter", () => {
    const shared = new Map();
    const study = small({ evolution: { method: "exact" } }, { energies: [1], error: 0.02 });
    const points = Array.from({ length: 40 }, (_, seed) =>
      runPoint({ command: "run", study: { ...study, seed }, files: {} }, shared),
    );
    const misses = points.map(({ metrics }) => metrics.measuredError / metrics.budget);
    expect(Math.max(...misses)).toBeLessThan(1);
    expect(Math.max(...misses)).toBeGreaterThan(0.4);
  });

  test("covers steps that are too few, and then misses the target", () => {
    const result = runStudy(small({ evolution: { steps: 1 }, shots: "exact" }, { error: 1e-3 }));
    expect([result.budget.met, result.evolution.control]).toEqual([false, "controlled"]);
    expect(missOf(result, 0)).toBeGreaterThan(10 * outsideBand(result, 0));
    expect(missOf(result, 0)).toBeLessThan(result.scattering.band[0]);
    expect(result.warnings).toEqual([expect.stringMatching(/over the target/)]);
  });

  test("widens as the root of a given number of shots", () => {
    const [few, many] = [1e6, 1e8].map((shots) => planStudy(small({ shots, evolution: { method: "exact" } })));
    expect([few.plan.shots, many.plan.shots]).toEqual([1e6, 1e8]);
    expect(few.budget.shots / many.budget.shots).toBeCloseTo(10, 0);
  });

  test("holds for coupled channels on the grid", () => {
    const potential = [
      ["-exp(-r^2/4)", "0.6*exp(-r^2/4)"],
      ["0.6*exp(-r^2/4)", 0],
    ];
    const channels = [{ l: 0 }, { l: 0, threshold: 0.3 }];
    const { scattering, budget, plan } = runStudy(
      twoBody({ kinetic: 1, channels, potential }, { energies: [2], error: 0.05 }),
    );
    expect([budget.met, plan.sources]).toEqual([true, 3]);
    expect(scattering.inelasticity[0][0]).toBeLessThan(0.97);
    expect(scattering.deviation[0]).toBeLessThan(scattering.band[0]);
  });
});

describe("a device's round trip", () => {
  const run = runStudy(small({ shots: "exact" }));

  test("the written circuits give the emulated moments, and have the counted gates", async () => {
    const { program, manifest } = exportStudy(small({ shots: "exact" }));
    for (const n of [1, 12])
      for (const part of ["re", "im"]) {
        const circuit = readQasm((await program(`m${n}-${part}`)).replace(/^(?:measure|creg).*$/gm, ""));
        expect(Math.abs(ancillaMean(runCircuit(circuit)) - run.moments[0][0][part][n])).toBeLessThan(1e-9);
        expect(countGates(circuit.gates).twoQubit).toBe(manifest.resources.perCircuit.twoQubit[n - 1]);
      }
    await expect(program("m999-re")).rejects.toThrow(/has the moments 1 to \d+/);
  });

  test("twirled instances give the same moments, and are pooled", async () => {
    const study = small({ shots: "exact", noise: "ideal", mitigation: ["twirling"] });
    const { program, manifest } = exportStudy(study, { format: "cirq", instances: 2 });
    const texts = [await program("m1-re", "qasm2"), await program("m1-re-i1", "qasm2")];
    expect(texts[0].split("qreg")[1]).not.toBe(texts[1].split("qreg")[1]);
    for (const text of texts) expect(ancillaMean(runCircuit(readQasm(text)))).toBeCloseTo(run.moments[0][0].re[1], 9);
    const counts = manifest.circuits.map(({ instance }) => ({ [instance]: instance ? 100 : 300 }));
    expect(fromCounts(readManifest(JSON.stringify(manifest)), counts).moments[0][0].re[1]).toBeCloseTo(0.5, 12);
  });

  test("counts give S back, for packets on different grids", () => {
    const study = small({ shots: "exact" }, { energies: [0.3, 4] });
    const { moments, scattering, probes } = runStudy(study);
    const manifest = readManifest(JSON.stringify(exportStudy(study).manifest));
    const counts = Object.fromEntries(
      manifest.circuits.map(({ name, probe, source, moment, role }) => {
        const zeros = Math.round(5e9 * (1 + moments[probe][source][role][moment]));
        const system = "0".repeat(probes[probe].qubits);
        return [name, { [`0${system}`]: zeros, [`1${system}`]: 1e10 - zeros }];
      }),
    );
    const back = reconstruct(fromCounts(manifest, counts));
    expect(probes[0].qubits).not.toBe(probes[1].qubits);
    expect(back.scattering.phase.flat()).toEqual(scattering.phase.flat().map((phase) => expect.closeTo(phase, 5)));
    expect(back.budget.shots).toBeGreaterThan(0);
    const broken = { ...manifest, circuits: manifest.circuits.slice(1) };
    expect(() => readManifest(JSON.stringify(broken))).toThrow(/one circuit of each kind/);
  });

  test("a stored result gives S at other energies of its packet, and at no others", () => {
    const stored = readResult(JSON.stringify(run));
    expect(reconstruct(stored).scattering).toEqual(run.scattering);
    const between = reconstruct(stored, { energies: [1.2] });
    expect(missOf(between, 0)).toBeLessThan(between.scattering.band[0] + outsideBand(between, 0));
    expect(missOf(between, 0)).toBeLessThan(shallowS(1).sub(shallowS(1.2)).abs() / 2);
    expect(() => reconstruct(stored, { energies: [3] })).toThrow(/serve 1 to 1.5/);
  });

  test("moments.csv is read back, unless a row is missing", () => {
    const table = writeTables(run)["moments.csv"];
    expect(reconstruct(fromMomentsTable(run, table)).scattering).toEqual(run.scattering);
    expect(() => fromMomentsTable(run, table.replace(/^0,0,7,.*\n/m, ""))).toThrow(/n = 7 is missing/);
  });

  test("the report draws the phases beside the direct integration's", async () => {
    const page = await renderReport(run);
    expect(page).toMatch(/Phase shifts[\s\S]*direct integration[\s\S]*Defect of unitarity[\s\S]*Resources/);
    expect(page).not.toMatch(/NaN|undefined/);
  });
});

test("noise biases S, and renormalization takes most of that out", () => {
  const noisy = (noise, mitigation) =>
    runStudy(small({ shots: "exact", noise, mitigation }, { energies: [1], error: 0.3, gridPoints: 32 })).scattering
      .noiseBias[0];
  const noise = { twoQubit: { depolarizing: 2e-4 } };
  expect(noisy({ from: "ideal", preparation: "ideal" })).toBeLessThan(1e-9);
  const bias = noisy(noise);
  expect(bias).toBeGreaterThan(0.05);
  expect(noisy(noise, ["renormalization"])).toBeLessThan(bias / 3);
});

const one = (potential, scattering = { energies: [1] }, rest = EXACT) =>
  twoBody({ kinetic: 1, potential }, scattering, rest);
const two = (potential, energies = [1]) =>
  twoBody({ kinetic: 1, channels: [{}, { threshold: 0.5 }], potential }, { energies }, EXACT);
const WELLS = [
  ["-exp(-r)", "exp(-r)"],
  ["exp(-r)", 0],
];
const nd = (hamiltonian, rest = {}) => ({
  hamiltonian: { model: "neutron-deuteron", spin: "quartet", triplet: "minnesota-triplet", ...hamiltonian },
  scattering: { labEnergies: [10] },
  ...rest,
});

test.each([
  [/not symmetric/, two([WELLS[0], ["1.001*exp(-r)", 0]])],
  [/not finite/, one("sqrt(2 - r)*exp(-r)")],
  [/not finite near r = 2/, one("exp(-r)/(r - 2)^2")],
  [/not finite at r = 0/, one("-exp(-r)/r^3")],
  [/falls off like 1\/r,/, one("-5*exp(-r) + 0.001/r")],
  [/falls off like 1\/r,/, one("tanh(r)/r")],
  [/falls off like 1\/r\^2/, one("1/(1 + r^2)")],
  [/does not vanish/, one("r^2")],
  [/2 × 2 matrix/, two("exp(-r)")],
  [/"minesota" is unknown/, one("minesota")],
  [/extend it/, one({ table: [0, 1, 2, 3].map((r) => [r, 1 / (1 + r)]) })],
  [/expected r to rise/, one({ table: [0, 2, 1, 3].map((r) => [r, 0]) })],
  [/below every threshold/, two(WELLS, [1, -0.1])],
  [/at the threshold of channel 1/, two(WELLS, [0.5])],
  [/too near a threshold/, two(WELLS, [0.50001])],
  [/needs both masses/, one(0, { labEnergies: [1] })],
  [/give the `energies`/, one(0, {})],
  [/no single narrow resonance/, one("-exp(-r^2)", { resonances: [{ between: [1, 4] }] })],
  [/`target` does not apply/, one(0, undefined, { target: { error: 0.1 } })],
  [/trotter or exact/, one(0, undefined, { evolution: { method: "qdrift" } })],
  [/`noise` needs circuits/, one(0, undefined, { ...EXACT, noise: "ideal" })],
  [/kinetic/, twoBody({ potential: "exp(-r)" }, { energies: [1] })],
  [/two-body or neutron-deuteron/, { hamiltonian: { model: "triton" }, scattering: { energies: [1] } }],
  [/exact evolution only/, nd({}, { evolution: { method: "trotter" } })],
  [/singlet/, nd({ spin: "doublet" })],
  [/binds no deuteron/, nd({ triplet: "minnesota-singlet" })],
])("refuses with %s", (message, study) => {
  expect(() => runStudy(study)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});

test("a formula that overflows far outside its range is taken as 0 there", () => {
  const { groundEnergy } = inspectStudy(one("-6*(1 - sinh(r)^2/cosh(r)^2)"));
  expect(groundEnergy).toBeCloseTo(-1, 8);
});
