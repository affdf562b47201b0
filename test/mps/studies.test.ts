import { expect, test } from "vitest";
import { planStudy, runStudy } from "../../src/api/entry.js";
import { distance } from "../twins/dense.js";
import { runs } from "../twins/random.js";

const CHAIN = {
  version: 1,
  hamiltonian: { model: "heisenberg", sites: 8, jxy: 0.25, jz: 0.25 },
  excitation: { terms: "1 [Z3]" },
  target: { window: [0, 4], resolution: 1.5, error: 0.02, points: 21 },
  shots: "exact",
};
const SITES = { operator: "spin", axis: "z", q: "all", from: "center" };
const EXACT = { method: "exact" };

test.each([
  ["exact evolution", { evolution: EXACT }],
  ["two-point circuits", { excitation: SITES, evolution: { control: "two-point" } }],
  ...runs(
    [],
    [
      ["steps that are measured", { shots: "auto" }],
      ["a bond dimension that is too small", { evolution: EXACT, emulator: { bondDimension: 4 } }],
      [
        "a degenerate level",
        { state: { level: 1 }, excitation: { terms: "1 [X3]", elastic: false }, evolution: EXACT },
      ],
      [
        "a low temperature",
        { hamiltonian: { model: "ising", sites: 5, field: 2 }, state: { temperature: 0.2 }, evolution: EXACT },
      ],
      [
        "infinite temperature",
        {
          hamiltonian: { model: "heisenberg", sites: 4, jxy: 0.25, jz: 0.25 },
          state: { temperature: "infinite" },
          excitation: SITES,
          evolution: EXACT,
        },
      ],
      [
        "holes under the parity mapping",
        {
          hamiltonian: { model: "hubbard", shape: [3], u: 2, up: 2, down: 1, mapping: "parity" },
          excitation: { operator: "remove", spin: "up", q: "all" },
          target: { ...CHAIN.target, window: [-4, 2], resolution: 3 },
        },
      ],
    ],
  ),
])("with %s, every curve lies within its band of the state vector's", (_, changes) => {
  const study = { ...CHAIN, ...changes };
  const ours = runStudy({ ...study, emulator: { method: "mps", ...changes.emulator } });
  const exact = runStudy({
    ...study,
    emulator: undefined,
    evolution: EXACT,
    shots: "exact",
    target: { ...study.target, error: 1e-6 },
  });
  const { period, truncation, evolution, emulation, shots, total, met, emulationIs } = ours.budget;
  expect(total).toBeCloseTo(period + truncation + evolution + emulation + shots, 12);
  expect([met, emulationIs]).toEqual([!changes.emulator, "estimated"]);
  if (!met) expect(ours.warnings.join()).toMatch(/larger emulator.bondDimension/);
  for (const [k, { spectrum }] of [ours, ...(ours.channels ?? [])].entries()) {
    const truth = [exact, ...(exact.channels ?? [])][k].spectrum;
    expect(distance(spectrum.value, truth.value)).toBeLessThanOrEqual(spectrum.band + truth.band);
  }
});

test("gates on a basis state have a bound", () => {
  const study = {
    ...CHAIN,
    state: { occupied: [0, 2, 4, 6] },
    evolution: { order: 2, steps: 2 },
    plan: { timeStep: 0.3, moments: 4 },
    reference: false,
  };
  const [ours, exact] = ["mps", "state-vector"].map((method) => runStudy({ ...study, emulator: { method } }));
  expect(ours.budget.emulationIs).toBe("bound");
  for (const [n, error] of ours.uncertainty.emulation.entries())
    expect(
      Math.hypot(ours.moments.re[n] - exact.moments.re[n], ours.moments.im[n] - exact.moments.im[n]),
    ).toBeLessThanOrEqual(error);
});

test("a plan of a long chain needs no prior", () => {
  const { mean, rangeFrom } = planStudy({ ...CHAIN, hamiltonian: { model: "ising", sites: 32, j: 1e-4, field: 2 } });
  // Z turns one spin against its field.
  expect(mean).toBeCloseTo(4, 3);
  expect(rangeFrom).toBe("dmrg");
});

test("a long chain at a temperature is planned without sources, as DMRG could not find its levels", () => {
  const { rangeFrom, warningCodes } = planStudy({
    ...CHAIN,
    hamiltonian: { model: "ising", sites: 32 },
    state: { temperature: 1 },
  });
  expect([rangeFrom, warningCodes]).toEqual(["norm", ["source-not-computed"]]);
});

test.each([
  ["qDRIFT", { evolution: { method: "qdrift" } }, /not the lines that qDRIFT/],
  ["a walk", { plan: { basis: "chebyshev" } }, /Chebyshev basis/],
  [
    "a bond dimension for state vectors",
    { emulator: { method: "state-vector", bondDimension: 8 } },
    /is for matrix product/,
  ],
])("%s is refused by name", (_, changes, message) => {
  expect(() => runStudy({ ...CHAIN, emulator: { method: "mps" }, ...changes })).toThrow(message);
});
