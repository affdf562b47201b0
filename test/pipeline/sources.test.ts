import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { EnginePool } from "../../src/emulator/runtime/engine-pool.js";
import { heisenberg } from "../../src/models/spins.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { withEnvironment } from "../../src/pipeline/environment.js";
import { responseFunction } from "../../src/pipeline/response/observable.js";
import { run } from "../../src/pipeline/stages.js";
import { sum } from "../../src/support/numbers.js";
import { applySum, distance, eigensystem, gaussianCurve, linesOf } from "../twins/dense.js";

const operators = ["X0", "Z1", "X2"].map((label, k) => pauliSum([[label, 1 + k]], 4));

function measureAll(chosen, settings, use = (_env) => {}) {
  const problem = { ...heisenberg({ sites: 4 }), sum: chosen };
  return withEnvironment({}, (env) => {
    use(env);
    return run({ observable: responseFunction(problem), study: settings, env });
  });
}

test("many sources give the sum of their responses for the shots of one, and share a ground state and engines", () => {
  const settings = {
    target: { window: [0, 12], resolution: 1, error: 0.05 },
    plan: { energyMoments: 6, split: "equal" },
    evolution: { ordering: "grouped" },
  };
  const [engines, grounds] = [new Set(), []];
  const together = measureAll(operators, settings, (env) => {
    const { once } = env;
    const pool = env.open(EnginePool);
    const engine = pool.engine.bind(pool);
    pool.engine = (groups, space) => {
      const found = engine(groups, space);
      if (groups[0].x === 0n && groups.length === 4) engines.add(found);
      return found;
    };
    env.once = (inputs, work) =>
      once(inputs, () => (inputs[0] === "ground" ? grounds[grounds.push(work()) - 1] : work()));
  });
  const eigenpairs = eigensystem(heisenberg({ sites: 4 }).hamiltonian.terms, 4);
  const lines = operators
    .flatMap(({ terms }) => linesOf(eigenpairs, applySum(terms, eigenpairs[0].vector)))
    .map(([energy, weight]) => [energy - eigenpairs[0].energy, weight]);
  const { spectrum, strength, mean, sigma, plan, budget } = together;
  const moment = (power) => sum(lines.map(([energy, weight]) => weight * energy ** power)) / 14;
  expect([strength, mean, sigma ** 2]).toEqual(
    [14, moment(1), moment(2) - moment(1) ** 2].map((each) => expect.closeTo(each, 9)),
  );
  expect(
    distance(spectrum.value, spectrum.energy.map(gaussianCurve(lines, 1 / Math.sqrt(2 * Math.log(100))))),
  ).toBeLessThan(spectrum.band);
  expect([budget.met, grounds.length, engines.size]).toEqual([true, 1, 2]);
  expect(plan.shots).toBeLessThan(1.3 * measureAll([operators[0]], settings).plan.shots);
});

test("the comparison of plans is worked out when it is read, and is then part of the result", () => {
  const result = runStudy({ hamiltonian: { model: "triton" }, excitation: { terms: "1 [Z0]" } });
  expect(Object.getOwnPropertyDescriptor(result, "comparison").get).toBeTypeOf("function");
  expect(JSON.parse(JSON.stringify(result)).comparison.map(({ name }) => name)).toContain("range only");
});

test("work is shared by what it is of, however the study spells that", () => {
  const shared = new Map();
  const study = { plan: { timeStep: 0.2, moments: 4 }, excitation: { terms: "1 [Z0]" } };
  const tasksOf = (hamiltonian) => {
    const tasks = [];
    runStudy({ ...study, hamiltonian }, { onProgress: (task) => tasks.push(task), shared });
    return tasks;
  };
  expect(tasksOf({ model: "ising", sites: 3 })).toContain("ground state");
  expect(tasksOf({ model: "ising", sites: 3, field: 1, energyUnit: "J" })).toEqual([]);
  expect(tasksOf({ model: "ising", sites: 3, field: 1 + 1e-15 })).toContain("ground state");
});
