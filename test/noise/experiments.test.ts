import { expect, test } from "vitest";
import { exportStudy, fromCounts, fromMomentsTable, planStudy, reconstruct, runStudy } from "../../src/api/entry.js";
import { readCalibrationCsv } from "../../src/formats/devices/ibm-csv.js";
import { readBackendProperties } from "../../src/formats/devices/ibm-properties.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { deviceOf } from "../../src/noise/device.js";
import { layOut, placeOnDevice } from "../../src/noise/layout.js";
import { withNoise } from "../../src/noise/operations.js";
import { transferOf } from "../../src/noise/transfer.js";
import { drawBinomial } from "../../src/numerics/binomial.js";
import { PRESETS } from "../../src/study/presets.js";
import { formatWarning } from "../../src/warnings/warning.js";
import { asScalars, distance } from "../twins/dense.js";
import { ancillaMeanOf, gatesOf, probabilitiesOf } from "../twins/density.js";
import { stateOnQuantumCircuit } from "../twins/quantum-circuit.js";
import { generator, runs } from "../twins/random.js";
import { CALIBRATION, QASM } from "../twins/samples.js";

const budget = { period: 0.01, truncation: 0.01, evolution: 0.04, shots: 0.02 };
const triton = {
  hamiltonian: { model: "triton" },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 12], resolution: 4, budget },
  plan: { energyMoments: 4 },
  noise: { twoQubit: { depolarizing: 0.001 } },
};
const small = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1 Z2] + 0.7 [Y0 X2] + 0.4 [Z0]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.5, moments: 3 },
  evolution: { steps: 2 },
  shots: "exact",
};
const files = { "prep.qasm": QASM, "device.csv": CALIBRATION };

test.each([
  ["occupations", {}],
  ["a circuit", { state: { circuit: "prep.qasm" }, evolution: { order: 1, steps: 3 } }],
  [
    "amplitudes",
    { state: { amplitudes: asScalars(generator(1).state(3)) }, evolution: { steps: 2, control: "reversal" } },
  ],
  [
    "a ground state prepared with noise",
    { state: "ground", excitation: { terms: "1 [X1]" }, noise: { preparation: "noisy" } },
  ],
])("an independent density matrix of the exported circuits gives the noisy moments, from %s", async (_, changes) => {
  const study = { ...small, ...changes, noise: { ...changes.noise, twoQubit: { depolarizing: 0.02 } } };
  const { moments, noise } = runStudy(study, { files });
  const { manifest, program } = exportStudy(study, { files });
  expect([noise.preparation, distance(moments.re, noise.moments.noiseless.re) > 0.05]).toEqual(["noisy", true]);
  for (const { name, moment, role } of manifest.circuits)
    expect(ancillaMeanOf(probabilitiesOf(await program(name), 0.02))).toBeCloseTo(moments[role][moment], 11);
});

test.each([
  [["zero-noise-extrapolation"]],
  [["renormalization"]],
  [["echo-verification"]],
  [["echo-verification", "zero-noise-extrapolation"]],
])("counts of the exported circuits give the emulated moments under %j", async (mitigation) => {
  const study = { ...small, state: { circuit: "prep.qasm" }, noise: { twoQubit: { depolarizing: 0.003 } }, mitigation };
  const { manifest, program } = exportStudy(study, { files });
  const counts = [];
  for (const { name } of manifest.circuits)
    counts.push(
      Object.fromEntries(
        probabilitiesOf(await program(name), 0.003).map((p, k) => [
          k.toString(2).padStart(4, "0"),
          Math.round(1e13 * Math.abs(p)),
        ]),
      ),
    );
  const [measured, emulated] = [fromCounts(manifest, counts).moments, runStudy(study, { files }).moments];
  expect(distance([...measured.re, ...measured.im], [...emulated.re, ...emulated.im])).toBeLessThan(1e-9);
});

