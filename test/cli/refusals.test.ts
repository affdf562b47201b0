import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportStudy, readManifest } from "../../src/core.js";
import { CLI, workspace } from "../twins/cli.js";
import { runHere } from "../twins/in-process.js";

const GREEN = {
  hamiltonian: { terms: "0.8 [0^ 1] + 0.8 [1^ 0] + 0.5 [0^ 0]", particles: 1 },
  excitation: { operator: "green", modes: [0] },
  plan: { timeStep: 0.9, moments: 1 },
  evolution: { order: 1, steps: 1 },
  shots: 1000,
};

test("export does not pass over --source where it writes every source", async () => {
  const { cwd } = workspace({ "s.json": GREEN });
  const { status, stderr } = await runHere(cwd, ["export", "s.json", "--source", "1", "--out", "job"]);
  expect([status, existsSync(join(cwd, "job"))]).toEqual([2, false]);
  expect(stderr).toMatch(/cannot be used with.*--source/);
});

test.each([
  ["channels.csv", { each: [{ terms: "1 [0^ 0]" }] }],
  ["green.csv", GREEN.excitation],
  ["correlation.csv", { left: { terms: "1 [0^ 0]" }, right: { terms: "1 [1^ 1]" } }],
])("a user's own %s is refused before the Hamiltonian is read", async (name, excitation) => {
  const { cwd } = workspace({ "s.json": { hamiltonian: { terms: "no operator" }, excitation }, [`o/${name}`]: "mine" });
  expect((await runHere(cwd, ["run", "s.json", "--out", "o"])).stderr).toContain(`${name} is there already`);
});

test("the reconstruction of a collision names a missing file once, and standard input as such", async () => {
  const study = { hamiltonian: { model: "two-body", potential: "noro-taylor" }, scattering: { energies: [1] } };
  const { cwd, exec } = workspace({ "s.json": study });
  expect((await runHere(cwd, ["reconstruct", "s.json", "lost.csv"])).stderr.match(/lost\.csv/g)).toHaveLength(1);
  const { stderr } = exec("sh", "-c", `"$0" "$1" reconstruct - < s.json`, process.execPath, CLI);
  expect(stderr).toMatch(/standard input: expected a result/);
});

test("each source's estimator in a manifest is checked", () => {
  const { manifest } = exportStudy(GREEN);
  const [first, ...others] = manifest.estimators;
  const read = (estimators) => readManifest(JSON.stringify({ ...manifest, estimators }));
  expect(read([first, ...others]).estimators).toHaveLength(2);
  for (const damaged of [
    [],
    [null],
    [{ ...first, readout: [0.1] }],
    [{ ...first, mirrorPowers: ["1"] }],
    [{ families: first.families.toReversed() }],
    [{ families: [first.families[0], first.families[0]] }],
  ])
    expect(() => read([...damaged, ...others]), JSON.stringify(damaged)).toThrow(/estimators/);
});
