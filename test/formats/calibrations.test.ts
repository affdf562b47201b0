import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { readCalibration } from "../../src/formats/devices/index.js";
import { WHAT_IS_READ } from "../../src/formats/devices/others.js";
import { parseStudy } from "../../src/study/parse.js";
import { formatWarning } from "../../src/warnings/warning.js";
import { shuffled } from "../twins/circuits.js";
import { forSeeds, runs } from "../twins/random.js";
import { CALIBRATION, IONQ } from "../twins/samples.js";

const read = (text, warn = () => {}) =>
  readCalibration(typeof text === "string" ? text : JSON.stringify(text), warn, ["oneQubit"]).calibration;
const ionq = JSON.parse(IONQ);
const { connectivity, ...complete } = ionq;

test("a table reads the same with its columns in any order, and with any delimiter", () => {
  const rows = CALIBRATION.trim()
    .split("\n")
    .map((line, k) => [...line.split(","), k ? "" : "ECR error"]);
  forSeeds(runs(20, 100), (g) => {
    const [order, mark] = [shuffled(g, [...rows[0].keys()]), g.pick([",", ";", "\t"])];
    const cell = (text) => (text.includes(mark) ? `"${text}"` : text);
    const text = rows.map((cells) => order.map((column) => cell(cells[column])).join(mark)).join("\n");
    expect(read(text)).toEqual(read(CALIBRATION));
  });
});

test("the order of a table's rows leaves that of its qubits, which decides between equal layouts", () => {
  const [header, ...rows] = CALIBRATION.trim().split("\n");
  expect(read([header, ...rows.reverse()].join("\n")).qubits).toEqual(read(CALIBRATION).qubits);
});

test("IonQ's figures hold for every qubit, and without a connectivity every pair is coupled", () => {
  const { qubits, couplers } = read(complete);
  const [error, readout] = [expect.closeTo(5e-4, 12), expect.closeTo(4e-3, 12)];
  const times = { t1: 10, t2: 1.5, duration: 1e-4, readoutDuration: 3e-4 };
  expect(qubits[2]).toEqual({ index: 2, ...times, error, zeroToOne: readout, oneToZero: readout });
  expect(couplers.map(({ from, to }) => `${from}${to}`)).toEqual(["01", "02", "12"]);
  expect(couplers[2]).toMatchObject({ error: expect.closeTo(0.015, 12), duration: 6e-4 });
  expect(read(ionq).couplers).toHaveLength(2);
});

test("Braket's properties, Python's print and the latest of a list give the same device", () => {
  const provider = JSON.parse(
    JSON.stringify({ fidelity: ionq.fidelity, timing: ionq.timing }).replace(/"(?:\dq|t\d)"/g, (key) =>
      key.toUpperCase(),
    ),
  );
  const paradigm = { qubitCount: 3, connectivity: { fullyConnected: true, connectivityGraph: {} } };
  expect(read({ paradigm, provider })).toEqual(read(complete));
  expect(
    read(
      JSON.stringify({ ...complete, connectivity: null }, null, 1)
        .replaceAll('"', "'")
        .replace("null", "None"),
    ),
  ).toEqual(read(complete));
  const warnings = [];
  const characterizations = [
    { ...ionq, date: "2025-06-15T00:00:00Z" },
    { ...complete, date: "2025-06-16T00:00:00Z", leakage: 1 },
  ];
  expect(read({ characterizations }, (warning) => warnings.push(formatWarning(warning)))).toEqual(read(complete));
  expect(warnings.join()).toMatch(/latest of 2.*06-16.*passed over leakage/);
});

const STUDY = {
  hamiltonian: { model: "ising", sites: 3, periodic: true },
  state: { occupied: [1] },
  target: { window: [-6, 6], resolution: 4, error: 0.2 },
  plan: { timeStep: 0.3, moments: 2 },
  evolution: { steps: 1 },
};

test("an IonQ device needs no swaps, and acts as the noise block that its fidelities give", () => {
  // The pulses are perfect, because only a calibration translates the one-qubit gates.
  const fidelity = { ...complete.fidelity, "1q": { mean: 1 } };
  const device = { ...complete, fidelity, qubits: 36, timing: { t1: 1e9, t2: 1e9, "1q": 0, "2q": 0, readout: 0 } };
  const onDevice = runStudy({ ...STUDY, noise: "d" }, { files: { d: JSON.stringify(device) } });
  const block =
    "OneQubit: {depolarizing: 0%}\ntwoQubit: {depolarizing: 2%}\nvirtual_z: yes\nreadout: {zeroToOne: 0.004, oneToZero: 0.004}";
  const uniform = runStudy({ ...STUDY, noise: "d" }, { files: { d: block } });
  expect(onDevice.noise.bias).toBeGreaterThan(0.01);
  expect(onDevice.noise.bias).toBeCloseTo(uniform.noise.bias, 9);
});

test.each([
  [{ ...ionq, fidelity: { spam: { median: 0.99 } } }, /no fidelity.1q.*noise block/s],
  [IONQ.replace("0.985", "98.5"), /fidelity.2q.*from 0 to 1/],
  [IONQ.replace("0.985", "0.015"), /not an error rate/],
  [{ ...complete, qubits: 1e9 }, /exceed/],
  [{ characterizations: [ionq, ionq] }, /several with their dates/],
  [CALIBRATION.replace("T1 (us)", "T1"), /"t1" needs its unit/],
  [{ specs: { "2Q": { "0-1": { fCZ: 0.9 } } } }, /Rigetti's.*IBM's.*IonQ's.*noise:/s],
  [{ errors: [{ type: "qerror" }] }, /Qiskit Aer/],
  ["qubit,fidelity\n0,0.99\n1,0.98\n", /neither.*IBM's.*noise:/s],
  ["PK\x03\x04\0\0", /binary.*IBM's/s],
])("a calibration that is not read says why (%#)", (document, message) => {
  expect(() => read(document)).toThrow(message);
});

test("the noise block that is suggested is valid", () => {
  const block = WHAT_IS_READ.slice(WHAT_IS_READ.indexOf("\n"));
  expect(parseStudy(`  hamiltonian: triton${block}`).noise.twoQubit.depolarizing).toBe(4e-3);
});
