import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { shellModel } from "../../src/models/shell/hamiltonian.js";
import { listModes } from "../../src/models/shell/interaction.js";
import { surfaceDelta } from "../../src/models/shell/surface-delta.js";
import { shellTransition } from "../../src/models/shell/transitions.js";
import { distance, gaussianCurve } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const ORBITS = [
  { n: 0, l: 1, twiceJ: 1, energy: -6 },
  { n: 1, l: 0, twiceJ: 1, energy: -3.3 },
  { n: 0, l: 2, twiceJ: 3, energy: -1 },
];
const nucleus = { model: "surface-delta", core: [6, 6], orbits: ORBITS, strengths: [0.8, 1.1], lawson: 0 };
const ones = (bits) => bits.toString(2).replaceAll("0", "").length;

/** ⟨row|operator|column⟩ between determinants. */
function matrixBetween({ terms }, rows, columns) {
  const matrix = rows.map(() => columns.map(() => 0));
  columns.forEach((start, column) => {
    for (const { ladders, coefficient } of terms) {
      let [bits, value] = [start, coefficient.re];
      for (const { mode, creates } of ladders.toReversed()) {
        if (value === 0 || ((bits >> mode) & 1) === Number(creates)) value = 0;
        else [bits, value] = [bits ^ (1 << mode), value * (-1) ** ones(bits & ((1 << mode) - 1))];
      }
      if (value !== 0 && rows.includes(bits)) matrix[rows.indexOf(bits)][column] += value;
    }
  });
  return matrix;
}

test.each([
  [{ hw: 0 }, 2, 2, (quanta) => quanta === 4],
  [{ hw: 2 }, 2, 2, (quanta) => quanta <= 6],
  [{ hw: [2, 3] }, 1, 2, (quanta) => quanta === 5 || quanta === 6],
  [{ hw: 3, occupations: [{ orbits: ["p0d3/2", "n0d3/2"], max: 1 }] }, 2, 2, (quanta, inD) => quanta <= 7 && inD <= 1],
  [{ occupations: [{ orbits: [3, 6], min: 1, max: 2 }] }, 2, 1, (_, inD) => inD === 1 || inD === 2],
])(
  "the truncation %j gives the levels and the response of the projected matrix",
  (truncation, protons, neutrons, allowed) => {
    const hamiltonian = { ...nucleus, protons, neutrons, truncation };
    const { system } = shellModel(surfaceDelta(nucleus), { protons, neutrons });
    const modes = listModes(system.structure.orbits);
    const count = (bits, weigh) => modes.reduce((sum, mode, k) => sum + ((bits >> k) & 1) * weigh(mode), 0);
    const determinants = [...Array(2 ** 16).keys()].filter(
      (bits) =>
        ones(bits & 255) === protons &&
        ones(bits >> 8) === neutrons &&
        allowed(
          count(bits, ({ n, l }) => 2 * n + l),
          count(bits, ({ l }) => l === 2),
        ),
    );
    const solve = (twiceM) => {
      const basis = determinants.filter((bits) => count(bits, (mode) => mode.twiceM) === twiceM);
      if (basis.length === 0) return { basis, energies: [] };
      const found = new EigenvalueDecomposition(matrixBetween(system.operator(), basis, basis), {
        assumeSymmetric: true,
      });
      return { basis, energies: found.realEigenvalues, vector: (k) => found.eigenvectorMatrix.getColumn(k) };
    };
    const twiceM = (protons + neutrons) % 2;
    const initial = solve(twiceM);
    const { levels, groundEnergy } = inspectStudy({ hamiltonian }, { levels: 3 });
    const distinct = initial.energies.filter((energy, k, all) => k === 0 || energy - all[k - 1] > 1e-8).slice(0, 3);
    expect(distance([groundEnergy, ...levels.map(({ energy }) => energy)], [distinct[0], ...distinct])).toBeLessThan(
      1e-8,
    );
    if (truncation.hw === 0) return;

    const { operator } = shellTransition(system.structure, { operator: "e1" });
    const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);
    const lines = [-2, 0, 2].flatMap((change) => {
      const final = solve(twiceM + change);
      const excited = matrixBetween(operator, final.basis, initial.basis).map((row) => dot(row, initial.vector(0)));
      return final.energies.map((energy, k) => [energy - distinct[0], dot(final.vector(k), excited) ** 2]);
    });
    const target = { window: [0, 25], resolution: 2, error: 1e-5 };
    const { spectrum } = runStudy({
      hamiltonian,
      excitation: { operator: "e1" },
      target,
      evolution: { method: "exact" },
      shots: "exact",
    });
    expect(
      distance(spectrum.value, spectrum.energy.map(gaussianCurve(lines, 2 / Math.sqrt(2 * Math.log(100))))),
    ).toBeLessThan(spectrum.band);
  },
);

test("a truncation that cuts nothing changes nothing, from any kind of state and under any mapping", () =>
  forSeeds(runs(2, 12), (g) => {
    const study = {
      hamiltonian: {
        ...nucleus,
        protons: 1,
        neutrons: g.pick([1, 2]),
        mapping: g.pick(["jordan-wigner", "bravyi-kitaev"]),
      },
      state: g.pick([{ level: 1 }, { temperature: 0.7 }, "ground"]),
      excitation: g.pick([
        { operator: "m1", elastic: false },
        { operator: "gamow-teller", direction: "minus" },
      ]),
    };
    const [whole, cut] = [undefined, { hw: 9 }].map((truncation) =>
      inspectStudy({ ...study, hamiltonian: { ...study.hamiltonian, truncation } }),
    );
    for (const key of ["strength", "mean", "sigma"]) expect(cut[key]).toBeCloseTo(whole[key], 6);
  }));

test.each([
  [{}, { hw: 1 }, "needs evolution.method: exact"],
  [{ state: { occupied: [0, 8] } }, { hw: 1 }, "sought within it"],
  [{ excitation: { operator: "add", orbit: 1 } }, { hw: 1 }, "changes the number of nucleons"],
  [{}, { occupations: [{ orbits: ["p0f7/2"], max: 1 }] }, "truncation.occupations[0]: orbit is p0f7/2"],
  [{}, { hw: [5, 6] }, "no state has"],
])("%j with the truncation %j is refused", (more, truncation, cause) => {
  const hamiltonian = { ...nucleus, protons: 1, neutrons: 1, truncation };
  expect(() => runStudy({ hamiltonian, excitation: { operator: "e1" }, ...more })).toThrow(cause);
});
