import { expect, test } from "vitest";
import { exportStudy, runStudy } from "../../src/core.js";
import { CIRCUIT_FORMATS, writeCircuit } from "../../src/formats/programs/programs.js";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { workspace } from "../twins/cli.js";
import { guarded, probabilityOf } from "../twins/every-gate.js";
import { MOCKS, python } from "../twins/mock-sdks.js";
import { probabilitiesInQdk, resultInQdk } from "../twins/qdk.js";

const IN_QDK = ["qsharp", "qasm2", "qasm3"];

test.each(IN_QDK)("the QDK runs every gate in %s", async (format) => {
  const found = await probabilitiesInQdk(await writeCircuit(guarded, format));
  expect(found).toHaveLength(8);
  for (const { bits, probability } of found)
    expect(probability).toBeCloseTo(probabilityOf(Number.parseInt([...bits].reverse().join(""), 2)), 3);
});

test.each(IN_QDK)("the QDK gives the emulated moments from folded, twirled circuits in %s", async (format) => {
  const study = {
    hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" },
    state: { occupied: [1] },
    plan: { timeStep: 0.9, moments: 2 },
    evolution: { order: 1, steps: 1 },
    shots: "exact",
  };
  const { moments } = runStudy(study);
  const { program } = exportStudy({ ...study, mitigation: ["zero-noise-extrapolation", "twirling"] }, { format });
  for (const [name, expected] of [
    ["m2-re", moments.re[2]],
    ["m1-im-fold3-i1", moments.im[1]],
  ]) {
    const found = await probabilitiesInQdk(await program(name));
    const mean = found.reduce(
      (sum, { bits, probability }) => sum + (bits.endsWith("0") ? probability : -probability),
      0,
    );
    expect(mean).toBeCloseTo(expected, 3);
  }
});

test("the Q# program returns its results with the ancilla first, and releases its qubits", async () => {
  const circuit = { qubits: 3, gates: [0, 2].map((qubit) => ({ name: "x", qubit })) };
  expect(await resultInQdk(await writeCircuit(circuit, "qsharp", { measured: [1, 2] }))).toBe("[One, Zero]");
});

const [shots, measured] = [20_000, [0, 1, 2, 3]];

/** The mocks round their counts. */
function expectCounts(counts) {
  for (let index = 0; index < 16; index++) {
    const count = counts[index.toString(2).padStart(4, "0")] ?? 0;
    expect(Math.abs(count - shots * probabilityOf(index))).toBeLessThanOrEqual(1);
  }
}

test.skipIf(!python).each(["braket", "quil"])(
  "the %s program runs every gate on a mock, and has the ancilla on the left",
  async (format) => {
    const file = `program.${CIRCUIT_FORMATS[format]}`;
    const { exec } = workspace({ [file]: await writeCircuit(guarded, format, { shots, measured }) });
    const { stdout, stderr } = exec(python, MOCKS, file, `${shots}`);
    expect(stderr).toBe("");
    expectCounts(JSON.parse(stdout));
  },
);

test.skipIf(!python).each(["prx-cz", "rx-rz-cz", "rx-rz-iswap", "gpi-gpi2-zz", "gpi-gpi2-ms", "prx-xx"])(
  "run_braket.py translates every gate into %s",
  async (native) => {
    const { exec, read } = workspace({
      ...RUNNERS,
      "all.qasm": await writeCircuit(guarded, "qasm2", { measured }),
      "manifest.json": { circuits: [{ name: "all", role: "re", fold: 1, shots, layout: [1, 0, 3, 2] }] },
    });
    const { status, stderr } = exec(python, MOCKS, "run_braket.py", "--device", `/qpu/${native}`);
    expect(status, stderr).toBe(0);
    expectCounts(JSON.parse(read("counts.json")).counts.all);
  },
);

test("a drawing takes barriers, and no format takes an angle that is not a number", async () => {
  expect(await writeCircuit(guarded, "svg")).toMatch(/<\/svg>/);
  const broken = { qubits: 1, gates: [{ name: "rz", qubit: 0, angle: Number.NaN }] };
  await expect(writeCircuit(broken, "qasm3")).rejects.toThrow(/finite angle/);
});
