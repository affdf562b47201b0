import { expect, test } from "vitest";
import { exportStudy, planStudy, runStudy } from "../../src/core.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { toQubits } from "../../src/operators/mapping.js";
import { withEnvironment } from "../../src/pipeline/environment.js";
import { responseFunction } from "../../src/pipeline/response/observable.js";
import { plan } from "../../src/pipeline/stages.js";
import { formatMissingPreparation } from "../../src/report/cost-sections.js";
import { TooLargeError } from "../../src/support/errors.js";
import { asScalars } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const chain = (sites, more = {}) => ({
  hamiltonian: { model: "heisenberg", sites },
  state: { occupied: Array.from({ length: sites / 2 }, (_, k) => 2 * k) },
  target: { resolution: 2, error: 0.02 },
  ...more,
});
const gatesOf = ({ resources }) => resources.total.twoQubit;

test("auto comes within a fifth of the best of all combinations, from one full trial, and says what the others cost", () => {
  const study = { ...chain(6), hamiltonian: { model: "hubbard", shape: [3], u: 6 }, state: { occupied: [0, 1, 4] } };
  const tasks = new Set();
  const auto = runStudy(study, { onProgress: (task) => tasks.add(task) });
  const forced = [2, 4].flatMap((order) =>
    ["grouped", "layered"].flatMap((ordering) =>
      ["reference", "pauli"].map((control) => ({
        order,
        ordering,
        control,
        gates: gatesOf(runStudy({ ...study, evolution: { order, ordering, control } })),
      })),
    ),
  );
  expect(auto.budget.met).toBe(true);
  expect(gatesOf(auto)).toBeLessThan(1.2 * Math.min(...forced.map(({ gates }) => gates)));
  expect(auto.choices[0]).toMatchObject({
    chosen: true,
    order: auto.evolution.order,
    control: auto.evolution.control,
    cost: gatesOf(auto),
  });
  for (const { gates, ...formula } of forced) {
    const row = auto.choices.find((each) => Object.keys(formula).every((key) => each[key] === formula[key]));
    expect(row.cost / gates).toSatisfy((ratio) => ratio > 0.4 && ratio < 2.5);
  }
  expect([...tasks].filter((task) => task.startsWith("order")).length).toBeLessThan(auto.choices.length / 2);
});

test("pinned steps keep the formula and control of the first release, unless the study frees them", () => {
  const pinned = (evolution) => planStudy(chain(8, { evolution: { steps: 2, ...evolution } }));
  expect(pinned({}).evolution).toMatchObject({ order: 2, ordering: "grouped", control: "controlled" });
  expect(pinned({}).choices).toBeUndefined();
  expect(gatesOf(pinned({ ordering: "auto", control: "auto" }))).toBeLessThan(gatesOf(pinned({})) / 3);
  expect(pinned({ steps: 3, control: "auto" }).choices.find(({ control }) => control === "pauli").obstacle).toMatch(
    /even number of steps/,
  );
  expect(() => pinned({ steps: 3, control: "reversal" })).toThrow(/even number of steps/);
});

test("each objective gives the least of what it names", () => {
  const [gates, depth, t] = ["two-qubit-gates", "depth", "t-gates"].map(
    (minimize) => planStudy(chain(12, { evolution: { minimize, order: 2 }, reference: false })).resources.total,
  );
  for (const other of [gates, depth, t]) {
    expect(gates.twoQubit).toBeLessThanOrEqual(1.05 * other.twoQubit);
    expect(depth.twoQubitDepth).toBeLessThanOrEqual(1.05 * other.twoQubitDepth);
    expect(t.tGates).toBeLessThanOrEqual(1.05 * other.tGates);
  }
  expect(t.tGates).toBeLessThan(0.9 * depth.tGates);
});

test("auto picks a control that the mitigation, an ideal preparation or a missing one allows", () => {
  const small = chain(4, { plan: { timeStep: 0.2, moments: 2 }, shots: "exact" });
  const verified = runStudy({ ...small, noise: "ideal", mitigation: ["echo-verification"] });
  expect(["controlled", "reference"]).toContain(verified.evolution.control);
  expect(runStudy({ ...small, noise: { from: "ideal", preparation: "ideal" } }).evolution.control).not.toBe(
    "reference",
  );
  expect(exportStudy(small, { preparation: false }).manifest.evolution.control).not.toBe("reference");
  expect(() =>
    runStudy({ ...small, hamiltonian: { model: "ising", sites: 4 }, evolution: { control: "reference" } }),
  ).toThrow(/reference does not apply/);
});

