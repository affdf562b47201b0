import { expect, test } from "vitest";
import { inspectStudy, planStudy } from "../../src/api/entry.js";
import { writeOperator } from "../../src/api/files.js";
import { forSeeds, runs } from "../twins/random.js";

/** No back end holds a state in so little memory. */
const unheld = (study) => planStudy({ ...study, evolution: { method: "exact" } }, { memoryBytes: 40 });

test("the strength and the energy moments from a basis state follow from the operators alone", () =>
  forSeeds(runs(4, 40), (g) => {
    const operator = () => ({ terms: writeOperator(g.paulis(5, 3)), elastic: g.pick([true, false]) });
    const study = {
      hamiltonian: { terms: `${writeOperator(g.paulis(5, 9))} + 1 [X4] + 1 [X0]` },
      state: { occupied: [g.int(0, 1), g.int(2, 4)] },
      excitation: g.pick([
        undefined,
        { terms: "1 [X0] + 2 [Z1]", elastic: false },
        { sum: [operator(), { terms: "1 [Y2]" }] },
      ]),
    };
    const [found, exact] = [unheld(study), inspectStudy(study)];
    expect(found.dimension).toBeUndefined();
    const numbers = ({ strength, recurrence }) => [strength, ...recurrence.slice(0, 4)];
    expect(numbers(found)).toEqual(numbers(exact).map((each) => expect.closeTo(each, 7)));
  }));

test("the range of a plan without sources holds every line, from any kind of state", () =>
  forSeeds(runs(4, 40), (g) => {
    const couplings = { t: 3 * g.real(), c0: 9 * g.real(), d0: 9 * g.real(), coulomb: g.pick([true, false]) };
    const state = g.pick(["ground", { level: 1 }, { temperature: 5 }]);
    const study = {
      hamiltonian: {
        model: "pionless",
        shape: [3],
        nucleons: { protonUp: 1, protonDown: 1, neutronUp: g.int(0, 2) },
        ...couplings,
      },
      state,
      excitation: g.pick([
        { operator: "density", q: [1] },
        { operator: "spectral", q: [1], species: "protonUp" },
        { operator: "spin", axis: "minus", q: [1] },
      ]),
    };
    const [[from, to], lines] = [unheld(study).range, inspectStudy(study).range];
    expect([from <= lines[0] + 1e-5, to >= lines[1] - 1e-5]).toEqual([true, true]);
  }));
