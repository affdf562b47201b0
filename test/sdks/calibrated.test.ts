import { join } from "node:path";
import { expect, test } from "vitest";
import { exportStudy, fromCounts, runStudy } from "../../src/core.js";
import { QISKIT_RUNNER } from "../../src/formats/programs/runners/qiskit.js";
import { calibrationTable, heavyHex } from "../twins/chips.js";
import { jsonOf, workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { generator } from "../twins/random.js";
import { sdkPython } from "../twins/sdk-python.js";

const python = sdkPython("a calibration's noise against Aer", "qiskit_aer");

const STUDY = {
  hamiltonian: { model: "heisenberg", sites: 3 },
  state: { occupied: [1] },
  plan: { timeStep: 0.3, moments: 2 },
  evolution: { order: 2, steps: 2, control: "pauli" },
  shots: "exact",
  noise: "device.csv",
};
const parts = ({ moments }) => [1, 2].flatMap((n) => [moments.re[n], moments.im[n]]);

/** Aer lets no qubit wait for the others at the end of a step, so the two agree exactly only without relaxation. */
test.skipIf(!python)(
  "the circuits that run_qiskit.py sends have our pulses, and our noise in Aer",
  async () => {
    const table = (gate) => calibrationTable(generator(1), heavyHex(1).slice(0, 5), { gate, scale: 2 });
    const lasting = (text) => text.replace(/^(\d+),[^,]*,[^,]*/gm, "$1,1e12,1e12");
    const cases = [
      [lasting(table("CZ")), [], 1e-8],
      [lasting(table("CX")), ["zero-noise-extrapolation"], 1e-8],
      [table("CZ"), [], 0.02],
    ];
    const [written, pulses, ours] = [{}, [], []];
    for (const [k, [text, mitigation]] of cases.entries()) {
      const [study, files] = [{ ...STUDY, mitigation }, { "device.csv": text }];
      const { manifest, program } = exportStudy(study, { files });
      const texts = await Promise.all(manifest.circuits.map(({ name }) => program(name)));
      const own = { ...files, "manifest.json": manifest, "run_qiskit.py": QISKIT_RUNNER };
      for (const [c, { file }] of manifest.circuits.entries()) own[file] = texts[c];
      for (const [name, contents] of Object.entries(own)) written[`${k}/${name}`] = contents;
      pulses.push(texts.map((each) => each.match(/^(?:rx|x)\b/gm).length));
      ours.push(parts(runStudy(study, { files })));
    }
    const inAer = jsonOf(workspace(written).exec(python, join(import.meta.dirname, "calibrated.py"), "0", "1", "2"));
    const noiseless = parts(runStudy({ ...STUDY, noise: undefined }));
    for (const [k, [, mitigation, share]] of cases.entries()) {
      const weights = mitigation.length > 0 ? { "": 15 / 8, "-fold3": -10 / 8, "-fold5": 3 / 8 } : { "": 1 };
      const signal = ({ chances: [zero, one] }) => zero - one;
      const theirs = ["m1-re", "m1-im", "m2-re", "m2-im"].map((name) =>
        Object.entries(weights).reduce((total, [fold, weight]) => total + weight * signal(inAer[k][name + fold]), 0),
      );
      expect(Object.values(inAer[k]).map((each) => each.pulses)).toEqual(pulses[k]);
      expect(distance(ours[k], noiseless)).toBeGreaterThan(0.01);
      expect(distance(ours[k], theirs)).toBeLessThan(share * distance(ours[k], noiseless));
    }
  },
  120_000,
);

test.skipIf(!python)(
  "two-point circuits give our noisy values at every site in Aer",
  async () => {
    const files = {
      "device.csv": calibrationTable(
        generator(1),
        heavyHex(1)
          .slice(0, 5)
          .concat([
            [2, 6],
            [3, 7],
          ]),
        { scale: 2 },
      ),
    };
    const study = {
      ...STUDY,
      hamiltonian: { model: "heisenberg", sites: 4 },
      state: undefined,
      excitation: { operator: "spin", axis: "z", q: "all", from: "center" },
      evolution: { order: 2, steps: 1, control: "two-point" },
      noise: { from: "device.csv", preparation: "noisy" },
    };
    const { manifest, program } = exportStudy(study, { files });
    const written = { ...files, "manifest.json": manifest, "run_qiskit.py": QISKIT_RUNNER };
    for (const { name, file } of manifest.circuits) written[file] = await program(name);
    const [inAer] = jsonOf(workspace(written).exec(python, join(import.meta.dirname, "calibrated.py"), "."));
    const count = ({ chances }) =>
      Object.fromEntries(
        chances.map((chance, bits) => [(chances.length + bits).toString(2).slice(1), Math.round(2 ** 40 * chance)]),
      );
    const counts = Object.fromEntries(manifest.circuits.map(({ name }) => [name, count(inAer[name])]));
    const [theirs, ours, noiseless] = [
      fromCounts(manifest, { fingerprint: manifest.fingerprint, counts }),
      runStudy(study, { files }),
      runStudy({ ...study, noise: undefined }),
    ].map(({ twoPoint }) => [...twoPoint.re, ...twoPoint.im].flat());
    expect(distance(ours, noiseless)).toBeGreaterThan(0.01);
    expect(distance(ours, theirs)).toBeLessThan(0.05 * distance(ours, noiseless));
  },
  120_000,
);
