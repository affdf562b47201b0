import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { jsonOf, ROOT, workspace } from "../twins/cli.js";
import { exported, MITIGATED, PLAIN, WITH_IDLE_QUBIT } from "../twins/exported.js";
import { installed, textOf } from "../twins/installed.js";
import { sdkPython } from "../twins/sdk-python.js";

const python = sdkPython("run_qiskit.py", "qiskit_aer");
const SERVICE = join(ROOT, "test/twins/ibm_service.py");
const onIbm = ({ exec }, ...flags) => exec(python, SERVICE, "run_qiskit.py", "--device", "ibm_hexagon", ...flags);
const listJobs = ({ cwd, read }) => readdirSync(join(cwd, "jobs")).map((name) => JSON.parse(read(`jobs/${name}`)));
/** Six standard deviations of a part, at most, since Qiskit's own samplers take no seed from the script. */
const scatter = (shots) => 6 / Math.sqrt(shots);

describe.skipIf(!python)("run_qiskit.py", () => {
  test.each([
    ["simulator", []],
    ["aer", []],
    ["fake_hexagon", [SERVICE]],
  ])("reads OpenQASM 3 with an idle qubit, on %s", async (device, service) => {
    const job = await exported(WITH_IDLE_QUBIT, { format: "qasm3" });
    const ran = job.exec(python, ...service, "run_qiskit.py", "--device", device);
    expect(job.expectMoments(ran, scatter(50_000)).plan.shots).toBe(100_000);
  });

  test("keeps the layouts and the folds on the calibration that it saved, in one batch", async () => {
    const first = await exported(MITIGATED, { instances: 1 });
    expect(onIbm(first).stderr).toMatch(/does not fit ibm_hexagon.*--save-calibration/s);
    expect(onIbm(first, "--save-calibration", "device.json").stdout).toContain("--set noise=device.json");
    expect(readdirSync(first.cwd)).not.toContain("jobs");

    const files = { "device.json": first.read("device.json") };
    const noise = { from: "device.json", scale: 0 };
    const sources = {
      ...PLAIN,
      hamiltonian: { terms: "0.8 [0^ 1] + 0.8 [1^ 0] + 0.5 [0^ 0]" },
      excitation: { operator: "green", modes: [0] },
      state: "ground",
    };
    for (const study of [MITIGATED, sources]) {
      const job = await exported({ ...study, noise, shots: 1_000_000 }, { files, instances: 1 });
      expect(job.manifest.sources?.length > 1).toBe(study === sources);
      job.expectMoments(onIbm(job), 0.02);
      const sent = listJobs(job).flatMap(({ circuits }) => circuits);
      expect(sent).toHaveLength(job.manifest.circuits.length);
      for (const { name, file, shots, layout } of job.manifest.circuits) {
        const found = sent.find((each) => each.name === name);
        const measured = job.manifest.verified ? layout : layout.slice(-1);
        expect(found).toMatchObject({ pairs: job.countPairs(file), measured });
        expect(found.shots).toBeGreaterThanOrEqual(shots);
      }
      expect(job.read("batches.txt")).toBe(`${listJobs(job).length}\n`);
    }
  });

  test("repeats only a failed job, in a batch of its own", async () => {
    const job = await exported({ ...PLAIN, plan: { timeStep: 0.9, moments: 2 } });
    const circuits = job.manifest.circuits.map((each) => ({ ...each, shots: 30_000 * each.moment }));
    job.write("manifest.json", { ...job.manifest, circuits });
    const failed = job.exec("env", "FAIL=0", python, SERVICE, "run_qiskit.py", "--device", "ibm_hexagon");
    expect(failed.stderr).toMatch(/the job 0 has no result \(the job has failed\); start again/);
    job.expectMoments(onIbm(job), scatter(30_000));
    expect(job.read("batches.txt")).toBe("2\n1\n");
  });

  test("packs jobs within IBM's limits, and refuses a circuit that fits in none", () => {
    const { exec } = workspace(RUNNERS);
    const { packed, refusal } = jsonOf(exec(python, join(import.meta.dirname, "run_qiskit_limits.py")));
    for (const { wanted, load, jobs } of Object.values(packed)) {
      const given = wanted.map(() => 0);
      for (const [names, shots] of jobs) {
        expect(names.length * shots).toBeLessThanOrEqual(10_000_000);
        expect(names.length * load).toBeLessThanOrEqual(26_800_000);
        for (const name of names) given[name] += shots;
      }
      const extra = given.map((shots, k) => shots - wanted[k]);
      expect(Math.min(...extra)).toBeGreaterThanOrEqual(0);
      expect(0.00035 * extra.reduce((a, b) => a + b)).toBeLessThanOrEqual(2 * jobs.length);
    }
    const counts = Object.values(packed).map(({ jobs }) => jobs.length);
    expect(counts).toEqual([1, 2, 4, 3]);
    // 50 to start, 2 for sx, 1 for rz, 5 for cz and 10 to measure.
    expect(refusal).toMatch(/^m1-re has 68 instructions on one qubit, and IBM takes 67;/);
  });

  test("the manual's example runs on a heavy-hexagon device, and finds the curve within its band", async () => {
    const { shell, write, read } = installed();
    const blocks = [...textOf("docs/devices.md").matchAll(/^```\w+\n([\s\S]*?)^```/gm)].map(([, body]) => body);
    write("chain.yaml", blocks[0]);
    await shell(blocks[1]);
    expect(blocks[2]).toContain("ibm_fez");
    await shell(blocks[2].replaceAll(/^python /gm, `"${python}" "${SERVICE}" `));
    await shell("fourier-moments run chain.yaml --set noise=null --set mitigation=null");
    const [measured, emulated] = ["reconstructed", "chain"].map((name) => JSON.parse(read(`out/${name}/result.json`)));
    const errors = measured.spectrum.value.map((value, k) => Math.abs(value - emulated.spectrum.exact[k]));
    expect(Math.max(...errors)).toBeLessThan(measured.spectrum.band);
  });
});
