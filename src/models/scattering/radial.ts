// The S-matrix by direct integration of the coupled radial equations. It uses no packet, wall or moment.
import { Complex } from "complex.js";
import { Matrix, solve } from "ml-matrix";
import { coulombHankel, whittakerSlope } from "../../numerics/coulomb.js";
import { orthonormalize } from "../../numerics/vectors.js";
import { evenlySpaced } from "../../support/numbers.js";
import { openAt, wavenumberOf } from "./channels.js";
import { sommerfeldParameter } from "./charges.js";
import { edgesFor, isRough } from "./mesh.js";
import { effectivePotential, type TwoBody } from "./radial-matrix.js";

const STEPS_IN_ELEMENT = 120;
const STEPS_IN_CUT = 8;
/** Near the origin, a step is this fraction of r, over l + 1. */
const GROWTH = 0.1;

/** The regular solutions at the last radius, each as (u, u′), by Runge–Kutta–Nyström steps. */
function regularSolutions(system: TwoBody, radii: readonly number[], local: readonly Float64Array[], energy: number) {
  const size = system.channels.length;
  const columns = system.channels.map((_, a) => new Float64Array(2 * size).fill(1, size + a, size + a + 1));
  const [trial, first, second, third] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const curvature = (matrix: Float64Array, u: Float64Array, into: Float64Array) => {
    for (let a = 0; a < size; a++) {
      let value = -energy * u[a];
      for (let b = 0; b < size; b++) value += matrix[a * size + b] * u[b];
      into[a] = value / system.kinetic;
    }
  };
  for (let k = 0; k + 1 < radii.length; k++) {
    const step = radii[k + 1] - radii[k];
    for (const y of columns) {
      curvature(local[2 * k], y, first);
      for (let a = 0; a < size; a++) trial[a] = y[a] + (step / 2) * (y[size + a] + (step / 4) * first[a]);
      curvature(local[2 * k + 1], trial, second);
      for (let a = 0; a < size; a++) trial[a] = y[a] + step * (y[size + a] + (step / 2) * second[a]);
      curvature(local[2 * k + 2], trial, third);
      for (let a = 0; a < size; a++) {
        y[a] += step * (y[size + a] + (step / 6) * (first[a] + 2 * second[a]));
        y[size + a] += (step / 6) * (first[a] + 4 * second[a] + third[a]);
      }
    }
    // A closed channel or a barrier would soon make the columns parallel.
    if (k % 8 === 0) orthonormalize(columns);
  }
  return columns;
}

/** S over the open channels, from u_b → (Ĥ⁻δ_ba − S_ba Ĥ⁺)/√k_b and decay in the closed ones. */
function matched(system: TwoBody, columns: readonly Float64Array[], r: number, energy: number): Complex[][] {
  const size = system.channels.length;
  const open = openAt(system, energy);
  // Wronskians with the free waves give each solution's incoming amplitude; the outgoing one is its conjugate.
  const incoming = system.channels.map(({ l }, a) => {
    const [k, eta] = [wavenumberOf(system, a, energy), sommerfeldParameter(system, a, energy)];
    if (!open.includes(a))
      return columns.map((y) => new Complex(y[size + a] - k * whittakerSlope(l, eta, k * r) * y[a], 0).div(k + 1 / r));
    const { value, slope } = coulombHankel(l, eta, k * r);
    return columns.map((y) =>
      slope
        .mul(k * y[a])
        .sub(value.mul(y[size + a]))
        .div(Math.sqrt(k)),
    );
  });
  const real = new Matrix([
    ...incoming.map((row) => [...row.map(({ re }) => re), ...row.map(({ im }) => -im)]),
    ...incoming.map((row) => [...row.map(({ im }) => im), ...row.map(({ re }) => re)]),
  ]);
  const inverse = solve(real, Matrix.eye(2 * size, size));
  return open.map((b) =>
    open.map((a) =>
      incoming[b].reduce(
        (total, each, j) => total.add(each.conjugate().mul(inverse.get(j, a), inverse.get(size + j, a))),
        Complex.ZERO,
      ),
    ),
  );
}

/** Gives S over the open channels at any energy between the two. */
export function radialIntegrator(system: TwoBody, [lowest, highest]: readonly [number, number]) {
  const { kinetic, channels, potential } = system;
  const slowest = Math.min(...openAt(system, lowest).map((a) => wavenumberOf(system, a, lowest)));
  const end = Math.max(potential.reach(1e-7 * kinetic * slowest), potential.radius, system.coulomb?.radius ?? 0);
  const growth = GROWTH / (1 + Math.max(...channels.map(({ l }) => l)));
  const edges = edgesFor(system, { length: end, energy: highest, fineness: 1 });
  const radii = [1e-8 * edges[1]];
  edges.slice(1).forEach((edge, element) => {
    const step = (edge - edges[element]) / (STEPS_IN_ELEMENT * (isRough(potential, edges[element], edge) ? 10 : 1));
    for (let r = radii[radii.length - 1]; r < edge; radii.push(r)) r = Math.min(edge, r + Math.min(step, growth * r));
  });
  // Each stretch between two cuts takes several steps, however narrow the feature that they close in on.
  const cuts = potential.cuts.filter((r) => r > radii[0] && r < end);
  for (let k = 1; k < cuts.length; k++) radii.push(...evenlySpaced(cuts[k - 1], cuts[k], STEPS_IN_CUT + 1));
  radii.sort((a, b) => a - b);
  const local = radii
    .flatMap((r, k) => (k === 0 ? [r] : [(radii[k - 1] + r) / 2, r]))
    .map((r) => effectivePotential(system, r));
  return (energy: number): Complex[][] => matched(system, regularSolutions(system, radii, local, energy), end, energy);
}
