// A program's own kernel, channel and factors, and the stages one by one.
import { Complex } from "complex.js";
import { describe, expect, test } from "vitest";
import { cx } from "../../src/circuits/gates.js";
import * as api from "../../src/index.js";
import { runDensity } from "../../src/noise/density.js";
import { scaled, uniformModel } from "../../src/noise/model.js";
import { withNoise } from "../../src/noise/operations.js";
import { trajectoryRunner } from "../../src/noise/trajectories.js";
import { gaussianKernel, lorentzianKernel } from "../../src/spectral/kernel.js";
import { hardwareOf } from "../../src/study/hardware.js";
import { inputsOf } from "../../src/study/inputs.js";
import { randomStream } from "../../src/support/random.js";
import { distance } from "../twins/dense.js";

/** One line of strength 1 at an energy of 2. */
const line = { hamiltonian: api.pauliSum([["Z0", 1]]), excitation: api.pauliSum([["X0", 1]]) };
const pair = { hamiltonian: { model: "ising", sites: 2 }, excitation: { terms: "1 [Z0]" } };
const small = {
  ...pair,
  target: { resolution: 2, error: 0.1 },
  plan: { moments: 3 },
  evolution: { order: 2, steps: 1 },
  shots: "exact",
};

const sech = (x) => 1 / Math.cosh(x);
const areaBeyond = (x) => (2 / Math.PI) * Math.atan(Math.exp(-x));
const kernel = {
  name: "sech",
  width: 1,
  value: (x) => sech(x) / Math.PI,
  areaBeyond,
  tailBound: areaBeyond,
  damping: (t) => sech((Math.PI * t) / 2),
  dampingTail: (step, n) => (2 * Math.exp((-Math.PI * step * (n + 1)) / 2)) / -Math.expm1((-Math.PI * step) / 2),
  reach: (level) => (2 / Math.PI) * Math.log(2 / level),
};

