// An export in a folder, for the scripts that run it.
import { expect } from "vitest";
import { exportStudy, fromCounts, readManifest, runStudy } from "../../src/core.js";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { workspace } from "./cli.js";
import { distance } from "./dense.js";
import { gatesOf } from "./density.js";

export const PLAIN = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.9, moments: 1 },
  evolution: { order: 1, steps: 1 },
  shots: 100_000,
};
export const WITH_IDLE_QUBIT = { ...PLAIN, hamiltonian: { terms: "0.8 [X0 Y2] + 0.5 [Z2]" }, state: { occupied: [2] } };
export const MITIGATED = {
  ...PLAIN,
  evolution: { ...PLAIN.evolution, control: "controlled" },
  mitigation: ["zero-noise-extrapolation", "echo-verification", "twirling"],
};
export const flat = ({ moments }) => [...moments.re, ...moments.im];

export async function exported(study, options = {}) {
  const { manifest, program } = exportStudy(study, options);
  const programs = await Promise.all(manifest.circuits.map(async ({ name, file }) => [file, await program(name)]));
  const folder = workspace({ ...RUNNERS, ...Object.fromEntries(programs), "manifest.json": manifest });
  const expectMoments = ({ status, stderr }, tolerance) => {
    expect(status, stderr).toBe(0);
    const measured = fromCounts(readManifest(folder.read("manifest.json")), JSON.parse(folder.read("counts.json")));
    const emulated = runStudy({ ...study, shots: "exact" }, { files: options.files });
    expect(distance(flat(measured), flat(emulated))).toBeLessThan(tolerance);
    return measured;
  };
  const countPairs = (file) => gatesOf(folder.read(file)).filter(({ name }) => name === "cx" || name === "cz").length;
  return { ...folder, manifest, expectMoments, countPairs };
}
