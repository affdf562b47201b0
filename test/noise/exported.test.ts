import { expect, test } from "vitest";
import { exportStudy, fromCounts, readManifest, runStudy } from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { twirled } from "../../src/noise/twirl.js";
import { drawBinomial } from "../../src/numerics/binomial.js";
import { overlap } from "../twins/dense.js";
import { ancillaMeanOf, gatesOf, probabilitiesOf } from "../twins/density.js";
import { generator } from "../twins/random.js";

const study = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.5, moments: 3 },
  evolution: { steps: 2 },
  shots: "exact",
};

/** The cx gates that are left by a compiler that cancels each gate with its inverse, if they meet. */
function cxAfterCompiling(qasm) {
  const kept = [];
  for (const [, name, angle, operands] of qasm.matchAll(/^(?!qreg|measure)(\w+)(?:\((.*)\))? (q.*);$/gm)) {
    const qubits = operands.split(",");
    const at = kept.findLastIndex((gate) => gate.qubits.some((qubit) => qubits.includes(qubit)));
    const inverse = { s: "sdg", sdg: "s", t: "tdg", tdg: "t", barrier: "" }[name] ?? name;
    const last = kept[at];
    if (last?.name === inverse && `${last.qubits}` === operands && !(Number(angle) + Number(last.angle)))
      kept.splice(at, 1);
    else kept.push({ name, angle, qubits });
  }
  return kept.filter(({ name }) => name === "cx").length;
}

test.each([[["renormalization"]], [["echo-verification"]], [["renormalization", "twirling"]]])(
  "barriers keep the folds and the mirror from a compiler, under %j",
  async (more) => {
    const { program } = exportStudy({ ...study, mitigation: ["zero-noise-extrapolation", ...more] });
    const unguarded = async (name) => cxAfterCompiling((await program(name)).replace(/^barrier.*/gm, ""));
    for (const name of ["m3-re-fold3", "m3-re-fold5", "m1-mirror", "m3-mirror", "m2-mirror-fold3"]) {
      const text = await program(name);
      const written = gatesOf(text).filter((gate) => gate.name === "cx").length;
      expect([name, cxAfterCompiling(text)]).toEqual([name, written]);
      if (!more.includes("twirling")) expect(await unguarded(name)).toBeLessThan(written / 2);
    }
  },
);

test("a circuit without mitigation has no barrier", async () => {
  expect(await exportStudy(study).program("m3-re")).not.toContain("barrier");
});

test("the sixteen twirls of a cx are distinct, and each is a cx", () => {
  const start = [0, 1].flatMap((qubit) => ["ry", "rz"].map((name) => ({ name, qubit, angle: 0.7 + qubit })));
  const circuit = { qubits: 2, gates: [...start, { name: "cx", control: 1, target: 0 }] };
  const twirls = Array.from({ length: 16 }, (_, k) =>
    twirled(circuit, () => (k + 0.5) / 16).gates.filter(({ name }) => name !== "barrier"),
  );
  expect(new Set(twirls.map((gates) => JSON.stringify(gates))).size).toBe(16);
  for (const gates of twirls)
    expect(Math.hypot(...overlap(runCircuit(circuit), runCircuit({ qubits: 2, gates })))).toBeCloseTo(1, 12);
});

test("instances share a circuit's shots, and their pooled counts give the emulated twirl of a coherent error", async () => {
  const over = 0.06;
  const noisy = { ...study, plan: { timeStep: 0.5, moments: 1 }, noise: { twoQubit: { overRotation: over } } };
  const twirling = { ...noisy, mitigation: ["twirling"] };
  const { manifest, program } = exportStudy({ ...twirling, shots: 2003 }, { instances: 200 });
  const planned = exportStudy({ ...twirling, shots: 2003 }, { instances: 1 }).manifest.circuits;
  for (const { role, shots } of planned)
    expect(manifest.circuits.reduce((sum, each) => sum + (each.role === role ? each.shots : 0), 0)).toBe(shots);
  const counts = {};
  for (const { name } of manifest.circuits) {
    const gates = gatesOf(await program(name)).flatMap(({ name, angle, qubits: [qubit, target] }) => {
      if (name !== "cx") return [angle === undefined ? { name, qubit } : { name, qubit, angle }];
      // The cx, and a controlled rx(π · over).
      const [cx, h] = [
        { name, control: qubit, target },
        { name: "h", qubit: target },
      ];
      const rz = (sign) => ({ name: "rz", qubit: target, angle: (sign * Math.PI * over) / 2 });
      return [cx, h, rz(1), cx, rz(-1), cx, h];
    });
    const zero = runCircuit({ qubits: 3, gates })
      .slice(0, 8)
      .reduce((sum, part) => sum + part * part, 0);
    counts[name] = { 0: Math.round(1e9 * zero), 1: 1e9 - Math.round(1e9 * zero) };
  }
  const { moments, warnings } = fromCounts(readManifest(JSON.stringify(manifest)), counts);
  const apart = (other) => Math.hypot(moments.re[1] - other.re[1], moments.im[1] - other.im[1]);
  expect(apart(runStudy(twirling).moments)).toBeLessThan(apart(runStudy(study).moments) / 4);
  expect(apart(runStudy(twirling).moments)).toBeLessThan(apart(runStudy(noisy).moments) / 4);
  expect(warnings.join()).toMatch(/instances of a circuit scatter/);
});

test("instances weigh as their shots, and shot noise alone raises no warning of scatter", async () => {
  const { manifest, program } = exportStudy({ ...study, mitigation: ["twirling"] }, { instances: 5 });
  const { uniform } = generator(3);
  const counts = {};
  for (const { name, instance } of manifest.circuits) {
    const shots = 100 * (1 + instance);
    const zeros = drawBinomial(shots, (1 + ancillaMeanOf(probabilitiesOf(await program(name), 0))) / 2, uniform);
    counts[name] = { 0: zeros, 1: shots - zeros };
  }
  const { moments, uncertainty, warnings } = fromCounts(manifest, counts);
  const zeros = Object.entries(counts).reduce((sum, [name, each]) => sum + (/^m2-im/.test(name) ? each[0] : 0), 0);
  expect([moments.im[2], uncertainty.shots[2]]).toEqual([expect.closeTo(zeros / 750 - 1, 12), expect.closeTo(1500, 8)]);
  expect(warnings.join()).not.toMatch(/scatter/);
  const twice = { ...manifest, circuits: [...manifest.circuits, manifest.circuits[1]] };
  expect(() => readManifest(JSON.stringify(twice))).toThrow(/one circuit of each kind/);
});

test("only random circuits have instances, and none is without a shot", async () => {
  expect(() => exportStudy(study, { instances: 3 })).toThrow(/only random circuits/);
  expect(() => exportStudy({ ...study, mitigation: ["twirling"] }, { instances: 0 })).toThrow(/1 to 10000 instances/);
  const few = exportStudy({ ...study, mitigation: ["twirling"], shots: 30 }).manifest.circuits;
  expect(new Set(few.map(({ shots }) => shots))).toEqual(new Set([1]));
  const { program } = exportStudy({ ...study, evolution: { method: "qdrift", steps: 20 } }, { instances: 2 });
  expect(gatesOf(await program("m1-re"))).not.toEqual(gatesOf(await program("m1-re-i1")));
});
