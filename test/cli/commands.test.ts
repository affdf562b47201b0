import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, optionalProgram, until, workspace } from "../twins/cli.js";
import { ancillaMeanOf, probabilitiesOf } from "../twins/density.js";
import { workspaceHere } from "../twins/in-process.js";
import { FCIDUMP, FCIDUMP_ENERGY } from "../twins/samples.js";

const study = {
  hamiltonian: { model: "ising", sites: 2 },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 8], resolution: 3, error: 0.05 },
  plan: { split: "equal" },
};

test("run writes its four files, and with --json prints the result and nothing else", () => {
  const { json, read, cwd } = workspace({
    "in/h2.yaml": "hamiltonian: {file: h2.fcidump}\nexcitation: {terms: '1 [0]'}",
    "in/h2.fcidump": FCIDUMP,
  });
  const result = json("run", "in/h2.yaml");
  expect(result).toMatchObject({
    qubits: 4,
    terms: 15,
    groundEnergy: expect.closeTo(FCIDUMP_ENERGY, 10),
    budget: { met: true },
  });
  expect(readdirSync(join(cwd, "out/h2")).sort()).toEqual([
    "moments-im.svg",
    "moments-re.svg",
    "moments.csv",
    "report.html",
    "result.json",
    "spectrum.csv",
    "spectrum.svg",
  ]);
  expect(JSON.parse(read("out/h2/result.json"))).toEqual(result);
  expect(read("out/h2/spectrum.csv").split("\n")[1].split(",").slice(0, 2).map(Number)).toEqual([
    result.spectrum.energy[0],
    result.spectrum.value[0],
  ]);
});

test("--set overrides, adds and removes keys", async () => {
  const { json } = workspaceHere({ "s.json": study });
  const sets = [
    "hamiltonian.sites=3",
    "target.window[1]=9",
    "excitation.terms=[X1]",
    "plan=null",
    "durations.readout=2 us",
  ].flatMap((each) => ["--set", each]);
  const { plan: _, ...kept } = study;
  expect((await json("inspect", "s.json", ...sets)).study).toEqual({
    ...kept,
    hamiltonian: { model: "ising", sites: 3 },
    excitation: { terms: "[X1]" },
    target: { ...study.target, window: [0, 9] },
    durations: { readout: "2 us" },
  });
});

test.each([
  [["run", "missing.yaml"], /missing.yaml: no such file/],
  [["run", "."], /folder/],
  [["run", "s.json", "--set", "target.resolutoin=1"], /s.json: target: unknown key "resolutoin"/],
  [["run", "s.json", "--set", "hamiltonian={file: nowhere.txt}"], /nowhere.txt: no such file.*relative to the study/],
  [["run", "s.json", "--set", "noise=supercondcting"], /presets are ideal/],
  [["run", "s.json", "--set", "hamiltonian.sites=60", "--set", "emulator.method=state-vector"], /memory/],
  [["run", "s.json", "--set", "oops"], /key.path=value/],
  [["run", "s.json", "--threads", "0"], /--threads/],
  [["run", "s.json", "--out", "s.json"], /not a folder/],
  [["export", "s.json"], /--moment/],
  [["export", "s.json", "--moment", "999"], /moments 1 to/],
  [["export", "s.json", "--moment", "1", "--format", "pdf"], /--format/],
  [["reconstruct", "s.json"], /expected a result.json/],
  [["invert", "s.json"], /expected a result.json/],
  [["sweep", "s.json"], /no `sweep:` block/],
  [["init", "../README"], /no example/],
  [["frobnicate"], /unknown command/],
])("%j ends with status 2, the cause and no stack trace", async (args, message) => {
  const { status, stdout, stderr } = await workspaceHere({ "s.json": study }).run(...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("the process itself ends with that status", () => {
  const { status, stdout, stderr } = workspace().run("run", "missing.yaml");
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(/^error: .*missing.yaml: no such file.*\n$/)]);
});

test("a pinned plan that misses its target warns and ends with status 0", async () => {
  const { status, stderr } = await workspaceHere({ "s.json": study }).run(
    "run",
    "s.json",
    "--set",
    "plan={timeStep: 2, moments: 1}",
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: the target is missed/)]);
});

test("--out replaces our own files and no others, and follows no link", async () => {
  const { run, read, cwd } = workspaceHere({
    "s.json": study,
    "theirs/report.html": "mine",
    "ours/notes.txt": "mine",
    "linked/x": "",
  });
  expect((await run("run", "s.json", "--out", "theirs")).stderr).toMatch(/report.html is there already/);
  expect([read("theirs/report.html"), readdirSync(join(cwd, "theirs"))]).toEqual(["mine", ["report.html"]]);
  expect((await run("run", "s.json", "--out", "ours", "--set", "target.bins=[0, 4]")).status).toBe(0);
  expect(existsSync(join(cwd, "ours/histogram.csv"))).toBe(true);
  expect((await run("run", "s.json", "--out", "ours")).status).toBe(0);
  expect([read("ours/notes.txt"), existsSync(join(cwd, "ours/histogram.csv"))]).toEqual(["mine", false]);
  symlinkSync(join(cwd, "ours/result.json"), join(cwd, "linked/result.json"));
  expect((await run("run", "s.json", "--out", "linked")).status).toBe(2);
});

