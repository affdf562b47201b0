import { expect, test } from "vitest";
import { fromMomentsTable, inspectStudy, planStudy, runStudy } from "../../src/api/entry.js";
import { readResult, reconstruct } from "../../src/core.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { sampleMoments } from "../../src/noise/sampling.js";
import { popcount } from "../../src/operators/bits.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { sum } from "../../src/support/numbers.js";
import {
  addScaled,
  applyString,
  applySum,
  asScalars,
  distance,
  eigensystem,
  gaussianCurve,
  linesOf,
  normalized,
} from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const KERNEL_WIDTHS = Math.sqrt(2 * Math.log(100));
const EXACT = { evolution: { method: "exact" }, shots: "exact" };
const triton = {
  hamiltonian: { model: "triton" },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 20], resolution: 1.5 },
};

/** Strong terms on four qubits, and weak ones that split each of their levels into a cluster. */
function twoScales(g) {
  const strong = 10 ** (3 + 3 * g.uniform());
  const terms = [
    ...g.list(4, (q) => [`Z${q}`, strong * (0.5 + g.uniform())]),
    ...g.list(4, (q) => [`X${q} X${q + 1}`, strong * (0.5 + g.uniform())]),
    ...["X5", "Z4 Z5", "X4", "Z3 Z4"].map((label) => [label, g.real()]),
  ];
  return pauliSum(terms, 6);
}

test("the range holds every level, also where the lowest are far closer than the spectrum is wide", () => {
  forSeeds(runs(12, 200), (g) => {
    const hamiltonian = twoScales(g);
    const energies = eigensystem(hamiltonian.terms, 6).map(({ energy }) => energy);
    const { range } = inspectStudy({
      hamiltonian: { terms: writeOperator(hamiltonian) },
      state: { amplitudes: asScalars(g.state(6)) },
    });
    expect(range[0]).toBeLessThanOrEqual(energies[0]);
    expect(range[1]).toBeGreaterThanOrEqual(energies.at(-1));
    expect(range[1] - range[0]).toBeLessThan(1.001 * (energies.at(-1) - energies[0]));
  });
});

test("the range of a space too large to exhaust holds its closed-form ends, with at most 2% to spare", () => {
  const fields = Array.from({ length: 13 }, (_, q) => (q < 9 ? 1e4 * (1 + q / 7) : 0.1 * q));
  const terms = fields.map((field, q) => `${0.6 * field} [X${q}] + ${0.8 * field} [Z${q}]`).join(" + ");
  const { range } = inspectStudy({ hamiltonian: { terms }, state: { occupied: [] } });
  for (const end of [-range[0], range[1]]) expect(end / sum(fields)).toSatisfy((ratio) => ratio >= 1 && ratio < 1.04);
});

test("with two energy scales the curve is inside its band", () => {
  forSeeds(runs(4, 40), (g) => {
    const hamiltonian = twoScales(g);
    const eigenpairs = eigensystem(hamiltonian.terms, 6);
    const { spectrum, budget } = runStudy({
      hamiltonian: { terms: writeOperator(hamiltonian) },
      excitation: { terms: "1 [Z5]" },
      target: { window: [0, 20], resolution: 0.2 },
      ...EXACT,
    });
    const lines = linesOf(eigenpairs, applyString({ x: 0n, z: 32n }, eigenpairs[0].vector));
    const exact = gaussianCurve(
      lines.map(([energy, weight]) => [energy - eigenpairs[0].energy, weight]),
      0.2 / KERNEL_WIDTHS,
    );
    expect(budget.met).toBe(true);
    expect(distance(spectrum.value, spectrum.energy.map(exact))).toBeLessThan(spectrum.band);
  });
});

test("a run that measures a term above its bound says that the band does not hold", () => {
  const { budget, measured, warnings } = runStudy({
    ...triton,
    ...EXACT,
    target: { window: [0, 5], resolution: 0.3 },
    prior: { mean: 3.52, sigma: 0.01 },
  });
  expect([budget.met, budget.total <= 0.01, measured.period > budget.period]).toEqual([false, true, true]);
  expect(warnings.join()).toMatch(/band does not hold: the period term measures/);
});

test("a range that leaves out the mean fails a plan, a run and its later readings", () => {
  const study = { ...triton, prior: { range: [5, 30] } };
  const ran = runStudy(study);
  for (const { budget, warnings } of [
    planStudy(study),
    ran,
    reconstruct(readResult(JSON.stringify(ran)), { error: 5 }),
  ]) {
    expect(budget.met).toBe(false);
    expect(warnings.filter((warning) => /band does not hold.*outside prior.range/.test(warning))).toHaveLength(1);
  }
});

