import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { exportStudy, fromCounts, readManifest, runStudy } from "../../src/core.js";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { gatesOf } from "../twins/density.js";
import { runHere } from "../twins/in-process.js";
import { MOCKS, python } from "../twins/mock-sdks.js";
import { CALIBRATION } from "../twins/samples.js";

const files = { "device.csv": CALIBRATION };
const plain = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.9, moments: 1 },
  evolution: { order: 1, steps: 1 },
  shots: 100_000,
};
const calibrated = { ...plain, noise: { from: "device.csv", scale: 0 } };
const flat = ({ moments }) => [...moments.re, ...moments.im];

async function exported(study, options = {}) {
  const { manifest, program } = exportStudy(study, { files, ...options });
  const programs = await Promise.all(manifest.circuits.map(async ({ name, file }) => [file, await program(name)]));
  const folder = workspace({ ...RUNNERS, ...Object.fromEntries(programs), "manifest.json": manifest });
  const script = (sdk, ...flags) => folder.exec(python, MOCKS, `run_${sdk}.py`, ...flags);
  /** The mocks round their counts, and so err by a shot on each outcome. */
  const expectMoments = ({ status, stderr }) => {
    expect(status, stderr).toBe(0);
    const measured = fromCounts(readManifest(folder.read("manifest.json")), JSON.parse(folder.read("counts.json")));
    expect(distance(flat(measured), flat(runStudy({ ...study, shots: "exact" }, { files })))).toBeLessThan(1e-3);
    return measured;
  };
  return { ...folder, manifest, script, expectMoments };
}

describe.skipIf(!python)("against mocks of the SDKs", () => {
  test.each([
    ["qiskit", "ibm_line"],
    ["braket", "/qpu/prx-cz"],
  ])("%s keeps the layout, the folds and the shots on %s", async (sdk, device) => {
    const mitigation = ["zero-noise-extrapolation", "echo-verification", "twirling"];
    const study = {
      ...calibrated,
      evolution: { ...plain.evolution, control: "controlled" },
      mitigation,
      shots: 200_000,
    };
    const { manifest, script, read, expectMoments } = await exported(study, { instances: 1 });
    expect(expectMoments(script(sdk, "--device", device)).plan.shots).toBe(manifest.plan.shots);
    const sent = read("sent.txt")
      .trim()
      .split("\n")
      .map((line) => line.split(" ").map(Number));
    const written = manifest.circuits.map(
      ({ file, shots }) => shots * gatesOf(read(file)).filter(({ name }) => name === "cx").length,
    );
    expect(sent.reduce((sum, [pairs, shots]) => sum + pairs * shots, 0)).toBe(written.reduce((a, b) => a + b));
    const { qubits } = manifest.layout;
    for (const [, , ...measured] of sent)
      expect(measured).toEqual(sdk === "braket" ? qubits.toSorted() : qubits.toReversed());
  });

  test.each([
    ["qiskit", "aer"],
    ["qiskit", "fake_line"],
    ["braket", "/quantum-simulator/sv1"],
  ])("%s reads OpenQASM 3 with an idle qubit, on %s", async (sdk, device) => {
    const study = { ...plain, hamiltonian: { terms: "0.8 [X0 Y2] + 0.5 [Z2]" }, state: { occupied: [2] } };
    const { script, expectMoments } = await exported(study, { format: "qasm3" });
    expectMoments(script(sdk, "--device", device));
  });

  test("each of several sources runs on the layout that the manifest gives it", async () => {
    const study = {
      ...calibrated,
      hamiltonian: { terms: "0.8 [0^ 1] + 0.8 [1^ 0] + 0.5 [0^ 0]" },
      excitation: { operator: "green", modes: [0] },
      state: "ground",
      shots: 600_000,
    };
    const { manifest, script, read, expectMoments } = await exported(study);
    expect(manifest.sources.length).toBeGreaterThan(1);
    for (const { file, layout } of manifest.circuits)
      expect(read(file)).toContain(`device qubits: ${layout.join(" ")}`);
    expectMoments(script("qiskit", "--device", "ibm_line"));
  });

  test.each([
    ["qiskit", "ibm_line"],
    ["braket", "/qpu/prx-cz"],
  ])("%s repeats only a failed job, and sends none that cannot keep its folds", async (sdk, device) => {
    const { cwd, exec, script, expectMoments } = await exported({ ...plain, shots: 200_002 });
    const jobs = () => readdirSync(join(cwd, "jobs")).length;
    expect(exec("env", "FAIL=0", python, MOCKS, `run_${sdk}.py`, "--device", device).status).toBe(1);
    const before = jobs();
    expect(script(sdk, "--device", device, "--shots", "50").stderr).toMatch(/jobs of other circuits, shots/);
    expectMoments(script(sdk, "--device", device));
    expect([before > 1, jobs()]).toEqual([true, before + 1]);
    expect(script(sdk).stderr).toMatch(/counts.json is there already/);

    const unrouted = await exported({ ...plain, mitigation: ["renormalization"] });
    expect(unrouted.script(sdk, "--device", device).stderr).toMatch(/calibration in noise.from/);
    expect(readdirSync(unrouted.cwd)).not.toContain("jobs");
  });

  test("export, a script and reconstruct go round with twirled instances, beside another format", async () => {
    const study = { ...plain, shots: "exact", mitigation: ["twirling"] };
    const { cwd, exec } = workspace({ "s.json": study });
    const json = async (...args) => {
      const { status, stdout, stderr } = await runHere(cwd, [...args, "--json"]);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    for (const instances of ["2", "3"])
      await json("export", "s.json", "--out", "job", "--format", "braket", "--instances", instances);
    expect(exec(python, MOCKS, "job/run_braket.py").stderr).toMatch(/give --shots/);
    expect(exec(python, MOCKS, "job/run_braket.py", "--shots", "20000").status).toBe(0);
    const measured = await json("reconstruct", "job/manifest.json", "job/counts.json");
    expect(measured.plan.shots).toBe(6 * 20_000);
    expect(distance(flat(measured), flat(runStudy({ ...plain, shots: "exact" })))).toBeLessThan(1e-4);
  });
});
