import { Complex } from "complex.js";
import { describe, expect, test } from "vitest";
import { exportStudy, fromCounts, inspectStudy, planStudy, reconstruct, runStudy } from "../../src/core.js";
import { formatVerdict } from "../../src/results/scattering-verdict.js";
import { formatAgainst } from "../../src/support/numbers.js";
import { randomStream } from "../../src/support/random.js";
import { runs } from "../twins/random.js";
import { EXACT, elementOf, runExactly, SHALLOW, twoBody } from "../twins/scattering.js";

const rowsOf = (count, step, values) =>
  Array.from({ length: count }, (_, k) => [step * (k + 1), ...values(step * (k + 1))]);
const csv = (header, rows, mark = ",") => `${header}\n${rows.map((row) => row.join(mark)).join("\n")}\n`;

describe("a feature narrower than the first grid", () => {
  /** S of g·δ(r − a), for ħ²/2μ = 1. */
  const shell = (g, a, k) => new Complex({ abs: 1, arg: 2 * (Math.atan2(k, k / Math.tan(k * a) + g) - k * a) });
  const triangle = (r) => Math.max(0, 1 - Math.abs(r - 3.3) / 2e-3) / 2e-3;
  test.each([
    ["two steps", "5000*(tanh((r-3.29995)*1e8) - tanh((r-3.30005)*1e8))"],
    ["a Gaussian", "exp(-((r-3.3)/1e-6)^2)/(1e-6*sqrt(pi))"],
    ["a Gaussian, multiplied out", "exp(-1e8*(r^2 - 6.6*r + 10.89))/(1e-4*sqrt(pi))"],
    ["a cusp", "exp(-abs(r-3.3)/1e-4)/2e-4"],
    ["a table", { table: rowsOf(4000, 1e-3, (r) => [triangle(r)]) }],
  ])("%s gives the S of a delta shell", (_, potential) => {
    const result = runExactly({ kinetic: 1, potential }, { energies: [2], error: 0.01 });
    expect(
      elementOf(result, 0)
        .sub(shell(1, 3.3, Math.SQRT2))
        .abs(),
    ).toBeLessThan(3e-3);
    expect([result.warnings, result.budget.met]).toEqual([[], true]);
  });

  test("thin barriers and wells at random places give the S of their transfer matrices", () => {
    const random = randomStream(7, "thin barriers");
    for (let run = 0; run < runs(3, 60); run++) {
      const [at, width, area] = [0.3 + 6 * random(), 10 ** (-1 - 4 * random()), 3 * random() - 1];
      const k = 0.7 + 1.5 * random();
      const q = new Complex(k * k - area / width, 0).sqrt();
      const [cos, sinc] = [q.mul(width).cos().re, q.mul(width).sin().div(q).re];
      const [u, slope] = [Math.sin(k * at), k * Math.cos(k * at)];
      const phase = Math.atan2(k * (u * cos + slope * sinc), slope * cos - u * sinc * q.mul(q).re) - k * (at + width);
      const potential = `${area / width / 2}*(tanh((r - ${at})*1e9) - tanh((r - ${at + width})*1e9))`;
      const result = runExactly({ kinetic: 1, potential }, { energies: [k * k], error: 0.01 });
      const distance = elementOf(result, 0)
        .sub(new Complex({ abs: 1, arg: 2 * phase }))
        .abs();
      expect(distance, potential).toBeLessThan(5e-3);
    }
  });

  test("a weak pole is refused", () => {
    const potential = "1e-3*exp(-r)/(r-3.3)";
    expect(() => inspectStudy(twoBody({ kinetic: 1, potential }))).toThrow(/not finite near r = 3.3/);
  });

  test("the circuits' grid says that it misses one", () => {
    const hamiltonian = { kinetic: 1, potential: "exp(-((r-3.3)/1e-4)^2)/(1e-4*sqrt(pi))" };
    const plan = planStudy(twoBody(hamiltonian, { energies: [2], error: 0.1, gridPoints: 64 }));
    expect(plan.warnings.join()).toMatch(/too coarse to resolve/);
    expect(plan.warnings.join()).not.toMatch(/resonance/);
    expect([plan.budget.met, formatVerdict(plan)]).toEqual([false, expect.stringMatching(/misses the target/)]);
  });
});

