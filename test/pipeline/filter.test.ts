import { expect, test } from "vitest";
import { planStudy, runStudy } from "../../src/core.js";

const studyOf = (filter = {}, more = {}) => ({
  hamiltonian: { model: "heisenberg", sites: 2 },
  excitation: { terms: "1 [Z0] + 0.5 [Z1]" },
  target: { window: [0, 8], resolution: 2, error: 0.05 },
  preparation: { method: "filter", overlap: 0.5, gap: 4, ...filter },
  ...more,
});

test("a filter succeeds as the trial state and the excitation of a singlet do", () => {
  // Z0 + Z1 annihilates the singlet, which leaves a strength of 1/4.
  const { preparation } = planStudy(studyOf());
  expect(preparation.successProbability).toBeCloseTo((0.5 * 0.25) / 1.5 ** 2, 9);
  expect(preparation.strengthIs).toBe("known");
  expect(preparation.repeats).toBeLessThan(1 / preparation.successProbability);
});

test.each(["fourier", "chebyshev"])("every shot pays for it in the %s basis", (basis) => {
  const [cheap, dear] = [0.04, 0.01].map((gap) => planStudy(studyOf({ gap }, { plan: { basis } })));
  const total = ({ resources, walkResources }) => (walkResources ?? resources).total.tGates;
  expect(dear.preparation.degree / cheap.preparation.degree).toBeCloseTo(4, 1);
  expect(
    (total(dear) - total(cheap)) / (dear.preparation.tGates - cheap.preparation.tGates) / cheap.plan.shots,
  ).toBeCloseTo(1, 2);
  expect(cheap.budget).toMatchObject({ met: true, preparation: 0.0005 });
});

test.each([
  [runStudy, {}, /`plan` alone/],
  [planStudy, { state: { occupied: [0] } }, /for the ground state/],
  [planStudy, { evolution: { control: "reference" } }, /prepares its source once/],
])("a filter is refused by name where it does not apply (%#)", (command, more, message) => {
  expect(() => command(studyOf({}, more))).toThrow(message);
});
