// The Boltzmann tail in each error, against closed forms for free spins.

import { expect, test } from "vitest";
import { exportStudy, fromCounts, readManifest, readQasm, readResult, reconstruct, runStudy } from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { sum } from "../../src/support/numbers.js";

const EXACT = { shots: "exact", evolution: { method: "exact" } };
const target = { window: [-4, 4], resolution: 1, error: 0.1 };
const TEMPERATURE = 0.2;
/** Of the upper state of H = Z, which is too rare to be kept. */
const RARE = 1 / (1 + Math.exp(2 / TEMPERATURE));
const spin = { hamiltonian: { terms: "1 [Z0]" }, state: { temperature: TEMPERATURE }, target, ...EXACT };
const stored = (result) => readResult(JSON.stringify(result));

function expectCovered(value, truth, error) {
  expect(Math.abs(value - truth)).toBeGreaterThan(RARE / 2);
  expect(Math.abs(value - truth)).toBeLessThan(error);
}

async function throughCounts(study) {
  const { manifest, program } = exportStudy({ ...study, evolution: { steps: 1 }, plan: { timeStep: 0.3, moments: 4 } });
  const counts = {};
  for (const { name } of manifest.circuits) {
    const state = runCircuit(readQasm(await program(name)));
    const zero = Math.round(1e14 * sum([...state.slice(0, state.length / 2)].map((part) => part * part)));
    counts[name] = { 0: Math.min(zero, 1e14), 1: Math.max(0, 1e14 - zero) };
  }
  return fromCounts(readManifest(JSON.stringify(manifest)), counts);
}

test.each([
  ["a stored result", (study) => stored(runStudy(study))],
  ["a manifest and its counts", throughCounts],
])("⟨X(t)Y⟩ at every time, from %s", async (_, measure) => {
  const measured = await measure({ ...spin, excitation: { left: { terms: "1 [X0]" }, right: { terms: "1 [Y0]" } } });
  const { t, re, im, error } = reconstruct(measured).correlation.time;
  expectCovered(im[0], 2 * RARE - 1, error[0]);
  for (const [n, time] of t.entries())
    expect(Math.hypot(re[n] + Math.sin(2 * time), im[n] + (1 - 2 * RARE) * Math.cos(2 * time))).toBeLessThan(error[n]);
  expect(Math.max(...error)).toBeLessThan(0.01);
});

test("the lines of the total and of each channel", () => {
  const result = runStudy({ ...spin, excitation: { each: [{ terms: "1 [X0]" }, { terms: "2 [Y0]" }] } });
  const fitted = reconstruct(stored(result), { lines: true });
  for (const { lines, lineFit, strength } of [fitted, ...fitted.channels]) {
    expect(lines).toHaveLength(1);
    expectCovered(lines[0].weight, strength * (1 - RARE), lines[0].weightError);
    expect(lineFit.faintest).toBeGreaterThan(strength * RARE);
  }
});

test("a sum rule whose left-out lines lie far beyond the spectrum of the kept states", () => {
  // The second spin flips at 2 from the ground state, and at 42 from the rare one.
  const integrals = ["E", "2/E"].map((weight) => ({ weight, range: "all" }));
  const result = runStudy({
    ...spin,
    hamiltonian: { terms: "11 [Z0] + 11 [Z1] + 10 [Z0 Z1]" },
    excitation: { terms: "1 [X1]" },
    target: { ...target, resolution: 0.5, error: 0.05, integrals },
    plan: { timeStep: 0.5, moments: 100 },
  });
  // The states ↓↓, ↑↓ and ↓↑ have the energies −12, −10 and −10.
  const truth = (2 + 42 * (RARE / (1 - RARE)) - 2 * (RARE / (1 - RARE))) / (1 + (2 * RARE) / (1 - RARE));
  const { integrals: found, warnings } = reconstruct(stored(result));
  expect(found[0].range[1]).toBeLessThan(42);
  expectCovered(found[0].value, truth, found[0].error);
  expect(warnings).toEqual([expect.stringMatching(/sum rule 2\/E holds only within its range/)]);
});
