import { join } from "node:path";
import { expect, test } from "vitest";
import { exportStudy, fromCounts, runStudy } from "../../src/core.js";
import { QISKIT_RUNNER } from "../../src/formats/programs/runners/qiskit.js";
import { calibrationTable, heavyHex } from "../twins/chips.js";
import { jsonOf, workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { generator } from "../twins/random.js";
import { sdkPython } from "../twins/sdk-python.js";

const python = sdkPython("two-point circuits in Aer", "qiskit_aer");

const STUDY = {
  hamiltonian: { model: "heisenberg", sites: 3, field: 0.2 },
  excitation: { operator: "spin", axis: "z", q: "all", from: 0 },
  plan: { timeStep: 0.3, moments: 2 },
  evolution: { order: 1, steps: 1, ordering: "layered", control: "two-point" },
  shots: "exact",
  noise: { from: "device.csv", preparation: "noisy" },
};
const flatten = ({ twoPoint }) => [...twoPoint.re.flat(), ...twoPoint.im.flat()];

/** Our qubits wait for each other after the preparation, the opening and each step. Barriers make them do so in Aer. */
async function addWaits(program, name) {
  const [lines, real, imaginary, longer] = await Promise.all(
    [name, "m1-re", "m1-im", "m2-re"].map(async (each) => (await program(each)).split("\n")),
  );
  const findPairs = (own) => [...own.keys()].filter((k) => own[k].startsWith("cz"));
  const pairs = findPairs(lines);
  // The two parts differ from the end of the preparation on, and the opening has the ancilla's one two-qubit gate.
  const prepared = real.findIndex((line, k) => !line.startsWith("//") && line !== imaginary[k]);
  const opened = pairs.findLastIndex((k) => lines[k].includes("q[3]")) + 1;
  const step = findPairs(longer).length - findPairs(real).length;
  const stops = [prepared, pairs[opened], pairs[opened + step]];
  return lines.map((line, k) => (stops.includes(k) ? `barrier q[0],q[1],q[2],q[3];\n${line}` : line)).join("\n");
}

test.skipIf(!python)(
  "the counts of the sent circuits in Aer, under a calibration's noise, give our noisy two-point function",
  async () => {
    const table = calibrationTable(generator(1), heavyHex(1).slice(0, 5), { gate: "CZ", scale: 2 });
    const lasting = table.replace(/^(\d+),[^,]*,[^,]*/gm, "$1,1e12,1e12");
    // The pulses that make a random basis state are emulated without error, which only a device with perfect pulses matches.
    const rows = lasting.split("\n").map((row) => row.split(","));
    const column = rows[0].indexOf("√x (sx) error");
    const perfectPulses = rows.map((row, k) => (k > 0 && row.length > 1 ? row.with(column, "0") : row)).join("\n");
    const cases = [
      [{ mitigation: ["readout", "post-selection"] }, lasting],
      [{ state: { temperature: "infinite" } }, perfectPulses],
      [{}, table],
    ];
    const [written, manifests] = [{}, []];
    for (const [k, [changes, text]] of cases.entries()) {
      const files = { "device.csv": text };
      const { manifest, program } = exportStudy({ ...STUDY, ...changes }, { files });
      const own = { ...files, "manifest.json": manifest, "run_qiskit.py": QISKIT_RUNNER };
      for (const { name, file } of manifest.circuits)
        own[file] = await (text === table ? addWaits(program, name) : program(name));
      for (const [name, contents] of Object.entries(own)) written[`${k}/${name}`] = contents;
      manifests.push(manifest);
    }
    const inAer = jsonOf(workspace(written).exec(python, join(import.meta.dirname, "calibrated.py"), "0", "1", "2"));
    for (const [k, [changes, text]] of cases.entries()) {
      const tally = ({ chances }) =>
        Object.fromEntries(
          chances.map((chance, bits) => [bits.toString(2).padStart(4, "0"), Math.round(1e13 * chance)]),
        );
      const counts = Object.fromEntries(Object.entries(inAer[k]).map(([name, found]) => [name, tally(found)]));
      const ours = flatten(runStudy({ ...STUDY, ...changes }, { files: { "device.csv": text } }));
      const bias = distance(ours, flatten(runStudy({ ...STUDY, state: changes.state, noise: undefined })));
      const gap = distance(ours, flatten(fromCounts(manifests[k], counts)));
      expect(bias).toBeGreaterThan(0.003);
      expect(gap).toBeLessThan(1e-9);
    }
  },
  120_000,
);