describe("a new energy is checked by direct integration", () => {
  const barrier = { kinetic: 1, potential: "25*exp(-((r-2)/0.5)^2)" };
  const stored = (record) => JSON.parse(JSON.stringify(record));
  const expectCaught = (measurement) => {
    const result = reconstruct(stored(measurement), { energies: [3.911] });
    const k = result.reference.energy.indexOf(3.911);
    expect((Math.atan2(result.reference.im[k][0][0], result.reference.re[k][0][0]) * 90) / Math.PI).toBeCloseTo(
      13.1,
      0,
    );
    expect(result.budget.met).toBe(false);
    expect(result.warnings.join()).toMatch(/3.911 even exact moments/);
    expect(formatVerdict(result)).toMatch(/misses the target/);
    return result;
  };

  test("from a result, whose verdict goes with the energy", () => {
    const again = reconstruct(expectCaught(runExactly(barrier, { energies: [3, 5] })), { energies: [3.05] });
    expect([again.budget.met, again.warnings]).toEqual([true, []]);
  });

  test("from a table's result, or with a warning if that does not hold the table", () => {
    const files = {
      "v.csv": csv(
        "r,V",
        rowsOf(250, 0.02, (r) => [25 * Math.exp(-(((r - 2) / 0.5) ** 2))]),
      ),
    };
    const result = runStudy(twoBody({ kinetic: 1, potential: { table: "v.csv" } }, { energies: [3, 5] }, EXACT), {
      files,
    });
    expectCaught(result);
    expect(reconstruct({ ...result, potentialTable: undefined }, { energies: [3.911] }).warnings.join()).toMatch(
      /not checked/,
    );
  });

  test("from a manifest and counts", () => {
    const { manifest } = exportStudy(twoBody(barrier, { energies: [3, 5], error: 0.1 }));
    const counts = Object.fromEntries(manifest.circuits.map(({ name, shots }) => [name, { 0: shots, 1: shots }]));
    expectCaught(fromCounts(stored(manifest), counts));
  });
});

describe("a shallow level", () => {
  // −λ(λ + 1) sech²r has an s level at −(λ − 1)².
  const inspected = (kappa) =>
    inspectStudy(twoBody({ kinetic: 1, potential: `${-(1 + kappa) * (2 + kappa)}*sech(r)^2` }));
  test.each([1e-2, 2e-4, 1e-5])("is found at κ = %d", (kappa) => {
    const { collision } = inspected(kappa);
    expect(collision.boundLevels.map((level) => level / kappa ** 2)).toEqual([expect.closeTo(-1, 3)]);
  });

  test("is found in a square well, whose fine mesh hides it from an eigensolver", () => {
    const [inside, radius] = [Math.PI / 4 + 1e-4, 2];
    const kappa = -inside / Math.tan(inside * radius);
    const potential = `-${inside ** 2 + kappa ** 2}*(1 - tanh((r - ${radius})*1e7))/2`;
    const { collision } = inspectStudy(twoBody({ kinetic: 1, channels: [{ threshold: 50 }], potential }));
    expect(collision.boundLevels.map((level) => (level - 50) / kappa ** 2)).toEqual([expect.closeTo(-1, 2)]);
  });

  test("is warned of where it cannot be told from the threshold, and not where it is clearly unbound", () => {
    expect(inspected(1e-7).warnings.join()).toMatch(/too near to tell whether it is bound/);
    expect(inspected(-1e-4)).toMatchObject({ warnings: [], collision: { boundLevels: [] } });
  });
});

