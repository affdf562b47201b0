import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { cx } from "../../src/circuits/gates.js";
import { runDensity } from "../../src/noise/density.js";
import { uniformModel } from "../../src/noise/model.js";
import { withNoise } from "../../src/noise/operations.js";
import { trajectoryRunner } from "../../src/noise/trajectories.js";
import { hardwareOf } from "../../src/study/hardware.js";
import { inputsOf } from "../../src/study/inputs.js";
import { distance } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const on = (name, qubit, angle) => ({ name, qubit, ...(angle && { angle }) });
function noisyHardware(noise, twirled = false) {
  const { processor, durations } = hardwareOf(
    { noise },
    inputsOf({}, () => {}),
  );
  return { model: uniformModel(processor, durations.readout), twirled };
}

/** ⟨X⟩, ⟨Z⟩ and ⟨Y⟩ of qubit 1. */
const blochOf = (gates, channels, twirled) =>
  runDensity({
    qubits: 2,
    opening: withNoise(gates, noisyHardware(channels, twirled), 2),
    cycle: [],
    cycles: [0],
    closing: [],
    keep: "all",
  })[0].slice(1);

const timed = {
  oneQubit: { duration: "1 us" },
  twoQubit: { duration: "5 us" },
  relaxation: { t1: "20 us", t2: "10 us" },
};
const turn = 0.1 * Math.PI;

test.each([
  ["one-qubit depolarizing", [on("h", 1), on("z", 1)], { oneQubit: { depolarizing: 0.1 } }, [-0.81, 0, 0]],
  ["two-qubit depolarizing", [on("x", 0), cx(0, 1)], { twoQubit: { depolarizing: 0.2 } }, [0, -0.8, 0]],
  ["a Pauli channel", [on("h", 1)], { oneQubit: { pauli: { X: 0.3, Y: 0.05, Z: 0.1 } } }, [0.7, 0, 0]],
  [
    "a two-qubit Pauli channel, control first",
    [cx(0, 1)],
    { twoQubit: { pauli: { IX: 0.1, XI: 0.3, ZY: 0.05 } } },
    [0, 0.7, 0],
  ],
  ["T1 during a gate", [on("x", 1)], timed, [0, 1 - 2 * Math.exp(-1 / 20), 0]],
  [
    "T1 and T2 of an idle qubit",
    [on("h", 1), on("x", 0), on("x", 0), on("x", 0)],
    timed,
    [Math.exp(-3 / 10), 1 - Math.exp(-3 / 20), 0],
  ],
  [
    "T2 when only T1 is given",
    [on("h", 1)],
    { ...timed, relaxation: { t1: "20 us" } },
    [Math.exp(-1 / 40), 1 - Math.exp(-1 / 20), 0],
  ],
  ["over-rotation", [on("rx", 1, 1)], { oneQubit: { overRotation: 0.1 } }, [0, Math.cos(1.1), -Math.sin(1.1)]],
  [
    "over-rotation of cx",
    [on("x", 0), cx(0, 1)],
    { twoQubit: { overRotation: 0.1 } },
    [0, -Math.cos(turn), Math.sin(turn)],
  ],
  ["a virtual Z", [on("h", 1), on("s", 1)], { virtualZ: true, oneQubit: { depolarizing: 0.1 } }, [0, 0, 0.9]],
])("%s has its closed form", (_, gates, channels, expected) => {
  expect(distance(blochOf(gates, channels), expected)).toBeLessThan(1e-14);
});

test("twirling turns a coherent error into a Pauli channel", () => {
  expect(
    distance(blochOf([on("x", 0), cx(0, 1)], { twoQubit: { overRotation: 0.1 } }, true), [
      0,
      -(1 + Math.cos(turn)) / 2,
      0,
    ]),
  ).toBeLessThan(1e-14);
});

test("asymmetric readout shifts and shrinks each moment, and its correction undoes that at a cost in shots", () => {
  const study = {
    hamiltonian: { terms: "1 [X0]" },
    state: { occupied: [] },
    noise: { readout: { zeroToOne: 0.02, oneToZero: 0.1 } },
  };
  const [plain, corrected] = [[], ["readout"]].map((mitigation) => runStudy({ ...study, mitigation }));
  const { noiseless, noisy } = plain.noise.moments;
  expect(
    distance(
      noisy.re.slice(1),
      noiseless.re.slice(1).map((value) => 0.88 * value + 0.08),
    ),
  ).toBeLessThan(1e-13);
  expect(corrected.noise.mitigatedBias).toBeLessThan(1e-12);
  expect(corrected.plan.shots / plain.plan.shots).toBeCloseTo(1 / 0.88 ** 2, 2);
  expect([corrected.budget.met, corrected.budget.shotsIs]).toEqual([true, "bound"]);
});

