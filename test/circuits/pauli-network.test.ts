import { describe, expect, test } from "vitest";
import { groupTerms } from "../../src/circuits/formula.js";
import { inverse } from "../../src/circuits/gates.js";
import { pauliNetwork } from "../../src/circuits/synthesis/pauli-network.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { bit, hasBit } from "../../src/operators/bits.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { toQubits } from "../../src/operators/mapping.js";
import { commute, pauliSum } from "../../src/operators/pauli.js";
import { distance, rotate } from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const RUNS = runs(20, 200);

const stringOf = (label) => pauliSum([[label, 1]]).terms[0];
const randomStrings = (random, qubits, count, letters = "IIXYZ") =>
  random.list(count, () => stringOf(random.label(qubits, letters) || "Y0"));
const cxCount = (steps) => steps.filter(({ name }) => name === "cx").length;

function expectSameEvolution(strings, qubits, random) {
  const weights = strings.map(random.real);
  const steps = pauliNetwork(strings, qubits);
  const gates = steps.map((step) =>
    step.name === "rotation"
      ? { name: `r${step.axis}`, qubit: step.qubit, angle: 2 * step.sign * weights[step.index] }
      : step,
  );
  const back = inverse(steps.filter(({ name }) => name !== "rotation"));
  const start = random.state(qubits);
  const expected = strings.reduce((state, string, k) => rotate({ ...string, weight: weights[k] }, 1, state), start);
  const found = runCircuit({ qubits, gates: [...gates, ...back] }, start);
  // As turns, h and its inverse leave a factor −1.
  expect(
    Math.min(
      ...[1, -1].map((sign) =>
        distance(
          found.map((part) => sign * part),
          expected,
        ),
      ),
    ),
  ).toBeLessThan(1e-12);
}

/** Takes every string through the gates before its rotation, by Aaronson and Gottesman's rules on bigints. */
function expectValid(strings, qubits) {
  const steps = pauliNetwork(strings, qubits);
  const waiting = new Map(strings.map(({ x, z }, index) => [index, { x, z, sign: 1 }]));
  const RULES = {
    h: (x, z) => [z, x, x && z],
    s: (x, z) => [x, z !== x, x && z],
    rx: (x, z) => [x !== z, z, z && !x],
  };
  for (const step of steps) {
    if (step.name === "rotation") {
      const { index, qubit, axis, sign } = step;
      const { x, z } = stringOf(`${axis.toUpperCase()}${qubit}`);
      expect(waiting.get(index)).toEqual({ x, z, sign });
      waiting.delete(index);
      expect([...waiting.keys()].filter((k) => k < index && !commute(strings[k], strings[index]))).toEqual([]);
      continue;
    }
    for (const p of waiting.values())
      if (step.name === "cx") {
        const [xc, zc, xt, zt] = [step.control, step.target].flatMap((q) => [hasBit(p.x, q), hasBit(p.z, q)]);
        if (xc && zt && xt === zc) p.sign *= -1;
        if (xc) p.x ^= bit(step.target);
        if (zt) p.z ^= bit(step.control);
      } else {
        const before = [hasBit(p.x, step.qubit), hasBit(p.z, step.qubit)];
        const [x, z, negated] = RULES[step.name](...before);
        if (x !== before[0]) p.x ^= bit(step.qubit);
        if (z !== before[1]) p.z ^= bit(step.qubit);
        if (negated) p.sign *= -1;
      }
  }
  expect(waiting.size).toBe(0);
  return steps;
}

function fermionStrings(modes, count) {
  const { terms } = toHamiltonian(toQubits(generator(3).fermions(modes, count)));
  return groupTerms(terms, "grouped").flatMap((group) => group.terms.map(({ x, z }) => ({ x, z: z | bit(modes) })));
}

describe("the Pauli network", () => {
  test("is the product of the strings' rotations, repeated strings included", () => {
    forSeeds(RUNS, (random) => {
      const qubits = random.int(1, 6);
      const letters = random.pick(["IIXYZ", "XYZ", "IZ", "IIIIXZ"]);
      expectSameEvolution(randomStrings(random, qubits, random.int(0, 25), letters), qubits, random);
    });
  });

  test("stays exact over many more strings than it looks ahead", () => {
    const random = generator(1);
    expectSameEvolution(randomStrings(random, 4, 400), 4, random);
  });

  test("keeps signs and order on registers of several words", () => {
    const random = generator(2);
    for (const qubits of [32, 33, 70]) expectValid(randomStrings(random, qubits, 12), qubits);
  });

  test("takes the least possible cx for one string, and none for strings on one qubit", () => {
    expect(cxCount(pauliNetwork([stringOf("X0 Y3 Z40 Z41 Y200")], 300))).toBe(4);
    expect(pauliNetwork(["X0", "Z0", "Y1"].map(stringOf), 2).map(({ name }) => name)).toEqual(
      Array(3).fill("rotation"),
    );
  });

  test("comes near the Gray code's one cx a string on all parities of six qubits", () => {
    const strings = Array.from({ length: 63 }, (_, k) => ({ x: 0n, z: BigInt(k + 1) }));
    expect(cxCount(expectValid(strings, 6))).toBeLessThanOrEqual(63);
  });

  test("takes under two cx a string for dense two-body forces, the same on every call", () => {
    const strings = fermionStrings(8, 150);
    const steps = expectValid(strings, 9);
    expect(cxCount(steps)).toBeLessThan(2 * strings.length);
    expect(pauliNetwork(strings, 9)).toEqual(steps);
  });

  test("refuses the identity, and a string outside the register", () => {
    expect(() => pauliNetwork([stringOf("X0"), { x: 0n, z: 0n }], 2)).toThrow("string 1 is the identity");
    expect(() => pauliNetwork([stringOf("X2")], 2)).toThrow("does not fit on 2 qubits");
  });
});
