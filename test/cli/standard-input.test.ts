import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { CLI, optionalPython, ROOT, workspace } from "../twins/cli.js";

const STUDY = {
  hamiltonian: { file: "h.txt" },
  excitation: { terms: "1 [Z0]" },
  target: { window: [-1, 4], resolution: 2, error: 0.1 },
};
const FILES = { "h.txt": "1 [X0] + 1 [Z0]" };

/** Only the command's entry is evaluated anew, so one process serves all calls. It prints what each gave. */
const EACH_CALL = `
const [cli, calls] = process.argv.slice(2);
const print = process.stdout.write.bind(process.stdout);
const outcomes = [];
for (const [k, args] of JSON.parse(calls).entries()) {
  const outcome = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) process[name].write = (text) => Boolean((outcome[name] += text));
  [process.argv, process.exitCode] = [[process.execPath, cli, ...args], 0];
  await import(cli + "?call=" + k);
  outcomes.push({ ...outcome, status: process.exitCode });
}
print(JSON.stringify(outcomes));`;

function piped(input, calls) {
  const folder = workspace({ ...FILES, "each.mjs": EACH_CALL });
  const args = ["each.mjs", pathToFileURL(CLI).href, JSON.stringify(calls)];
  const { stdout } = spawnSync(process.execPath, args, { cwd: folder.cwd, input, encoding: "utf8" });
  return { ...folder, outcomes: JSON.parse(stdout) };
}

const refusal = (message) => ({ status: 2, stderr: expect.stringMatching(message) });

test("every command that takes a study reads - from standard input, with files from the working folder", () => {
  const calls = [
    ["run", "-"],
    // This one reads its source twice.
    ["reconstruct", "-", "out/stdin/moments.csv"],
    ["inspect", "-"],
    ["plan", "-"],
    ["export", "-", "--hamiltonian"],
    ["sweep", "-", "--set", "sweep.seeds=2", "--threads", "1"],
  ].map((args) => [...args, "--json"]);
  const { outcomes, read } = piped(JSON.stringify(STUDY), [...calls, ["run", "-", "--set", "hamiltonian.file=no.txt"]]);
  expect(outcomes.pop()).toMatchObject(refusal(/standard input: .*no.txt.*relative to the working folder/));
  const [run, again, inspected, planned, exported, swept] = outcomes.map(({ stdout }) => JSON.parse(stdout));
  const { spectrum } = runStudy(STUDY, { files: FILES });
  for (const result of [run, again]) expect(result.spectrum.value).toEqual(spectrum.value);
  for (const result of [inspected, planned]) expect(result.groundEnergy).toBeCloseTo(-Math.SQRT2, 9);
  expect(exported.text).toMatch(/\[X0\]/);
  expect(swept).toMatchObject({ ran: 2, failed: 0 });
  expect(read("out/stdin/spectrum.svg")).toContain("<svg");
});

test("empty input, and two inputs at once, are refused", () => {
  const { outcomes } = piped("", [
    ["run", "-"],
    ["reconstruct", "-", "-"],
  ]);
  expect(outcomes).toMatchObject([/standard input: it is empty/, /only one of the source and the data/].map(refusal));
});

const python = optionalPython("the Python example", "numpy", "matplotlib");
const EXAMPLE = join(ROOT, "examples/response.py");

test("docs/python.md shows the example, which has ten lines of code", () => {
  const text = readFileSync(EXAMPLE, "utf8");
  expect(readFileSync(join(ROOT, "docs/python.md"), "utf8")).toContain(text);
  expect(text.match(/^[^#\n]/gm).length).toBeLessThanOrEqual(10);
});

test.skipIf(!python)("the Python example gets the run's curve as arrays, and plots it", () => {
  const { cwd, read } = workspace({ "bin/fourier-moments": `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(join(cwd, "bin/fourier-moments"), 0o755);
  const script = `import json, runpy, sys
names = runpy.run_path(sys.argv[1])
print(json.dumps([names["study"], names["value"].tolist(), names["plt"].gca().lines[0].get_xdata().tolist()]))`;
  const env = { ...process.env, PATH: `${join(cwd, "bin")}:${process.env.PATH}`, MPLBACKEND: "agg" };
  const { status, stdout, stderr } = spawnSync(python, ["-c", script, EXAMPLE], { cwd, env, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  const [study, ...arrays] = JSON.parse(stdout);
  const { value, energy } = runStudy(study).spectrum;
  expect(arrays).toEqual([value, energy]);
  expect(read("response.pdf")).toMatch(/^%PDF/);
});