test("trajectories average to the density matrix under every channel and way of keeping runs", () => {
  const channels = {
    oneQubit: { depolarizing: 0.02, pauli: { Y: 0.02 }, overRotation: 0.05, duration: "1 us" },
    twoQubit: { depolarizing: 0.03, pauli: { XZ: 0.03 }, overRotation: 0.1, duration: "2 us" },
    relaxation: { t1: "30 us", t2: "40 us" },
  };
  forSeeds(runs(6, 14), (g) => {
    const qubits = g.int(2, 4);
    const hardware = noisyHardware(channels, g.uniform() < 0.5);
    const gate = (qubit) =>
      g.pick([cx(qubit, (qubit + g.int(1, qubits - 1)) % qubits), on(g.pick(["rx", "ry", "rz"]), qubit, 2 * g.real())]);
    const part = () =>
      withNoise(
        g.list(4, () => gate(g.int(0, qubits - 1))),
        hardware,
        qubits,
      );
    const keep = g.pick(["all", "start", g.list(qubits - 1, () => [0.9, 0.2])]);
    const job = {
      qubits,
      start: g.state(qubits - 1),
      opening: part(),
      cycle: part(),
      cycles: [0, 2],
      closing: part(),
      unwinding: g.pick([undefined, part()]),
      keep,
    };
    const follow = trajectoryRunner(job);
    const histories = g.list(10_000, () => follow(g.uniform).flat());
    for (const [k, exact] of runDensity(job).flat().entries()) {
      if (job.unwinding && k % 2) continue;
      const mean = histories.reduce((sum, values) => sum + values[k], 0) / histories.length;
      const scatter = Math.sqrt(histories.reduce((sum, values) => sum + (values[k] - mean) ** 2, 0)) / histories.length;
      expect(Math.abs(mean - exact)).toBeLessThan(4.5 * scatter + 1e-12);
    }
  });
});

test("a run on trajectories reports an error that accounts for its distance from the density matrix", () => {
  const study = {
    hamiltonian: { model: "ising", sites: 3 },
    state: { occupied: [1] },
    plan: { timeStep: 0.4, moments: 8 },
    target: { resolution: 2 },
    evolution: { steps: 2 },
    shots: "exact",
  };
  const [exact, sampled] = [{}, { trajectories: 1000 }].map((more) =>
    runStudy({ ...study, noise: { twoQubit: { depolarizing: 0.01 }, ...more } }),
  );
  const apart = 2 * distance(exact.spectrum.value, sampled.spectrum.value);
  expect([exact.noise.method, sampled.noise.method]).toEqual(["density-matrix", "trajectories"]);
  expect(apart > 0.2 * sampled.noise.trajectoryError && apart < 4 * sampled.noise.trajectoryError).toBe(true);
  expect(
    runStudy({ ...study, hamiltonian: { model: "ising", sites: 11 }, noise: { trajectories: 10 } }).noise.bias,
  ).toBeLessThan(1e-12);
});

test.each([
  [{ twoQubit: { depolarizing: 1.5 } }, /noise.twoQubit.depolarizing: expected a probability in \[0, 1\], got 1.5/],
  [{ readout: { zeroToOne: -0.1 } }, /noise.readout.zeroToOne: expected a probability/],
  [{ relaxation: { t1: "-5 us" } }, /noise.relaxation.t1: expected a time that is not negative/],
  [{ oneQubit: { duration: 30 } }, /noise.oneQubit.duration: .*with its unit/],
  [{ oneQubit: { pauli: { X: 0.7, Z: 0.7 } } }, /add up to at most 1/],
  [{ twoQubit: { pauli: { X: 0.1 } } }, /unknown key "X"/],
])("the noise %j is refused by name", (noise, message) => {
  expect(() => runStudy({ hamiltonian: { model: "triton" }, noise })).toThrow(message);
});
