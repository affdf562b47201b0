import { join } from "node:path";
import { expect, test } from "vitest";
import { exportStudy, runStudy } from "../../src/core.js";
import { jsonOf, workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { gatesOf } from "../twins/density.js";
import { sdkPython } from "../twins/sdk-python.js";

const python = sdkPython("noise against Aer", "qiskit_aer");

/** Times are in ns. */
const CHANNELS = {
  depolarizing: { oneQubit: { depolarizing: 0.004 }, twoQubit: { depolarizing: 0.02 } },
  pauli: { oneQubit: { pauli: { X: 0.003, Z: 0.001 } }, twoQubit: { pauli: { XZ: 0.01, IY: 0.004, ZI: 0.002 } } },
  overRotation: { twoQubit: { overRotation: 0.02 } },
  readout: { readout: { zeroToOne: 0.02, oneToZero: 0.07 } },
  relaxation: { oneQubit: { duration: 30 }, twoQubit: { duration: 200 }, relaxation: { t1: 30_000, t2: 22_000 } },
};
const merge = (...models) =>
  Object.fromEntries(
    models.flatMap(Object.keys).map((key) => [key, Object.assign({}, ...models.map((figures) => figures[key]))]),
  );
const withUnits = (figures) =>
  JSON.parse(JSON.stringify(figures, (key, value) => (/^(duration|t1|t2)$/.test(key) ? `${value} ns` : value)));

const STUDY = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0] + 0.6 [Y1 Z2] + 0.2 [X2]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.4, moments: 2 },
  evolution: { order: 1, steps: 1, control: "controlled" },
  shots: "exact",
};
function findParts(study) {
  const { re, im } = runStudy(study).moments;
  return [re[1], im[1], re[2], im[2]];
}

/** The four circuits, with the places where all qubits wait: after the preparation's one gate, and around each step. */
async function listCircuits(study) {
  const { program } = exportStudy(study);
  const texts = await Promise.all(["m1-re", "m1-im", "m2-re", "m2-im"].map((name) => program(name)));
  const [one, , two] = texts.map((text) => gatesOf(text).map((gate) => JSON.stringify(gate)));
  const [end, step] = [one.findIndex((gate, k) => gate !== two[k]), two.length - one.length];
  return texts.map((text) => ({ text, stops: [1, end - step, end, end + step] }));
}

test.skipIf(!python)("each channel, and all together, moves the moments as it does in Aer", async () => {
  const cases = [];
  for (const [name, figures] of Object.entries({ ...CHANNELS, all: merge(...Object.values(CHANNELS)) })) {
    const study = { ...STUDY, noise: { ...withUnits(figures), preparation: "noisy" } };
    cases.push({ name, figures, ours: findParts(study), circuits: await listCircuits(study) });
  }
  const noiseless = findParts(STUDY);
  const inAer = jsonOf(workspace({ "cases.json": cases }).exec(python, join(import.meta.dirname, "aer_noise.py")));
  for (const [k, { name, ours }] of cases.entries()) {
    expect.soft(distance(ours, inAer[k]), name).toBeLessThan(1e-10);
    expect(distance(ours, noiseless), name).toBeGreaterThan(0.01);
  }
});
