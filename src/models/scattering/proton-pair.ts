// The Coulomb force of two protons among three nucleons of isospin ½, where it is Σ (2e²/3x) P(t = 1) over the pairs.
// It is taken between the whole antisymmetric states, so with every partial wave that the exchange of nucleons gives a pair.
// With u the cosine between x and y, the other pairs have cos 2θ′ = −½ cos 2θ ± (√3/2) u sin 2θ.
import { gaussPanels, unitRule } from "../../numerics/quadrature.js";
import { dot } from "../../numerics/vectors.js";
import { sum } from "../../support/numbers.js";

/** A state's Faddeev components at θ: for each state, the triplet's and then any singlet's. */
export type Components = (theta: number) => Float64Array;

/** The other two pairs' states of spin and of isospin are the first's, turned in their planes. */
const TURNS = [0, 1, -1].map((k) => [Math.cos((2 * Math.PI * k) / 3), Math.sin((2 * Math.PI * k) / 3)]);

/**
 * ⟨state|Σ (2/3) P(t = 1)/sin θ|state⟩, as a lower triangle. By symmetry it is summed only where the first pair is the
 * closest and u > 0, and there the others' components are smooth. `edges` are panels in θ that resolve the states.
 */
export function integrateRepulsion(components: Components, pairs: number, edges: readonly number[]): number[][] {
  const [corner, last] = [Math.PI / 6, Math.PI / 4];
  const polar = gaussPanels(
    [...edges.filter((theta) => theta < last), corner, last].sort((a, b) => a - b),
    6,
  );
  const across = unitRule(Math.max(8, edges.length), false);
  const count = components(last).length / pairs;
  // Each state at each point, for each spin and isospin, times a square root of the force there.
  const rows = Array.from(
    { length: count },
    () => new Float64Array(2 * pairs * polar.nodes.length * across.nodes.length),
  );
  let at = 0;
  polar.nodes.forEach((theta, node) => {
    const [cos, sin] = [Math.cos(2 * theta), Math.sin(2 * theta)];
    const widest = Math.min(1, (Math.sqrt(3) * cos) / sin);
    const own = components(theta);
    across.nodes.forEach((fraction, point) => {
      const angles = TURNS.map(([c, s], i) => (i === 0 ? theta : Math.acos(c * cos + s * sin * widest * fraction) / 2));
      const values = angles.map((angle, i) => (i === 0 ? own : components(angle)));
      const scales = angles.map((angle) => sin / Math.sin(2 * angle));
      const weight = (2 / 3) * polar.weights[node] * widest * across.weights[point];
      const force = (of: (c: number, s: number) => number) =>
        weight * sum(TURNS.map(([c, s], i) => of(c, s) / Math.sin(angles[i])));
      const first = Math.sqrt(force((_, s) => s * s));
      const mixed = force((c, s) => -c * s) / first;
      const second = Math.sqrt(force((c) => c * c) - mixed ** 2);
      for (let spin = 0; spin < pairs; spin++, at += 2)
        for (let state = 0; state < count; state++) {
          let [zero, one] = [0, 0];
          for (let i = 0; i < 3; i++) {
            const [c, s] = TURNS[i];
            // The quartet's spin is the same for every pair. The singlet's sign is that of the recoupling M.
            const triplet = scales[i] * values[i][pairs * state] * (pairs === 1 ? 1 : spin === 0 ? c : s);
            const singlet = pairs === 1 ? 0 : scales[i] * values[i][2 * state + 1] * (spin === 0 ? s : -c);
            zero += c * triplet - s * singlet;
            one += s * triplet + c * singlet;
          }
          rows[state][at] = first * zero + mixed * one;
          rows[state][at + 1] = second * one;
        }
    });
  });
  return rows.map((row, i) => rows.slice(0, i + 1).map((other) => dot(row, other)));
}