test("quantum-circuit as the device closes the loop inside the band", async () => {
  const study = {
    hamiltonian: { model: "heisenberg", sites: 2, field: 0.3 },
    excitation: { terms: "1 [X0]" },
    target: { window: [0, 8], resolution: 3, error: 0.05 },
    plan: { split: "equal" },
  };
  const { manifest, program } = exportStudy(study);
  const { uniform } = generator(1);
  const counts = {};
  for (const { name, file, shots } of manifest.circuits) {
    const state = stateOnQuantumCircuit(await program(name));
    const zeros = drawBinomial(
      shots,
      state.slice(0, 8).reduce((sum, part) => sum + part * part, 0),
      uniform,
    );
    counts[file] = { 0: zeros, 1: shots - zeros };
  }
  const result = reconstruct(fromCounts(JSON.parse(JSON.stringify(manifest)), counts));
  const emulated = runStudy(study);
  expect(result.budget.total).toBeCloseTo(emulated.budget.total, 12);
  expect(distance(result.spectrum.value, emulated.spectrum.exact)).toBeLessThan(result.spectrum.band);
  expect(reconstruct(fromMomentsTable(manifest, writeTables(emulated)["moments.csv"])).spectrum).toEqual({
    ...emulated.spectrum,
    outside: { ...emulated.spectrum.outside, errorIs: "estimated" },
  });

  const { "m1-re.qasm": _, ...incomplete } = counts;
  expect(() => fromCounts(manifest, incomplete)).toThrow(/m1-re: its counts are missing/);
  expect(() => fromCounts(manifest, { ...counts, "m1-re.qasm": { 0: 0.4, 1: 0.6 } })).toThrow(/whole number of shots/);
  expect(() => fromCounts(manifest, { ...counts, "m1-re.qasm": { "01": 4 } })).toThrow(/1 or 3 bits/);
  expect(() => fromMomentsTable(manifest, "n,re,im\n1,0,0\n3,0,0")).toThrow(/line 3: expected moment 2/);
  expect(() => fromMomentsTable(manifest, "n,time,re,im\n1,9,0,0")).toThrow(/time step is 9/);
});

test("at 0.1% depolarizing on a plan of under 1000 cx, every mitigation helps, and echo verification more than tenfold", () => {
  // One formula for all, since echo verification rules out the control that `auto` would otherwise take.
  const pinned = { ...triton, evolution: { order: 2, ordering: "grouped", control: "controlled" } };
  const plain = runStudy(pinned);
  expect([plain.noise.preparation, plain.resources.perCircuit.twoQubit.at(-1) < 1000]).toEqual(["ideal", true]);
  expect(plain.warnings.join()).toMatch(/noise moves the curve/);
  for (const [name, gain] of [
    ["zero-noise-extrapolation", 5],
    ["renormalization", 5],
    ["echo-verification", 10],
  ]) {
    const { noise, budget: spent, resources, plan, evolution } = runStudy({ ...pinned, mitigation: [name] });
    expect(noise.bias).toBeCloseTo(plain.noise.bias, 12);
    expect(noise.mitigatedBias, name).toBeLessThan(noise.bias / gain);
    expect([spent.met, resources.circuits > plain.resources.circuits, plan.shots > 3 * plain.plan.shots]).toEqual([
      true,
      true,
      true,
    ]);
    expect(planStudy({ ...triton, mitigation: [name], evolution }).plan.shots).toBe(plan.shots);
  }
});

test("the shot term of the band covers the scatter of mitigated curves, for auto and for pinned shots", () => {
  for (const [name, shots] of [
    ["zero-noise-extrapolation", "auto"],
    ["echo-verification", "auto"],
    ["renormalization", 200_000],
  ]) {
    const shares = Array.from({ length: runs(5, 12) }, (_, seed) =>
      runStudy({ ...triton, plan: { timeStep: 0.33, moments: 7 }, mitigation: [name], shots, seed }),
    ).map(({ measured, budget: spent }) => measured.shots / spent.shots);
    expect(Math.max(...shares) < 1 && Math.max(...shares) > 0.25, name).toBe(true);
  }
});

test("a signal that noise has wiped out is reported, not divided by", () => {
  const { warnings, spectrum } = runStudy({
    ...triton,
    noise: { twoQubit: { depolarizing: 0.2 } },
    mitigation: ["echo-verification"],
    shots: 5000,
  });
  expect(warnings.join()).toMatch(/no signal to normalise by/);
  expect(spectrum.value.every(Number.isFinite)).toBe(true);
});

test("the largest noise scale is where the target stops being met", () => {
  const { largestScale } = runStudy({ ...triton, noise: { ...triton.noise, findLargestScale: true } }).noise;
  const errorAt = (scale) => {
    const { noise, spectrum, budget: spent } = runStudy({ ...triton, noise: { ...triton.noise, scale } });
    return 4 * distance(noise.curves.noisy, spectrum.exact) + spent.shots;
  };
  expect([errorAt(largestScale) <= 0.08, errorAt(1.03 * largestScale) > 0.08]).toEqual([true, true]);
});

test("every preset runs by name, and the ideal one gives the noiseless moments", () => {
  const biases = Object.fromEntries(
    Object.keys(PRESETS).map((noise) => [noise, runStudy({ ...triton, noise }).noise.bias]),
  );
  expect(biases.ideal).toBeLessThan(1e-12);
  expect(biases["early-fault-tolerant"] < biases["trapped-ion"] && biases["trapped-ion"] < biases.superconducting).toBe(
    true,
  );
  expect(
    runStudy({ ...triton, noise: { from: "readout-only", readout: { zeroToOne: 0, oneToZero: 0 } } }).noise.bias,
  ).toBeLessThan(1e-12);
});