test("moments lost to noise widen the band, in a run, a plan, a stored result and a table", () => {
  const study = (depolarizing) => ({
    hamiltonian: { model: "ising", sites: 2 },
    state: { occupied: [1] },
    target: { resolution: 1, error: 0.2 },
    plan: { split: "equal" },
    evolution: { order: 2, steps: 6 },
    noise: { twoQubit: { depolarizing } },
    mitigation: ["renormalization"],
    shots: 100_000,
  });
  const [quiet, loud] = [1e-4, 0.2].map((each) => runStudy(study(each)));
  expect([quiet.budget.met, quiet.uncertainty.lost, loud.budget.met]).toEqual([true, [], false]);
  expect(loud.uncertainty.lost.length).toBeGreaterThan(0);
  expect(distance(loud.spectrum.value, loud.spectrum.exact)).toBeLessThan(loud.spectrum.band);
  expect(planStudy(study(0.2)).budget.shots).toBeGreaterThan(0.9 * loud.budget.shots);

  const unmarked = JSON.stringify({ ...loud, uncertainty: { ...loud.uncertainty, lost: undefined } });
  for (const again of [readResult(unmarked), fromMomentsTable(loud, writeTables(loud)["moments.csv"])])
    expect(reconstruct(again).spectrum.band).toBeCloseTo(loud.spectrum.band, 9);
});

test("a ground state that is not resolved to the target, and a constant too large for it, are owned up to", () => {
  const study = (field) => ({
    hamiltonian: { model: "ising", sites: 8, field },
    excitation: { terms: "0.5 [] - 0.5 [Z0]" },
    target: { window: [-1, 3], resolution: 0.5, error: 1e-8 },
    ...EXACT,
  });
  // The spin flip makes the strength 1/2 at every field.
  const [close, apart] = [0.09, 1].map((field) => runStudy(study(field)));
  expect(Math.abs(close.strength - 0.5)).toBeLessThan(0.5 * close.precision.weights);
  expect([close.budget.met, close.warnings.join()]).toEqual([false, expect.stringMatching(/nearly degenerate/)]);
  expect([apart.budget.met, apart.strength]).toEqual([true, expect.closeTo(0.5, 10)]);

  const shifted = (more) => runStudy({ hamiltonian: { terms: "1e13 [] + 1 [X0]" }, ...EXACT, ...more });
  const rounded = shifted({ state: { occupied: [] }, target: { resolution: 0.3, error: 1e-3 } });
  expect([rounded.budget.met, rounded.warnings.join()]).toEqual([false, expect.stringMatching(/double precision/)]);
  // Counted from the ground state, the constant drops out exactly.
  const relative = shifted({ excitation: { terms: "1 [Z0]" }, target: { resolution: 0.3, error: 1e-8 } });
  expect([relative.budget.met, relative.mean]).toEqual([true, expect.closeTo(2, 13)]);
});

const LINES = [
  [1, 0.9],
  [2, 1],
  [40, 0.004],
];
const sumRules = (range, more = {}) => ({
  hamiltonian: { model: "spectrum", lines: LINES },
  target: { resolution: 0.5, error: 0.02, integrals: [1, "E", "E^2"].map((weight) => ({ weight, range })) },
  evolution: { method: "exact" },
  ...more,
});
const SUMS = [() => 1, (e) => e, (e) => e * e + (0.5 / KERNEL_WIDTHS) ** 2].map((of) =>
  sum(LINES.map(([e, w]) => w * of(e))),
);

test.each(["fourier", "chebyshev"])(
  "in the %s basis an integral's error covers its scatter, and is not far above it",
  (basis) => {
    const ran = runStudy(sumRules("all", { plan: { basis } }));
    const shares = Array.from({ length: runs(5, 10) }, (_, seed) => {
      const moments = sampleMoments(ran.reference.evolved, ran.plan.shotsPerCircuit, seed);
      return reconstruct({ ...ran, moments }).integrals.map(({ value, error }, k) => Math.abs(value - SUMS[k]) / error);
    });
    expect(Math.max(...shares.flat())).toBeLessThan(1);
    expect(Math.max(...shares.map((row) => row[1]))).toBeGreaterThan(0.15);
  },
);