describe("a program's kernel", () => {
  const study = { ...line, target: { resolution: 0.3, error: 0.01, bins: [0, 1, 3] } };
  const result = api.runStudy(study, { kernel });
  const stored = api.readResult(JSON.stringify(result));

  test("gives its closed form within the band", () => {
    const { energy, value, exact, band } = result.spectrum;
    const expected = energy.map((at) => sech((at - 2) / 0.3) / (0.3 * Math.PI));
    expect(distance(exact, expected)).toBeLessThan(1e-9);
    expect(distance(value, expected)).toBeLessThan(band);
    expect(result.budget.met).toBe(true);
    expect(result.histogram.lower[1]).toBeGreaterThan(0.8);
  });

  test("equals the built-in one that it copies", () => {
    const wish = {
      ...pair,
      target: { resolution: 0.5, window: [0, 6], error: 0.05 },
      evolution: { method: "exact" },
      shots: "exact",
    };
    for (const own of [gaussianKernel(1, 0.01), lorentzianKernel(1)]) {
      const built = api.runStudy({ ...wish, target: { ...wish.target, kernel: own.name } });
      expect(distance(api.runStudy(wish, { kernel: own }).spectrum.value, built.spectrum.value)).toBeLessThan(1e-9);
    }
  });

  test("is named in a stored result, which needs it again", async () => {
    expect(stored.target).toMatchObject({ kernel: "custom", customKernel: { name: "sech" } });
    expect(() => api.reconstruct(stored)).toThrow(/give it again/);
    expect(() => api.runStudy(stored.study)).toThrow(/give it again/);
    expect(api.reconstruct(stored, {}, { kernel }).spectrum).toEqual(result.spectrum);
    expect(api.reconstruct(stored, { resolution: 0.5 }, { kernel }).spectrum).toEqual(
      api.reconstruct(result, { resolution: 0.5 }).spectrum,
    );
    expect(await api.renderReport(stored)).toContain("sech (custom)");
    expect(await api.renderReport(api.planStudy(study, { kernel }))).toContain("sech (custom)");
  });

  test("is told from another of its name", () => {
    const other = api.reconstruct(stored, {}, { kernel: { ...lorentzianKernel(1), name: "sech" } });
    const built = api.reconstruct(stored, { kernel: "lorentzian" });
    expect(built.target.customKernel).toBeUndefined();
    expect(other.spectrum.band).toBeCloseTo(built.spectrum.band, 9);
    const plan = api.planMoments(line, { target: study.target }, { kernel });
    expect(() => api.estimateMoments(line, plan, { kernel: lorentzianKernel(1) })).toThrow(
      /not the kernel of the plan/,
    );
    for (const measured of [
      api.estimateMoments(line, plan),
      api.estimateMoments(line, JSON.parse(JSON.stringify(plan)), { kernel }),
    ])
      expect(api.reconstruct(measured).spectrum).toEqual(result.spectrum);
  });

  test("can be inverted", () => {
    const fewer = (values) => values.filter((_, k) => k % 4 === 0);
    const transform = { energy: fewer(result.spectrum.energy), value: fewer(result.spectrum.exact) };
    const { energy, value } = api.invert(transform, { kernel, resolution: 0.3, threshold: 0.5 });
    expect(Math.abs(energy[value.indexOf(Math.max(...value))] - 2)).toBeLessThan(0.15);
  });

  test.each([
    [{ value: (x) => sech(x - 0.1) / Math.PI }, /even/],
    [{ value: (x) => (sech(x) * (1 + Math.cos(4 * x))) / Math.PI }, /fall away/],
    [{ value: sech }, /unit area/],
    [{ value: () => Number.NaN }, /finite/],
    [{ width: 0.3 }, /convex/],
    [{ width: 3 }, /steeper/],
    [{ tailBound: (x) => areaBeyond(x) / 2 }, /tailBound/],
    [{ damping: (t) => sech(2 * t) }, /Fourier transform/],
    [{ dampingTail: (step, n) => kernel.damping(step * (n + 1)) }, /dampingTail/],
    [{ reach: () => 1 }, /reach/],
    [{ reach: undefined }, /options.kernel.reach/],
  ])("is refused for the property that it lacks, %#", (change, message) => {
    expect(() => api.planStudy(study, { kernel: { ...kernel, ...change } })).toThrow(message);
  });

  test.each([
    [{ ...study, plan: { basis: "chebyshev" } }, /needs target.kernel: gaussian/],
    [{ ...study, plan: { rule: "published" } }, /needs target.kernel: gaussian/],
    [{ ...study, target: { kernel: "gaussian" } }, /both given/],
    [{ ...study, target: { integrals: [{ weight: "E", range: "all" }] } }, /needs the gaussian/],
    [
      { hamiltonian: { model: "hubbard", shape: [2], up: 1, down: 1 }, excitation: { operator: "green", modes: [0] } },
      /lorentzian/,
    ],
    [api.loadStudy("examples/phase-shifts.yaml").study, /scattering has no kernel/],
  ])("is refused where another is needed, %#", (wish, message) => {
    expect(() => api.planStudy(wish, { kernel })).toThrow(message);
  });
});

const times = (a, b) =>
  a.map((row) =>
    b[0].map((_, j) => row.reduce((all, entry, k) => all.add(new Complex(entry).mul(b[k][j])), new Complex(0))),
  );
const dagger = (a) => a[0].map((_, j) => a.map((row) => new Complex(row[j]).conjugate()));
const kron = (a, b) =>
  a.flatMap((left) => b.map((right) => left.flatMap((l) => right.map((r) => new Complex(l).mul(r)))));
const mix = (matrices, weight = (_) => 1) =>
  matrices[0].map((row, i) =>
    row.map((_, j) =>
      matrices.reduce((all, each, k) => all.add(new Complex(each[i][j]).mul(weight(k))), new Complex(0)),
    ),
  );
const through = (rho, operators) => mix(operators.map((each) => times(times(each, rho), dagger(each))));
const [I, X, Z, Y] = [
  [
    [1, 0],
    [0, 1],
  ],
  [
    [0, 1],
    [1, 0],
  ],
  [
    [1, 0],
    [0, -1],
  ],
  [
    [0, new Complex(0, -1)],
    [Complex.I, 0],
  ],
];
const CX = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 0, 1],
  [0, 0, 1, 0],
];
const turn = (pauli, angle) => mix([I, pauli], (k) => (k ? new Complex(0, -Math.sin(angle / 2)) : Math.cos(angle / 2)));
const decay = (p) => [
  [
    [1, 0],
    [0, Math.sqrt(1 - p)],
  ],
  [
    [0, Math.sqrt(p)],
    [0, 0],
  ],
];