test("where no circuit prepares the source, the counts say how often one is needed", () => {
  const { resources } = planStudy({
    hamiltonian: { model: "hubbard", shape: [40], up: 20, down: 20 },
    prior: { range: [0, 400], mean: 3, sigma: 2 },
    evolution: { order: 2, control: "reference" },
    reference: false,
  });
  expect(resources).toMatchObject({
    includesPreparation: false,
    preparations: { perCircuit: 2, controlled: true, total: 2 * resources.shots },
  });
  expect(formatMissingPreparation(resources)).toMatch(/leave out the source's preparation.*controlled by the ancilla/);
});

test("a plan estimates a run's steps within a factor of two, from the source", () => {
  forSeeds(runs(3, 40), (g) => {
    const study = {
      hamiltonian: {
        terms: writeOperator(g.uniform() < 0.5 ? g.paulis(5, 14) : toQubits(g.fermions(5, 14, true))),
        qubits: 5,
      },
      state: { amplitudes: asScalars(g.state(5)) },
      target: { resolution: 1, error: g.pick([1e-2, 1e-4]) },
      evolution: { order: g.pick([1, 2, 4]), ordering: "grouped", control: "controlled" },
    };
    const { evolution, estimate, resources } = planStudy(study);
    expect(evolution.estimatedSteps / runStudy(study).evolution.steps).toSatisfy((ratio) => ratio >= 0.5 && ratio <= 2);
    expect([estimate.from, gatesOf(estimate) <= resources.total.twoQubit]).toEqual(["source", true]);
  });
});

test.each([
  [chain(14), "sites"],
  [{ hamiltonian: { model: "ising", sites: 13 }, excitation: { terms: "1 [Z6]" }, state: { occupied: [] } }, "sites"],
  [{ hamiltonian: { model: "hubbard", shape: [14], up: 1, down: 1 }, state: { occupied: [0, 1] } }, "1/sites"],
])("and from smaller lattices where that does not fit (%#)", (problem, variable) => {
  const study = {
    ...problem,
    target: { resolution: 2, error: 1e-3, window: [-30, 30] },
    evolution: { order: 2, ordering: "layered", control: "controlled" },
  };
  const ran = runStudy(study);
  const resolved = { ...study, prior: { range: ran.range, mean: ran.mean, sigma: ran.sigma } };
  const planned = withEnvironment({}, (env) => {
    // As if the full lattice were too large.
    const once = (inputs, work) => {
      if (inputs[0] === "lines" && !env.tried) {
        env.tried = true;
        throw new TooLargeError("too large");
      }
      return env.once(inputs, work);
    };
    return plan({ observable: responseFunction(), study: resolved, env: { ...env, once } });
  });
  expect(planned.estimate).toMatchObject({ from: "smaller lattices", fit: { variable } });
  const stepLength = ({ plan: { timeStep } }, steps) => timeStep / steps;
  expect(stepLength(planned, planned.evolution.estimatedSteps) / stepLength(ran, ran.evolution.steps)).toSatisfy(
    (ratio) => ratio > 0.5 && ratio < 2,
  );
});

test("T gates follow the synthesis model, and phasing trades ancillas for them", () => {
  const costs = (faultTolerance) =>
    planStudy({
      hamiltonian: { model: "ising", sites: 40 },
      prior: { range: [0, 200], mean: 3, sigma: 2 },
      evolution: { order: 2 },
      reference: false,
      faultTolerance,
    }).resources;
  const [plain, phased, old] = [{ spareQubits: 0 }, {}, { spareQubits: 0, synthesis: "ross-selinger" }].map(costs);
  expect(plain.total.tGates / plain.total.rotations).toBeCloseTo(
    Math.ceil(4.86 - 0.53 * Math.log2(2 * plain.synthesis.precision)),
    6,
  );
  expect(old.total.tGates / old.total.rotations).toBeCloseTo(Math.ceil(-3 * Math.log2(old.synthesis.precision)), 6);
  expect([plain.logical.ancillas, phased.logical.ancillas > 30, phased.total.tGates < plain.total.tGates / 2]).toEqual([
    0,
    true,
    true,
  ]);
  const better = costs({ physicalError: 1e-4, cycleTime: "800 ns" }).surfaceCode;
  expect(better.distance).toBeLessThan(phased.surfaceCode.distance);
  expect(better.seconds / phased.surfaceCode.seconds).toBeCloseTo(
    (2 * better.distance) / phased.surfaceCode.distance,
    6,
  );
});

test("the walk has real costs within its budget, and a series too long to list is scaled up from a shorter one", () => {
  const study = (resolution) => ({
    hamiltonian: { model: "ising", sites: 30 },
    prior: { range: [0, 120], mean: 3, sigma: 0.01 },
    target: { window: [2.9, 3.1], resolution },
    reference: false,
    evolution: { order: 2 },
  });
  const {
    walkResources,
    budget,
    plan: planned,
  } = planStudy({ ...study(0.006), plan: { basis: "chebyshev" }, evolution: {} });
  expect([budget.met, budget.evolution > 0, budget.evolution]).toEqual([true, true, walkResources.error]);
  const row = planStudy(study(0.006)).comparison.at(-1);
  expect(row).toMatchObject({ name: "chebyshev", scaled: true, qubits: walkResources.qubits });
  expect(row.moments / planned.moments).toBeCloseTo(1, 1);
  expect(row.tGates / walkResources.total.tGates).toBeCloseTo(1, 1);
});