test("the strength outside the window is reported, and integrals that the default window cuts say so", () => {
  const { spectrum, warnings, integrals } = runStudy(
    sumRules(undefined, { shots: "exact", target: { ...sumRules().target, error: 1e-6 } }),
  );
  expect(Math.abs(spectrum.outside.value - 0.004)).toBeLessThan(spectrum.outside.error);
  expect(spectrum.outside.error).toBeLessThan(1e-4);
  expect(integrals[1].value).toBeCloseTo(2.9, 3);
  expect(warnings).toEqual([expect.stringMatching(/cover only the window.*strength of 0.004.*range: all/)]);
  expect(() => runStudy({ ...sumRules("all"), target: { ...sumRules("all").target, kernel: "lorentzian" } })).toThrow(
    /range: all.*gaussian/,
  );
});

test("the elastic line is the whole ground level", () => {
  forSeeds(runs(10, 60), (g) => {
    // An odd chain of isotropic bonds has a doublet or more at the bottom.
    const bonds = g.list(4, (q) => [q, g.real()]);
    const hamiltonian = pauliSum(
      bonds.flatMap(([q, j]) => [..."XYZ"].map((p) => [`${p}${q} ${p}${q + 1}`, j])),
      5,
    );
    const excitation = pauliSum(
      g.list(15, (k) => [`${"XYZ"[k % 3]}${k % 5}`, g.real()]),
      5,
    );
    const eigenpairs = eigensystem(hamiltonian.terms, 5);
    const ground = eigenpairs[0].energy;
    const projected = (vector) => vector.map((part, k) => (popcount(BigInt(k >> 1)) === 2 ? part : 0));
    const initial = normalized(
      projected(
        eigenpairs
          .slice(0, 12)
          .filter(({ energy }) => energy < ground + 1e-9)
          .reduce((total, { vector }) => addScaled(total, vector, g.real()), new Float64Array(64)),
      ),
    );
    const inelastic = linesOf(eigenpairs, applySum(excitation.terms, initial)).filter(
      ([energy]) => energy > ground + 1e-9,
    );
    const { strength } = inspectStudy({
      hamiltonian: { terms: writeOperator(hamiltonian), particles: 2 },
      excitation: { terms: writeOperator(excitation), elastic: false },
    });
    expect(strength).toBeCloseTo(sum(inelastic.map(([, weight]) => weight)), 8);
  });
});

const orbits = [
  { n: 0, l: 1, twiceJ: 3, energy: 0 },
  { n: 0, l: 1, twiceJ: 1, energy: 2.5 },
];
const nucleus = (protons, neutrons, more = {}) => ({
  model: "surface-delta",
  core: [2, 2],
  orbits,
  strengths: [1.3, 1],
  protons,
  neutrons,
  ...more,
});

test("for J ≠ 0 the inelastic strength is that to other levels, from every M, and a mirror nucleus is not elastic", () => {
  // B(M1; p3/2 → p1/2) = (3/4π) (1/3) (gl − gs)² for one nucleon.
  for (const twiceM of [1, -3])
    expect(
      inspectStudy({ hamiltonian: nucleus(1, 0, { twiceM }), excitation: { operator: "m1", elastic: false } }).strength,
    ).toBeCloseTo((1 - 5.586) ** 2 / (4 * Math.PI), 9);
  const excitation = { operator: "gamow-teller", direction: "minus", elastic: false };
  expect(inspectStudy({ hamiltonian: nucleus(0, 1), excitation }).strength).toBeCloseTo(3, 9);
});

test("the ground state's sector is named, and a filling that nobody chose is pointed out", () => {
  expect(inspectStudy({ hamiltonian: nucleus(1, 2) }).groundSector).toEqual({
    protons: 1,
    neutrons: 2,
    M: 0.5,
    parity: -1,
  });
  expect(inspectStudy({ hamiltonian: { model: "heisenberg", sites: 4 } }).groundSector).toEqual({ "qubits in 1": 2 });
  expect(inspectStudy({ hamiltonian: { model: "ising", sites: 4 } }).groundSector).toBeUndefined();
  const open = inspectStudy({ hamiltonian: { model: "hubbard", shape: [4] } });
  expect(open.groundSector).toEqual({ "up electrons": 1, "down electrons": 1, particles: 2 });
  expect(open.warnings).toEqual([expect.stringMatching(/no filling is given.*up electrons 1, down electrons 1/)]);
  for (const given of [{ up: 2, down: 2 }, { particles: 4 }]) {
    const { groundSector, warnings } = inspectStudy({ hamiltonian: { model: "hubbard", shape: [4], ...given } });
    expect([groundSector["up electrons"], warnings]).toEqual([2, []]);
  }
});
