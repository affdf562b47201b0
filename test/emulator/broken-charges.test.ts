import { expect, test } from "vitest";
import { groupTerms } from "../../src/circuits/formula.js";
import { toQubits } from "../../src/operators/mapping.js";
import { brokenCharges, findCharges } from "../../src/symmetry/charges.js";
import { forSeeds, runs } from "../twins/random.js";

test("the charges that are known to be conserved do not change which others are found broken", () => {
  const seen = { broken: 0, kept: 0 };
  forSeeds(runs(40, 400), (g) => {
    const qubits = g.int(3, 7);
    const { terms } = toQubits(g.fermions(qubits, g.int(1, 4)));
    const groups = groupTerms(
      terms.map(({ x, z, coefficient }) => ({ x, z, weight: coefficient.re })),
      "grouped",
    );
    const candidates = [
      { weights: g.list(qubits, () => 1) },
      ...g.list(8, () => ({ weights: g.list(qubits, () => g.int(-1, 1)) })),
    ];
    const broken = brokenCharges(groups, candidates);
    expect(brokenCharges(groups, candidates, findCharges(groups, qubits))).toEqual(broken);
    seen.broken += broken.length;
    seen.kept += candidates.length - broken.length;
  });
  expect(Math.min(seen.broken, seen.kept)).toBeGreaterThan(40);
});