const deviceFrom = (text, warnings = []) =>
  deviceOf(readCalibrationCsv(text), (warning) => warnings.push(formatWarning(warning)));

test("calibrations of different years and formats describe the same device", () => {
  const figure = (name, value, unit = "") => ({ name, value, unit });
  const gate = (name, qubits, error, length) => ({
    gate: name,
    qubits,
    parameters: [figure("gate_error", error), figure("gate_length", length, "ns")],
  });
  const own = [
    figure("T1", 100, "us"),
    figure("T2", 0.05, "ms"),
    figure("readout_error", 0.02),
    figure("readout_length", 1000, "ns"),
  ];
  const devices = [
    deviceOf(
      readBackendProperties({
        qubits: [own, own],
        gates: [gate("sx", [0], 0.001, 35), gate("sx", [1], 0.001, 35), gate("ecr", [1, 0], 0.01, 400)],
      }),
      () => {},
    ),
    deviceFrom(
      'Qubit,T1 (µs),T2 (µs),Readout error,Single-qubit U2 error rate,CNOT error rate,Date\nQ0,100,50,0.02,0.001,"cx0_1: 1e-2",today\nQ1,100,50,0.02,0.001,"cx1_0: 1e-2, cx1_7: 1e-2",\n',
    ),
    deviceFrom(
      '"Qubit","T1 (us)","T2 (us)","Readout assignment error","√x (sx) error","Gate length (ns)","CZ error","RZZ error"\n"0","100","50","0.02","0.001","1:400","1:0.01","1:0.5"\n"1","100","50","0.02","0.001","0:400","0:0.01",""\n',
    ),
  ];
  for (const { qubits, couplers } of devices) {
    expect(distance(Object.values(qubits.get(1)), [1e-4, 5e-5, 0.02, 0.02, 1e-6, 0.001, 35e-9])).toBeLessThan(1e-18);
    expect(couplers.get(0).get(1)).toEqual({ error: 0.01, duration: expect.closeTo(4e-7, 18) });
  }
  expect(() => readBackendProperties({ coupling_map: [] })).toThrow(/configuration/);
});

test("flaws of a calibration are handled and mentioned", () => {
  const warnings = [];
  const flawed = CALIBRATION.replace("100.25", "900")
    .replace("3e-4", "")
    .replaceAll(":8e-3", ":1")
    .replace("1_2:350; ", "")
    .replaceAll(":6e-3", ":1e-4");
  const device = deviceFrom(flawed, warnings);
  const place = (qubits, warn) =>
    placeOnDevice({ device }, { qubits, preparation: [], opening: [], cycle: [], closing: [] }, warn);
  expect(place(3, (warning) => warnings.push(formatWarning(warning))).physical.toSorted()).toEqual([0, 1, 2]);
  for (const pattern of [
    /T2 exceeds.*qubit 0/,
    /no one-qubit gate error for qubit 1/,
    /dead.*2–3/,
    /no two-qubit gate time for coupler 1–2/,
    /below the coherence limit.*coupler 0–1/,
  ])
    expect(warnings.join("\n")).toMatch(pattern);
  expect(() => place(4, () => {})).toThrow(/4 connected qubits/);
  expect(() => deviceFrom(CALIBRATION.replace("0.025", "1.2"))).toThrow(/readout error of qubit 1 is 1.2/);
  expect(() => deviceFrom(CALIBRATION.replace("120.5", "-3"))).toThrow(/T1 of qubit 1/);
});

test("relaxation is not counted twice: a gate's whole channel has the reported error", () => {
  const { model, physical } = layOut(deviceFrom(CALIBRATION), [1, 2], () => {});
  const [, ...errors] = withNoise([{ name: "cx", control: 0, target: 1 }], { model, twirled: true }, 0);
  const fidelity = transferOf(errors[0], new Map()).reduce((sum, value) => sum + value) / 16;
  expect(physical).toEqual([1, 2]);
  expect((4 * (1 - fidelity)) / 5).toBeCloseTo(7e-3, 12);
});

test("on a device the circuits keep to its couplings, count their swaps, and give the same moments without its noise", async () => {
  const study = { ...small, noise: { from: "device.csv", scale: 0 } };
  const { layout, resources, noise } = runStudy(study, { files });
  const links = gatesOf(await exportStudy(study, { files }).program("m3-im")).filter(({ name }) => name === "cx");
  expect(noise.bias).toBeLessThan(1e-12);
  expect(links.every(({ qubits: [a, b] }) => Math.abs(layout.qubits[a] - layout.qubits[b]) === 1)).toBe(true);
  expect(links).toHaveLength(resources.perCircuit.twoQubit[2]);
  expect(layout.addedTwoQubitGates).toBe(links.length - planStudy(small).resources.perCircuit.twoQubit[2]);
  expect(layout.addedTwoQubitGates).toBeGreaterThan(0);
});
