import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI } from "../twins/cli.js";
import { workspaceHere } from "../twins/in-process.js";
import { EXACT, SHALLOW, twoBody } from "../twins/scattering.js";

const study = {
  hamiltonian: { model: "ising", sites: 2 },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 8], resolution: 3, error: 0.05 },
  plan: { timeStep: 0.3, moments: 3 },
  evolution: { steps: 2 },
};
const SCRIPTS = ["run_braket.py", "run_qiskit.py"];

function folder(files = {}) {
  const here = workspaceHere({ "s.json": study, ...files });
  const list = (name) => readdirSync(join(here.cwd, name)).sort();
  return {
    ...here,
    list,
    contents: (name) => list(name).map((file) => [file, here.read(`${name}/${file}`)]),
    shell: (script) => here.exec("bash", "-c", script, process.execPath, CLI),
  };
}

describe("a used folder", () => {
  test("loses the earlier export's circuits, and none of the user's files", async () => {
    const { run, read, write, list, exec } = folder();
    await run("export", "s.json", "--out", "job", "--format", "cirq");
    const own = { "kept.qasm": read("job/m3-re.qasm"), "m9-re.qasm": "OPENQASM 2.0;", "counts.json": "[]" };
    for (const [name, text] of Object.entries(own)) write(`job/${name}`, text);
    write(`job/.export.${hostname()}-${exec("true").pid}.partial/m1-re.qasm`, "of a killed export");
    const { stdout, stderr } = await run("export", "s.json", "--out", "job", "--set", "plan.moments=1");
    expect(list("job")).toEqual([...Object.keys(own), "m1-im.qasm", "m1-re.qasm", "manifest.json", ...SCRIPTS].sort());
    for (const [name, text] of Object.entries(own)) expect(read(`job/${name}`)).toBe(text);
    expect(stdout).toContain("removed 10 circuit files");
    expect(stderr).toContain("counts.json was there before this export");
  });

  test("holds the tables of the latest result alone, be it a response or a collision", async () => {
    const { run, list, read } = folder({
      "c.json": twoBody(SHALLOW, { energies: [1], error: 0.1 }, EXACT),
      "used/green.csv": "mine",
    });
    await run("plan", "s.json", "--out", "used");
    await run("run", "s.json", "--out", "used");
    expect(list("used")).toEqual(expect.arrayContaining(["plan.json", "resources.csv", "spectrum.csv"]));
    for (const name of ["c", "s"]) {
      for (const out of ["used", name]) expect((await run("run", `${name}.json`, "--out", out)).status).toBe(0);
      expect(list("used")).toEqual([...list(name), "green.csv"].sort());
    }
    const before = read("used/result.json");
    expect((await run("plan", "c.json", "--out", "used")).stderr).toContain("are of another study than this plan");
    expect([read("used/result.json"), read("used/green.csv")]).toEqual([before, "mine"]);
  });

  test("keeps its export whole if the next one finds no room, or is refused", async () => {
    const { run, shell, contents } = folder();
    await run("export", "s.json", "--out", "job");
    const before = contents("job");
    // Room for the circuits, and none for the scripts.
    const cut = shell('ulimit -f 8; "$0" "$1" export s.json --out job --set plan.timeStep=0.2');
    expect([cut.status, cut.stderr]).toEqual([2, expect.stringMatching(/error: job: the file would be larger/)]);
    const long = ["--set", "evolution.steps=900", "--set", "plan.moments=40", "--format", "qiskit"];
    expect((await run("export", "s.json", "--out", "job", ...long)).stderr).toContain("limit of 200,000 for qiskit");
    expect(contents("job")).toEqual(before);
  });
});

test.each([
  [["--moment", "3", "--format", "qiskit"], /limit of 200,000 for qiskit/],
  [["--out", "job", "--set", "plan.moments=200"], /limit of 10,000,000 for qasm2/],
  [["--out", "job", "--set", "plan.moments=25"], /gates in all circuits exceed the limit of 100,000,000/],
])("an export of 25,000 steps with %j is refused by name", async (flags, message) => {
  const { run, cwd } = folder();
  const { status, stderr } = await run("export", "s.json", "--set", "evolution.steps=25000", ...flags);
  expect([status, stderr, existsSync(join(cwd, "job"))]).toEqual([2, expect.stringMatching(message), false]);
});

test("the size of an export is judged by the folds that it writes, and a collision's before its emulation", async () => {
  const { run } = folder({ "c.json": twoBody(SHALLOW, { energies: [1], error: 0.1 }) });
  const folded = ["--set", "mitigation=[zero-noise-extrapolation]", "--set", "evolution.steps=8000"];
  const { stdout } = await run("export", "s.json", ...folded, "--moment", "1", "--format", "quil");
  expect(stdout.split("\n").length).toBeGreaterThan((2 * 200_000) / 5);
  const { stderr } = await run("export", "c.json", "--set", "evolution.steps=25000", "--out", "job");
  expect(stderr).toMatch(/^error: c.json: .* limit of 10,000,000 for qasm2/);
});

test("a run with a warning outlives a standard error and output that nobody reads, or that is full", async () => {
  const { cwd, shell, read } = folder({ "s.json": { ...study, sweep: { axes: { seed: [1] } } } });
  const child = spawn(process.execPath, [CLI, "run", "s.json", "--out", "closed"], { cwd });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await new Promise((ended) => child.on("exit", ended))).toBe(0);
  const full = shell('"$0" "$1" run s.json --out full 2> /dev/full');
  expect([full.status, read("closed/result.json")]).toEqual([0, read("full/result.json")]);
});

test("no damage to a point's file, and no empty table, blocks a sweep", async () => {
  const { run, write, read, list } = folder({ "s.json": { ...study, sweep: { axes: { seed: [1, 2, 3, 4, 5] } } } });
  const sweep = () => run("sweep", "s.json", "--threads", "1", "--out", "o");
  await sweep();
  const [table, points] = [read("o/sweep.csv"), list("o/points").map((name) => `o/points/${name}`)];
  const otherVersion = read(points[0]).replace('"version":1', '"version":7');
  for (const [k, text] of ["", "\0".repeat(500), "null", otherVersion].entries()) write(points[k], text);
  write("o/sweep.csv", "");
  const { stdout, stderr } = await sweep();
  expect(stdout).toContain("4 run now, 1 found stored");
  expect([stderr.match(/is damaged/g).length, read("o/sweep.csv")]).toEqual([4, table]);
});
