// Sizes that would exhaust the heap or run for minutes are refused by name.
import { expect, test } from "vitest";
import { inspectStudy, planStudy } from "../../src/api/entry.js";
import { parseStudy } from "../../src/study/parse.js";
import { runs } from "../twins/random.js";

const upTo = (count: number) => [...Array(count).keys()];
const SQUARE = { model: "hubbard", shape: [40, 40], up: 1, down: 1 };
const CHAIN = { model: "heisenberg", sites: 4 };
const WIRE = { model: "hubbard", shape: [100], up: 1, down: 1 };
const spin = (count: number) => ({ operator: "spin", axis: "z", q: upTo(count).map((q) => [q]) });
const green = (count: number) => ({ operator: "green", modes: upTo(count) });

test.each([
  ["densities at all q", SQUARE, { operator: "density", q: "all" }, /5,120,000 terms over all momenta/],
  ["holes at all q", SQUARE, { operator: "remove", spin: "up", q: "all" }, /on 3,200 qubits.*terms times qubits/],
  ["a large box", { model: "pionless", shape: [16, 16, 16], nucleons: { protonUp: 1 } }, undefined, /16,384 qubits/],
  ["a half-filled square", { ...SQUARE, up: 800, down: 800 }, undefined, /over 1e308 basis states of 3200 qubits/],
  ["many momenta", CHAIN, spin(100_000), /100,000 operators exceed the limit of 25,000/],
  ["many entries", CHAIN, { each: Array(25_001).fill({ operator: "spin", axis: "z", q: [1] }) }, /25,001 operators/],
  ["many momenta in few entries", { ...CHAIN, sites: 1 }, { sum: [spin(12_600), spin(12_600)] }, /25,200 operators/],
  ["many channels", CHAIN, spin(7100), /7,100 channels of 7,100 sources/],
  ["green on 200 modes", WIRE, green(200), /20,100 channels of 40,200 sources.*`green` fewer modes/],
  ["green on 600 modes", { ...WIRE, shape: [300] }, green(600), /600 modes of `green`/],
])("%s", (_, hamiltonian, excitation, message) => {
  expect(() => inspectStudy({ version: 1, hamiltonian, excitation })).toThrow(message);
});

test.runIf(runs(0, 1))("a long chain", () => {
  const study = { version: 1, hamiltonian: { ...CHAIN, sites: 16_384 } };
  expect(() => planStudy(study)).toThrow(/49,149 terms of the Hamiltonian on 16,384 qubits/);
});

test("a plan goes on without sources that are too many", () => {
  const { warnings, plan } = planStudy({ version: 1, hamiltonian: CHAIN, excitation: spin(7100) });
  expect(warnings.join()).toMatch(/not computed: 7,100 channels/);
  expect(plan.moments).toBeGreaterThan(0);
});

test("a wide system with few particles is still emulated", () => {
  const { groundEnergy } = inspectStudy({ version: 1, hamiltonian: { ...WIRE, shape: [130], down: 0 } });
  expect(groundEnergy).toBeCloseTo(-2 * Math.cos(Math.PI / 131), 9);
});

test("more levels than fit are refused before the search, and all of a small system are given", () => {
  const levels = (hamiltonian) => inspectStudy({ version: 1, hamiltonian }, { levels: 1e9 }).levels;
  expect(() => levels({ ...CHAIN, sites: 20 })).toThrow(/levels need more than the 4.?096 eigenstates/);
  expect(() => levels({ model: "ising", sites: 12 })).toThrow(/512 eigenstates that fit in a sector of 4.?096/);
  expect(() => inspectStudy({ version: 1, hamiltonian: { ...CHAIN, sites: 20 }, state: { level: 1e9 } })).toThrow(
    /state.level is 1000000000/,
  );
  expect(levels({ ...CHAIN, sites: 2 }).map(({ degeneracy }) => degeneracy)).toEqual([1, 3]);
});

test("a long mapping of terms is read whole", () => {
  const rows = upTo(5000).map((k) => `    Z${k % 100} X${100 + Math.floor(k / 100)}: 1`);
  const { hamiltonian } = parseStudy(`version: 1\nhamiltonian:\n  terms:\n${rows.join("\n")}`);
  expect(hamiltonian.terms.match(/X/g)).toHaveLength(5000);
});
