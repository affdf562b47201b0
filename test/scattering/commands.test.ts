import { expect, test } from "vitest";
import { workspaceHere } from "../twins/in-process.js";
import { SHALLOW, twoBody } from "../twins/scattering.js";

test("a scattering study goes through run, export and reconstruct", async () => {
  const { json, run, read } = workspaceHere({ "s.json": twoBody(SHALLOW, { energies: [1, 1.5], error: 0.1 }) });
  const { scattering } = await json("run", "s.json", "--out", "a");
  expect(read("a/scattering.csv").split("\n")[1]).toContain(`1,0,0,${scattering.re[0][0][0]},`);
  expect((await run("export", "s.json", "--moment", "2")).stdout).toMatch(/m2-re, time/);
  const again = await run(
    "reconstruct",
    "a/result.json",
    "a/moments.csv",
    "--set",
    "scattering.energies=[1.5]",
    "--out",
    "b",
  );
  expect(again.stdout).toMatch(/phase \(degrees\)/);
  expect(JSON.parse(read("b/result.json")).scattering.phase).toEqual([scattering.phase[1]]);
});