test("Ctrl-C in the middle of an export leaves nothing behind", async () => {
  const { start, cwd } = workspace({
    "s.json": { ...study, plan: { timeStep: 0.1, moments: 1000 }, evolution: { steps: 4 } },
  });
  const child = start("export", "s.json", "--out", "circuits");
  await until(() => existsSync(join(cwd, `circuits/.export.${hostname()}-${child.pid}.partial/m990-re.qasm`)));
  child.kill("SIGINT");
  expect(await child.ended).toBe("SIGINT");
  expect(readdirSync(join(cwd, "circuits"))).toEqual([]);
});

test("export, counts and reconstruct go round through files, and a result can be read anew", async () => {
  const { json, run, read, write } = workspaceHere({ "s.json": study });
  const ran = await json("run", "s.json", "--out", "ran");
  const { circuits } = await json("export", "s.json", "--out", "job");
  expect((await run("export", "s.json", "--moment", "2", "--part", "im")).stdout).toBe(read("job/m2-im.qasm"));
  const zerosOf = ({ file, shots }) =>
    Math.round((shots * (1 + ancillaMeanOf(probabilitiesOf(read(`job/${file}`), 0)))) / 2);
  write("counts.json", {
    results: circuits.map((circuit) => ({
      data: { counts: { "0x0": zerosOf(circuit), "0x1": circuit.shots - zerosOf(circuit) } },
    })),
  });
  const measured = await json("reconstruct", "job/manifest.json", "counts.json", "--out", "device");
  expect(measured.spectrum.band).toBeCloseTo(ran.spectrum.band, 12);
  expect(measured.measured.shots).toBeLessThan(ran.budget.shots / 20);
  expect(read("device/report.html")).toContain("Error budget");
  expect((await json("reconstruct", "s.json", "ran/moments.csv")).spectrum).toEqual({
    ...ran.spectrum,
    outside: { ...ran.spectrum.outside, errorIs: "estimated" },
  });
  expect(await json("reconstruct", "ran/result.json", "--set", "target.kernel=lorentzian")).toMatchObject({
    target: { kernel: "lorentzian" },
    moments: ran.moments,
  });
  expect((await run("reconstruct", "ran/result.json", "--set", "shots=5")).stderr).toMatch(/only target keys/);
  write("future.json", { ...ran, version: 2 });
  expect((await run("reconstruct", "future.json")).stderr).toMatch(/format version 2.*upgrade/);
  write("cut.json", { ...ran, moments: { re: [1], im: [0] } });
  expect((await run("reconstruct", "cut.json")).status).toBe(2);
});

test("export prints the Hamiltonian in a form that reads back", async () => {
  const { json, run, write } = workspaceHere({
    "s.json": { hamiltonian: { model: "hubbard", shape: [2], mapping: "parity" } },
  });
  write("h.py", (await run("export", "s.json", "--hamiltonian", "--format", "qiskit")).stdout);
  expect((await json("inspect", "s.json", "--set", "hamiltonian={file: h.py}")).groundEnergy).toBeCloseTo(
    (await json("inspect", "s.json")).groundEnergy,
    10,
  );
});

test("invert takes a two-column table in the usual normalisation, and names a bad cell", async () => {
  const rows = Array.from({ length: 201 }, (_, k) => [k, 1 / ((k - 100) ** 2 + 25)]);
  const { json, run } = workspaceHere({
    "lit.txt": rows.map((row) => row.join(" ")).join("\n"),
    "bad.csv": "1,2\n2,oops\n3,4\n",
  });
  // A Lorentzian of width 5 is one of width 2 smoothed by one of width 3.
  const { energy, value } = await json("invert", "lit.txt", "--resolution", "2", "--lit", "--method", "banach");
  expect(value[energy.indexOf(100)]).toBeCloseTo(2 / 5 / (3 * Math.PI), 3);
  expect((await run("invert", "lit.txt")).stderr).toMatch(/give --resolution/);
  expect((await run("invert", "bad.csv", "--resolution", "2")).stderr).toMatch(/bad.csv: line 2.*oops/);
});

const script = process.platform === "linux" && optionalProgram("the progress bar", "script");

test.skipIf(!script)("a terminal shows a bar with the time left, and a pipe does not", async () => {
  const { exec, run } = workspaceHere({
    "s.json": {
      hamiltonian: { model: "ising", sites: 17 },
      state: { occupied: [] },
      plan: { timeStep: 0.1, moments: 50 },
      evolution: { order: 1, steps: 40 },
      reference: false,
    },
  });
  expect(exec(script, "-qec", `${process.execPath} ${CLI} run s.json`, "/dev/null").stdout).toMatch(
    /█+░+ \d+% order 1, 40 steps, \d+ s left/,
  );
  expect((await run("run", "s.json", "--set", "plan.moments=20")).stderr).not.toContain("█");
});
