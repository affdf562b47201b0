import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../../src/api/entry.js";
import { add, fermionOperator, multiply, scale, toQubits } from "../../../src/api/operators.js";
import { costFactorisedStep } from "../../../src/circuits/fault-tolerant/factorised-walk.js";
import { readActiveSpace } from "../../../src/formats/interactions/fcidump.js";
import { factorise, shiftFactors } from "../../../src/models/factorise.js";
import { largestDifference } from "../../../src/support/numbers.js";
import { forSeeds, runs } from "../../twins/random.js";

/** Random integrals of either sign, with eightfold symmetry. */
function fcidump(g, orbitals, electrons) {
  const pairs = g.list(orbitals, (p) => g.list(p + 1, (q) => `${p + 1} ${q + 1}`)).flat();
  const two = pairs.flatMap((left, k) => pairs.slice(0, k + 1).map((right) => `${g.real()} ${left} ${right}`));
  const one = pairs.map((pair) => `${3 * g.real()} ${pair} 0 0`);
  return [`&FCI NORB=${orbitals},NELEC=${electrons},MS2=${electrons % 2} &END`, ...two, ...one, "0.7 0 0 0 0"].join(
    "\n",
  );
}

test("the factors are the Hamiltonian, and their shifted interval holds the sector's spectrum", () =>
  forSeeds(runs(3, 30), (g) => {
    const frozen = g.int(0, 1);
    const electrons = g.int(1, 4);
    const text = fcidump(g, 3 + frozen, electrons + 2 * frozen);
    const { system } = readActiveSpace(text, { frozen }, () => {});
    const factorised = factorise(system.structure);
    const onePart = (matrix) =>
      fermionOperator(
        matrix.flatMap((row, p) =>
          row.flatMap((value, q) => [0, 1].map((spin) => [`${2 * p + spin}^ ${2 * q + spin}`, value])),
        ),
        6,
      );
    const squares = factorised.factors.map(({ sign, matrix }) =>
      scale(multiply(onePart(matrix), onePart(matrix)), sign / 2),
    );
    const rebuilt = add(
      fermionOperator([["", factorised.core]], 6),
      onePart(factorised.oneBody),
      ...squares,
      scale(system.operator(), -1),
    );
    expect(Math.max(0, ...toQubits(rebuilt).terms.map(({ coefficient }) => coefficient.abs()))).toBeLessThan(1e-10);

    const { levels } = inspectStudy(
      { hamiltonian: { file: "x.fcidump", frozen } },
      { files: { "x.fcidump": text }, levels: 20 },
    );
    const { centre, norm } = shiftFactors(factorised, electrons);
    for (const { energy } of levels) expect(Math.abs(energy - centre)).toBeLessThanOrEqual(norm);
  }));

test("one squared number operator fills its interval exactly", () => {
  // H = ½(n₁ − n₀)², with two electrons in two orbitals, has the levels 0 and 2.
  const factors = [
    {
      sign: 1,
      matrix: [
        [-1, 0],
        [0, 1],
      ],
      eigenvalues: [-1, 1],
    },
  ];
  expect(
    shiftFactors(
      {
        core: 0,
        oneBody: [
          [0, 0],
          [0, 0],
        ],
        factors,
      },
      2,
    ),
  ).toMatchObject({ centre: 1, norm: 1 });
});

test("a molecule's walk gives the exact curve for particles and holes, whichever encoding is the cheaper", () =>
  forSeeds(runs(1, 6), (g) => {
    const files = { "x.fcidump": fcidump(g, 5, g.int(3, 5)) };
    const excitation = g.pick([{ operator: "spectral", mode: 2 }, { terms: "1 [4^ 0]" }]);
    const { spectrum, budget } = runStudy(
      {
        hamiltonian: { file: "x.fcidump" },
        excitation,
        plan: { basis: "chebyshev" },
        target: { resolution: 3 },
        shots: "exact",
      },
      { files },
    );
    expect([budget.met, largestDifference(spectrum.value, spectrum.exact) < spectrum.band]).toEqual([true, true]);
  }));

test("a step costs what Lee et al. give for FeMoco", () => {
  const { step } = costFactorisedStep({
    spinOrbitals: 108,
    factors: 360,
    eigenvalues: 13_031,
    keepBits: 10,
    angleBits: 16,
  });
  expect(step.toffolis / 21_753).toBeCloseTo(1, 3);
  // Their 3,725 qubits include 37 for phase estimation.
  expect(108 + step.ancillas + 37).toBe(3725);
});
