import { expect, test } from "vitest";
import { lookupOf } from "../../../src/circuits/fault-tolerant/lookup.js";
import { chebyshevCircuitCosts, gaussianCurveShift, walkCostsOf } from "../../../src/circuits/fault-tolerant/walk.js";
import { oneNorm, toHamiltonian } from "../../../src/operators/hermitian.js";
import { InputError } from "../../../src/support/errors.js";
import { addScaled, applyString, eigensystem, gaussianCurve, linesOf, overlap } from "../../twins/dense.js";
import { forSeeds, generator, runs } from "../../twins/random.js";
import { walkCircuit } from "./walk-circuit.js";

const RUNS = runs(15, 200);
const distinct = (count, weightOf) =>
  Array.from({ length: count }, (_, k) => ({ x: BigInt(k + 1), z: 0n, weight: weightOf(k) }));

/** The Hamiltonian that the circuit encodes: the mean of what SELECT applies. */
function encoded(terms, selected) {
  const share = oneNorm(terms) / selected.length;
  return terms.map((term) => ({
    ...term,
    weight: Math.sign(term.weight) * share * selected.filter((each) => each === term).length,
  }));
}

test("the circuit has the counted gates, fits the counted ancillas, and encodes H within the bound", () =>
  forSeeds(RUNS, ({ int, pick, real, list }) => {
    const sizes = list(pick([1, 2, 3, 20]), () => 10 ** (2 * real()));
    const terms = distinct(int(1, 20), () => pick([-1, 1]) * pick(sizes));
    const weightError = oneNorm(terms) * pick([0.3, 0.1, 0.03]);
    const costs = walkCostsOf(terms, { weightError, spareQubits: pick([0, 1000]) });
    const { inputs, run } = walkCircuit(costs);
    const runs = list(inputs, (input) => run(input, { outcome: () => int(0, 1) }));
    const sound = ({ applied, sign, restored, isZero }, input) =>
      applied.length === 1 && sign === 0 && restored && isZero === Number(input === 0);
    expect(runs.every(sound)).toBe(true);
    expect(runs[0].toffolis).toEqual(costs.parts);

    const measuring = run(0, { controlled: true });
    expect(chebyshevCircuitCosts(costs, 1).toffolis).toBe(measuring.toffolis.prepare + measuring.toffolis.select);
    expect(measuring.ancillas).toBeLessThanOrEqual(costs.step.ancillas);
    expect(measuring.ancillas).toBeGreaterThanOrEqual(0.8 * costs.step.ancillas);

    const rounded = encoded(
      terms,
      runs.map(({ applied }) => applied[0]),
    );
    const moved = rounded.reduce((sum, { weight }, k) => sum + Math.abs(weight - terms[k].weight), 0);
    expect(moved).toBeLessThanOrEqual(costs.weightError + 1e-14 * oneNorm(terms));
    expect(costs.weightError).toBeLessThanOrEqual(weightError);
  }));

test("a table large enough for several copies is read and erased as counted", () => {
  const { real, int } = generator(5);
  const terms = distinct(200, real);
  const [free, tight] = [1000, 0].map((spareQubits) => walkCostsOf(terms, { weightError: 1, spareQubits }));
  expect([free.lookup.copies, tight.lookup.copies]).toEqual([4, 1]);
  for (const costs of [free, tight]) {
    const { inputs, run } = walkCircuit(costs);
    const results = Array.from({ length: 12 }, () => run(int(0, inputs - 1), { outcome: () => int(0, 1) }));
    for (const result of results) expect(result).toMatchObject({ sign: 0, restored: true, toffolis: costs.parts });
    expect(run(0, { controlled: true }).ancillas).toBe(costs.step.ancillas);
  }
  const [a, b] = [free, tight].map(walkCircuit);
  for (let input = 0; input < a.inputs; input += 997) expect(a.run(input).applied).toEqual(b.run(input).applied);
});

test("half of n steps measure ⟨Tₙ⟩, with the parts that are counted", () =>
  forSeeds(4, ({ paulis, state, list }) => {
    const { terms } = toHamiltonian(paulis(2, 5));
    const costs = walkCostsOf(terms, { weightError: 0.1 * oneNorm(terms) });
    const { inputs, run } = walkCircuit(costs);
    const selected = list(inputs, (input) => run(input).applied[0]);
    const source = state(2);
    const lines = linesOf(eigensystem(encoded(terms, selected), 2), source);
    // A state is the system's vector for each input, in the frame between PREPARE and PREPARE†.
    const select = (vectors) =>
      vectors.map((vector, k) => applyString(selected[k], vector).map((v) => v * Math.sign(selected[k].weight)));
    const reflect = (vectors) => {
      const twiceMean = vectors.reduce((sum, vector) => addScaled(sum, vector, 2 / inputs), new Float64Array(8));
      return vectors.map((vector) => addScaled(twiceMean, vector, -1));
    };
    const { prepare, select: selecting, unprepare, reflect: reflecting } = costs.parts;
    let [vectors, toffolis] = [list(inputs, () => source), prepare];
    for (let n = 1; n <= 9; n++) {
      const measured = (n % 2 ? select : reflect)(vectors);
      const mean = vectors.reduce((sum, vector, k) => sum + overlap(vector, measured[k])[0], 0) / inputs;
      const chebyshev = ([energy, weight]) => weight * Math.cos(n * Math.acos(energy / oneNorm(terms)));
      expect(mean).toBeCloseTo(
        lines.reduce((sum, line) => sum + chebyshev(line), 0),
        10,
      );
      expect(chebyshevCircuitCosts(costs, n).toffolis).toBe(toffolis + (n % 2 ? selecting + 1 : unprepare));
      vectors = measured;
      toffolis += n % 2 ? selecting : unprepare + reflecting + prepare;
    }
  }));