describe("a program's channel", () => {
  // Neither is unital, real, or symmetric in its qubits.
  const one = decay(0.2).map((each) => times(turn(X, 0.4), times(each, turn(Y, 0.3))));
  const two = decay(0.3).map((each) =>
    times(kron(turn(Y, 0.5), turn(Z, 0.2)), times(CX, times(kron(turn(X, 0.3), each), CX))),
  );
  const gates = [{ name: "ry", qubit: 0, angle: 1 }, { name: "rx", qubit: 1, angle: 2 }, cx(0, 1), cx(1, 0)];
  const SWAP = [
    [1, 0, 0, 0],
    [0, 0, 1, 0],
    [0, 1, 0, 0],
    [0, 0, 0, 1],
  ];

  /** ⟨I⟩, ⟨X⟩, ⟨Z⟩ and ⟨Y⟩ of qubit 1, by dense matrices. */
  function dense(scale, twirled) {
    const repeat = (rho, operators, left = scale) =>
      left >= 1
        ? repeat(through(rho, operators), operators, left - 1)
        : mix([rho, through(rho, operators)], (k) => (k ? left : 1 - left));
    const frames = twirled ? [I, X, Z, Y].flatMap((a) => [I, X, Z, Y].map((b) => kron(a, b))) : [kron(I, I)];
    const noisyCx = (rho) =>
      mix(
        frames.map((frame) => through(repeat(through(rho, [times(frame, CX)]), two), [frame])),
        () => 1 / frames.length,
      );
    let rho = kron(
      [
        [1, 0],
        [0, 0],
      ],
      [
        [1, 0],
        [0, 0],
      ],
    );
    rho = repeat(
      through(rho, [kron(turn(Y, 1), I)]),
      one.map((each) => kron(each, I)),
    );
    rho = repeat(
      through(rho, [kron(I, turn(X, 2))]),
      one.map((each) => kron(I, each)),
    );
    rho = noisyCx(through(noisyCx(rho), [SWAP]));
    return [I, X, Z, Y].map((pauli) => times(kron(pauli, I), rho).reduce((all, row, k) => all + row[k].re, 0));
  }

  test.each(
    [0, 0.4, 1, 3.5].flatMap((scale) => [
      [scale, false],
      [scale, true],
    ]),
  )("agrees with dense matrices at scale %s, twirled: %s", (scale, twirled) => {
    const { processor } = hardwareOf(
      { noise: { oneQubit: { kraus: one }, twoQubit: { kraus: two } } },
      inputsOf({}, () => {}),
    );
    const model = scaled(uniformModel(processor, 0), scale);
    const job = {
      qubits: 2,
      opening: withNoise(gates, { model, twirled }, 2),
      cycle: [],
      cycles: [0],
      closing: [],
      keep: "all",
    };
    const expected = dense(scale, twirled);
    expect(distance(runDensity(job)[0], expected)).toBeLessThan(1e-13);
    const [follow, random, count] = [trajectoryRunner(job), randomStream(1, "trajectories", "kraus"), 4000];
    const mean = [0, 0, 0, 0];
    for (let k = 0; k < count; k++)
      for (const [pauli, value] of follow(random)[0].entries()) mean[pauli] += value / count;
    expect(distance(mean, expected)).toBeLessThan(4 / Math.sqrt(count));
  });

  test.each([[[]], [["twirling", "zero-noise-extrapolation"]], [["renormalization"]], [["echo-verification"]]])(
    "equals the Pauli channel that it spells out, under %j",
    (mitigation) => {
      const kraus = [mix([kron(I, I)], () => Math.sqrt(0.98)), mix([kron(X, Y)], () => Math.sqrt(0.02))];
      const [own, built] = [{ kraus }, { pauli: { XY: 0.02 } }].map((twoQubit) =>
        api.runStudy({ ...small, noise: { twoQubit }, mitigation }),
      );
      expect(distance(own.moments.re, built.moments.re)).toBeLessThan(1e-12);
      expect(own.noise.bias).toBeGreaterThan(1e-3);
      expect(api.runStudy(api.readResult(JSON.stringify(own)).study).moments).toEqual(own.moments);
    },
  );

  test.each([
    [{ oneQubit: { kraus: [decay(0.1)[0]] } }, /noise.oneQubit.kraus: .*do not preserve the trace/],
    [{ twoQubit: { kraus: decay(0.1) } }, /noise.twoQubit.kraus\[0\]: expected a matrix of 4 rows/],
    [{ oneQubit: { kraus: decay(0.1) }, scale: 1e4, method: "trajectories" }, /noise.scale/],
  ])("is refused, %#", (noise, message) => expect(() => api.runStudy({ ...small, noise })).toThrow(message));
});

