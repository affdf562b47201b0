import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runStudy } from "../../src/core.js";
import { workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { exported, flat, MITIGATED, PLAIN, WITH_IDLE_QUBIT } from "../twins/exported.js";
import { runHere } from "../twins/in-process.js";
import { MOCKS, python } from "../twins/mock-sdks.js";
import { CALIBRATION } from "../twins/samples.js";

const files = { "device.csv": CALIBRATION };
const noise = { from: "device.csv", scale: 0 };
const [IQM, IONQ] = ["/qpu/prx-cz", "/qpu/ionq/gpi-gpi2-zz"];
/** The mocks round their counts, and so err by a shot on each outcome. */
const ROUNDING = 1e-3;

const script = ({ exec }, ...flags) => exec(python, MOCKS, "run_braket.py", ...flags);
/** Of each task: its two-qubit gates, its shots, and the measured qubits. */
const readTasks = ({ read }) =>
  read("sent.txt")
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));

describe.skipIf(!python)("run_braket.py, against a mock", () => {
  test("keeps the layout, the folds and the shots", async () => {
    const job = await exported({ ...MITIGATED, noise, shots: 200_000 }, { files, instances: 1 });
    const { plan, circuits, layout } = job.manifest;
    expect(job.expectMoments(script(job, "--device", IQM), ROUNDING).plan.shots).toBe(plan.shots);
    const sent = readTasks(job);
    expect(sent.reduce((sum, [pairs, shots]) => sum + pairs * shots, 0)).toBe(
      circuits.reduce((sum, { file, shots }) => sum + shots * job.countPairs(file), 0),
    );
    for (const [, , ...measured] of sent) expect(measured).toEqual(layout.qubits.toSorted());
  });

  test("reads OpenQASM 3 with an idle qubit", async () => {
    const job = await exported(WITH_IDLE_QUBIT, { format: "qasm3" });
    job.expectMoments(script(job, "--device", "/quantum-simulator/sv1"), ROUNDING);
  });

  test("repeats only a failed job, and sends none that cannot keep its folds", async () => {
    const job = await exported({ ...PLAIN, shots: 200_002 });
    const jobs = () => readdirSync(join(job.cwd, "jobs")).length;
    expect(job.exec("env", "FAIL=0", python, MOCKS, "run_braket.py", "--device", IQM).status).toBe(1);
    const before = jobs();
    expect(script(job, "--device", IQM, "--shots", "50").stderr).toMatch(/jobs of other circuits, shots/);
    job.expectMoments(script(job, "--device", IQM), ROUNDING);
    expect([before > 1, jobs()]).toEqual([true, before + 1]);
    expect(script(job).stderr).toMatch(/counts.json is there already/);

    const unrouted = await exported({ ...PLAIN, mitigation: ["renormalization"] });
    expect(script(unrouted, "--device", IQM).stderr).toMatch(/calibration in noise.from/);
    expect(readdirSync(unrouted.cwd)).not.toContain("jobs");
  });

  test("keeps to IonQ's gates times shots, its fewest shots and its longest circuit", async () => {
    const job = await exported({ ...PLAIN, noise, evolution: { order: 1, steps: 4 }, shots: 60_000 }, { files });
    // The device would take the 30,000 shots of each circuit at once.
    expect(job.expectMoments(script(job, "--device", IONQ), ROUNDING).plan.shots).toBe(60_000);
    expect(readTasks(job).length).toBeGreaterThan(2);
    const few = script(job, "--device", IONQ, "--shots", "30", "--out", "few.json");
    expect(few.stderr).toContain("200 shots, 140 of them beyond those asked for");

    const long = await exported({ ...PLAIN, evolution: { order: 1, steps: 400 } });
    expect(script(long, "--device", IONQ).stderr).toMatch(/^m1-re has [\d,]+ gates, and IonQ takes 2,000/);
    expect(readdirSync(long.cwd)).not.toContain("jobs");
  });

  test("goes round with export and reconstruct, with twirled instances, beside another format", async () => {
    const { cwd, exec } = workspace({ "s.json": { ...PLAIN, shots: "exact", mitigation: ["twirling"] } });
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
    expect(distance(flat(measured), flat(runStudy({ ...PLAIN, shots: "exact" })))).toBeLessThan(1e-4);
  });
});
