import { deserialize, serialize } from "node:v8";
import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { runs } from "../twins/random.js";
import { SHALLOW, twoBody } from "../twins/scattering.js";

/** Takes every snapshot that is offered, and remembers what a kill just then would have left behind. */
function recorder(files = new Map()) {
  const moments = [];
  const put = (name, checkpoint) => moments.push([name, new Map(files.set(name, serialize(checkpoint)))]);
  const checkpoints = {
    load: (name) => (files.has(name()) ? deserialize(files.get(name())) : undefined),
    finished: (name, value) => put(name(), { finished: true, value }),
    unfinished: (name, snapshot) => put(name(), { finished: false, value: snapshot() }),
    catchUp() {},
  };
  return { moments, checkpoints };
}

const pinned = { plan: { timeStep: 0.2, moments: 6 }, target: { window: [0, 8], resolution: 2 } };
const chain = {
  ...pinned,
  hamiltonian: { model: "ising", sites: 3 },
  state: { occupied: [1] },
  evolution: { steps: 2 },
};

test.each([
  [
    ["ground", "range", "lines", "trotter"],
    { ...pinned, hamiltonian: { model: "ising", sites: 7 }, excitation: { terms: "1 [Z0]" }, evolution: { steps: 2 } },
  ],
  [
    ["ground", "trotter"],
    {
      ...pinned,
      hamiltonian: { terms: "1 [X0 Y1] + 0.7 [Z0] + 0.4 [Y1 Z2] + 0.3 [X2 X3] + 0.6 [Z3] + 0.2 [Z1] + 0.5 [X0]" },
      excitation: { terms: "1 [X0]" },
      evolution: { order: 1, steps: 2 },
    },
  ],
  // Szegő's recurrence, with and without a symmetric step.
  ...[1, 2].map((order) => [
    ["trotter"],
    {
      ...chain,
      hamiltonian: { model: "heisenberg", sites: 12 },
      state: { occupied: [0, 2, 4, 6, 8, 10] },
      evolution: { order, steps: 30, ordering: "grouped" },
    },
  ]),
  [
    ["levels"],
    { ...pinned, hamiltonian: { model: "ising", sites: 7 }, state: { level: 2 }, evolution: { method: "exact" } },
  ],
  [
    ["trotter", "noise"],
    twoBody(
      SHALLOW,
      { energies: [1], error: 0.5, gridPoints: 16 },
      { noise: "ideal", evolution: { order: 2, steps: 2 } },
    ),
  ],
  [["noise"], { ...chain, noise: "superconducting", mitigation: ["renormalization"] }],
  [["noise"], { ...chain, noise: { twoQubit: { depolarizing: 0.05 }, trajectories: 20 } }],
])("a run that is stopped in %j resumes to the same bits, and repeats nothing", (kinds, study) => {
  const whole = JSON.stringify(runStudy(study));
  const { moments, checkpoints } = recorder();
  expect(JSON.stringify(runStudy(study, { checkpoints }))).toBe(whole);
  for (const kind of kinds) {
    const stops = [...moments.keys()].filter((k) => moments[k][0].startsWith(`["${kind}"`));
    expect(stops.length).toBeGreaterThan(0);
    const stride = runs(Math.ceil(stops.length / (kind === "ground" ? 12 : 3)), 1);
    for (const stop of stops.filter((_, k) => k % stride === 0)) {
      const again = recorder(new Map(moments[stop][1]));
      expect(JSON.stringify(runStudy(study, { checkpoints: again.checkpoints }))).toBe(whole);
      // The ground state's vector takes a second run where its basis went with the process.
      if (kind === "noise" || kind === "trotter") expect(again.moments.length).toBeLessThan(moments.length - stop);
    }
  }
});

test("checkpoints are found by what they depend on", () => {
  const study = { ...pinned, hamiltonian: { model: "ising", sites: 4 }, excitation: { terms: "1 [Z0]" } };
  const { moments, checkpoints } = recorder();
  runStudy(study, { checkpoints });
  const redoesGround = (changed) => {
    const again = recorder(new Map(moments.at(-1)[1]));
    expect(runStudy(changed, { checkpoints: again.checkpoints })).toEqual(runStudy(changed));
    return again.moments.some(([name]) => name.startsWith('["ground"'));
  };
  expect(redoesGround({ ...study, excitation: { terms: "1 [Z1]" }, seed: 5 })).toBe(false);
  expect(redoesGround({ ...study, hamiltonian: { ...study.hamiltonian, field: 0.9 } })).toBe(true);
});

test("the bar of a ground state rises through its search, and each phase ends at 1", () => {
  const seen = new Map();
  const onProgress = (task, fraction) => seen.set(task, [...(seen.get(task) ?? []), fraction]);
  runStudy({ ...chain, hamiltonian: { model: "ising", sites: 10 }, state: "ground" }, { onProgress });
  runStudy({ ...chain, noise: "superconducting" }, { onProgress });
  for (const task of ["ground state", "noisy circuits at scale 1"]) {
    const fractions = seen.get(task);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([new Set(fractions).size > 10, fractions.at(-1)]).toEqual([true, 1]);
  }
});