describe("a study's extrapolation factors", () => {
  const study = (factors, depolarizing = 2e-3) => ({
    ...small,
    noise: { twoQubit: { depolarizing } },
    mitigation: ["zero-noise-extrapolation"],
    extrapolation: { factors },
  });

  test.each([[[1, 3]], [[1, 5, 11]], [[1, 3, 5, 7]]])("%j leave a bias of the order of their number", (factors) => {
    const [low, high] = [1e-4, 2e-4].map((error) => api.runStudy(study(factors, error)).noise.mitigatedBias);
    expect(Math.log2(high / low)).toBeCloseTo(factors.length, 1);
  });

  test("go through an export and its counts", async () => {
    const { manifest, program } = api.exportStudy({ ...study([1, 11]), shots: 1e4 });
    const [plain, folded] = await Promise.all(
      ["m1-re", "m1-re-fold11"].map(async (name) => (await program(name)).match(/^cx /gm).length),
    );
    expect(folded).toBe(11 * plain);
    // A signal that falls linearly with the fold extrapolates to its intercept.
    const counts = Object.fromEntries(
      manifest.circuits.map(({ name, fold }) => [name, { 0: 800 - 10 * fold, 1: 200 + 10 * fold }]),
    );
    expect(api.fromCounts(api.readManifest(JSON.stringify(manifest)), counts).moments.re[1]).toBeCloseTo(0.6, 12);
  });

  test("are refused or reported where they cannot act", () => {
    for (const factors of [[1], [1, 2], [3, 5], [1, 5, 3]])
      expect(() => api.planStudy(study(factors))).toThrow(/extrapolation.factors/);
    expect(api.planStudy({ ...study([1, 3]), mitigation: [] }).warnings.join()).toMatch(/extrapolation is not used/);
  });

  test("and channels are told apart in shared work", () => {
    const shared = new Map();
    const channel = (p) => ({ ...small, noise: { oneQubit: { kraus: decay(p) } } });
    for (const each of [study([1, 3]), study([1, 5]), channel(0.01), channel(0.02)])
      expect(api.runStudy(each, { shared }).moments).toEqual(api.runStudy(each).moments);
  });
});

describe("the stages", () => {
  const study = { ...small, shots: 1000, noise: { twoQubit: { depolarizing: 1e-3 } } };

  test("give what the whole functions give, and emulate once", () => {
    const tasks: string[] = [];
    const each = api.stages(study, { onProgress: (task) => tasks.push(task) });
    expect(each.inspect({ levels: 2 })).toEqual(api.inspectStudy(study, { levels: 2 }));
    expect(each.plan()).toEqual(api.planStudy(study));
    expect(each.circuits().manifest).toEqual(api.exportStudy(study).manifest);
    expect(each.answer()).toEqual(api.runStudy(study));
    expect(tasks.splice(0).join()).toMatch(/noisy circuits/);
    expect(each.moments({ seed: 5 }).moments).toEqual(api.runStudy({ ...study, seed: 5 }).moments);
    expect(tasks.join()).not.toMatch(/noisy circuits/);
  });

  test("take a problem and a kernel", () => {
    const { hamiltonian, excitation, ...settings } = study;
    const problem = { ...api.ising({ sites: 2 }), excitation: api.pauliSum([["Z0", 1]]) };
    const each = api.stages(settings, { problem, kernel });
    expect(each.answer().spectrum).toEqual(api.runStudy(study, { kernel }).spectrum);
    expect(each.circuits().manifest.fingerprint).toBe(api.exportStudy(study, { kernel }).manifest.fingerprint);
    expect(each.answer(each.moments(), { kernel: "gaussian" }).target.kernel).toBe("gaussian");
    expect(() => api.stages(study, { problem })).toThrow(/belongs to the problem/);
  });
});