test("the lookups cost what Qualtran's tests assert", () => {
  for (const [bits, width] of [
    [6, 10],
    [10, 16],
    [16, 40],
  ]) {
    const entries = 2 ** bits;
    // qrom_test.py: 4N − 8 T gates.
    expect(4 * lookupOf(bits, width, 0).toffolis).toBe(4 * entries - 8);
    // qroam_clean_test.py: N/K + (K − 1)b − 2 Toffoli gates, and N/K + K − 4 to erase, each at its best K.
    const best = (cost) => Math.min(...Array.from({ length: bits - 1 }, (_, k) => cost(2 ** (k + 1))));
    expect(lookupOf(bits, width, Number.POSITIVE_INFINITY)).toMatchObject({
      toffolis: best((k) => entries / k + (k - 1) * width - 2),
      erasingToffolis: best((k) => entries / k + k - 4),
    });
  }
});

test("PREPARE and SELECT stand beside Qualtran's", () => {
  const [bits, strings] = [12, 2 ** 12];
  const terms = distinct(strings, (k) => 1 + k);
  const { parts, keepBits } = walkCostsOf(terms, { weightError: 1e-6 * oneNorm(terms), spareQubits: 0 });
  expect(keepBits).toBe(19);
  // state_preparation_alias_sampling_test.py. Of its 19 T gates an index bit, 12 make a uniform state, which the
  // padding spares, and 7 a swap, where we take 4. Its comparison takes 8 a bit, and ours 4.
  const qualtran = 4 * strings + 8 * keepBits + 19 * bits - 8;
  expect(4 * parts.prepare).toBe(qualtran - 4 * keepBits - 15 * bits);
  // Unary iteration, as in qrom_test.py.
  expect(4 * parts.select).toBe(4 * strings - 8);
});

test("few distinct weights make PREPARE small", () => {
  const terms = distinct(30000, (k) => [1, -1, 2.5, 0.01][k % 4]);
  const { parts, blocks } = walkCostsOf(terms, { weightError: 1e-4 });
  expect(new Set(blocks.flat()).size).toBe(30000);
  expect(parts.prepare + parts.unprepare + parts.reflect).toBeLessThan(150);
});

test("the Gaussian curve moves within its bound, and a shifted line comes near it", () => {
  const shiftOf = (before, after, width) => {
    const [a, b] = [before, after].map((lines) => gaussianCurve(lines, width));
    return Math.max(...Array.from({ length: 801 }, (_, k) => Math.abs(a(k / 100 - 4) - b(k / 100 - 4))));
  };
  forSeeds(RUNS, ({ paulis, state, real, pick }) => {
    const { terms } = toHamiltonian(paulis(2, 6));
    const changes = terms.map((term) => ({ ...term, weight: 1e-3 * real() }));
    const [source, width] = [state(2), pick([0.05, 0.3, 2])];
    const [before, after] = [terms, [...terms, ...changes]].map((each) => linesOf(eigensystem(each, 2), source));
    expect(shiftOf(before, after, width)).toBeLessThanOrEqual(gaussianCurveShift(oneNorm(changes), width));
  });
  // The Gaussian's steepest slope is 1/(Λ² √(2πe)).
  expect(shiftOf([[0, 1]], [[1e-5, 1]], 0.5) / gaussianCurveShift(1e-5, 0.5)).toBeCloseTo(
    Math.sqrt(Math.PI / 2 / Math.E),
    4,
  );
});

test("no terms cost nothing, and senseless options are refused", () => {
  expect(chebyshevCircuitCosts(walkCostsOf([], { weightError: 1 }), 7).toffolis).toBe(0);
  const terms = distinct(3, (k) => k + 1);
  expect(() => walkCostsOf(terms, { weightError: 0 })).toThrow(InputError);
  expect(() => walkCostsOf(terms, { weightError: 1, spareQubits: -1 })).toThrow(/spare qubits/);
});