describe("a table's header", () => {
  const shape = (r) => Math.exp(-r * r);
  const setting = { kinetic: 1, channels: [{ l: 0 }, { l: 2 }], energyUnit: "MeV" };
  const read = (header, depths, mark, rest) =>
    inspectStudy(twoBody({ ...setting, ...rest, potential: { table: "v.csv" } }), {
      files: {
        "v.csv": csv(
          header,
          rowsOf(100, 0.05, (r) => depths.map((depth) => depth * shape(r))),
          mark,
        ),
      },
    });
  const potential = [
    [-8, -3],
    [-3, -2],
  ].map((row) => row.map((depth) => `${depth}*exp(-r^2)`));
  const { groundEnergy } = inspectStudy(twoBody({ ...setting, potential }));

  test.each([
    ["r,V11,V22,V12", [-8, -2, -3]],
    ["r,V_1_1,V_0_0,V_1_0", [-2, -8, -3]],
    ['r,"V(1,1)","V(2,2)","V(1,2)","V(2,1)"', [-8, -2, -3, -3]],
    ["r (fm) V11 (GeV) V22 (GeV) V12 (GeV)", [-8e-3, -2e-3, -3e-3], " "],
    ["r,Vdd,Vss,Vsd", [-2, -8, -3]],
    ["# r V11 V22 V12", [-8, -2, -3], " "],
    ["# r (fm)  V11 (GeV)  V22 (GeV)  V12 (keV)", [-8e-3, -2e-3, -3e3], " "],
    ["r [fm],V11 [meV],V12/MeV,V22_GeV", [-8e9, -3, -2e-3]],
    ["r,V11,V22,V12\nfm,GeV,GeV,GeV", [-8e-3, -2e-3, -3e-3]],
  ])("%j is honoured", (header, depths, mark) => {
    expect(read(header, depths, mark)).toMatchObject({ groundEnergy: expect.closeTo(groundEnergy, 4), warnings: [] });
  });

  test.each([
    ["r (nm),V11,V12,V22", /r in "nm"/],
    ["r,V11,V12,V21", /no column for V22/],
    ["r,V11 (J),V12,V22", /cannot be converted/],
    ["r,r*V11,r*V12,r*V22", /not times r/],
  ])("%j is refused", (header, message) => expect(() => read(header, [-8, -3, -2])).toThrow(message));

  test.each([
    ["r,V (central),V (tensor),V (other)", /taken as V11, V12, V22/],
    ["r,central,tensor,other", /taken as V11, V12, V22/],
    ["# all energies are given in GeV", /mentions GeV/],
    ["r,V11 (GeV),V12,V22", /no hamiltonian.energyUnit/, { energyUnit: undefined }],
    ["r (nm),V11,V12,V22", /times nm²/, { energyUnit: "eV" }],
  ])("%j is warned of", (header, message, rest) => {
    expect(read(header, [-8, -3, -2], ",", rest).warnings.join()).toMatch(message);
  });
});

describe("verdicts", () => {
  const asked = { energies: [1], error: 0.2 };

  test("a figure shows on which side of the target it is", () => {
    expect([formatAgainst(0.0100004, 0.01), formatAgainst(0.012341, 0.012345)]).toEqual(["0.0100004", "0.0123"]);
  });

  test("a plan under noise names the bias, a lost signal and a key that it does not use", () => {
    const under = (depolarizing) =>
      planStudy(twoBody(SHALLOW, asked, { noise: { twoQubit: { depolarizing }, findLargestScale: true } }));
    expect(under(0.05).warnings).toEqual([
      expect.stringMatching(/no signal/),
      expect.stringMatching(/findLargestScale/),
    ]);
    const quiet = under(1e-8);
    expect(quiet.warnings.join()).not.toMatch(/no signal/);
    expect(formatVerdict(quiet)).toMatch(/meets the target 0.2 before the bias from noise/);
    const biased = (bias) => formatVerdict({ ...quiet, scattering: { noiseBias: [bias] } });
    expect(biased(0.01)).toMatch(/meets the target 0.2 before a bias of 0.01/);
    expect(biased(0.5)).toMatch(/misses the target 0.2: noise adds a bias of 0.5/);
  });

  test("under ZNE the longest circuit has its folds", () => {
    const [plain, folded] = [[], ["zne"]].map((mitigation) =>
      planStudy(twoBody(SHALLOW, asked, { noise: "ideal", mitigation })).resources.perCircuit.twoQubit.at(-1),
    );
    expect(folded / plain).toBeCloseTo(5, 0);
  });

  test("exact evolution names the keys of circuits", () => {
    const rest = { evolution: { method: "exact", order: 4, steps: "auto" }, faultTolerance: { physicalError: 1e-4 } };
    const { warnings } = planStudy(twoBody(SHALLOW, asked, rest));
    expect(warnings.map((each) => each.split(" is not used")[0])).toEqual(["evolution.order", "faultTolerance"]);
  });
});
