// Three nucleons in s waves at one hyperradius ρ, where the pair is x = ρ sin θ apart. On √(4/π) sin 2nθ,
// the Faddeev equation has the symmetric form h(4n² − ¼)/ρ² + √N V(x) √N, with Nₙ = 1 + 2pₙM.
import { EigenvalueDecomposition } from "ml-matrix";
import { gaussPanels, lagrangeAt, type Rule, unitRule } from "../../numerics/quadrature.js";
import { dot } from "../../numerics/vectors.js";
import { evenlySpaced, logSpaced } from "../../support/numbers.js";
import { edgesUpTo } from "./elements.js";
import type { Potential } from "./potential.js";
import { type Components, integrateRepulsion } from "./proton-pair.js";

/** An eigenvector of the spin and isospin recoupling M, on (triplet, singlet), with its eigenvalue. */
export interface Recoupling {
  readonly eigenvalue: number;
  readonly pairs: readonly number[];
}

export interface ThreeNucleons {
  /** ħ²/m */
  readonly kinetic: number;
  /** The triplet force, and the singlet where it acts. */
  readonly forces: readonly Potential[];
  readonly recouplings: readonly Recoupling[];
  /** e², where two of them are protons. */
  readonly charge?: number;
}

/** A function of θ in one eigenvector of M: its coefficients on the sines from n = `from` on. */
interface Primitive {
  readonly recoupling: number;
  readonly from: number;
  readonly sines: Float64Array;
}

/** The lowest eigenstates at one ρ. */
export interface AngularStates {
  readonly energies: readonly number[];
  readonly primitives: readonly Primitive[];
  /** Each state on the primitives. */
  readonly states: readonly Float64Array[];
  /** The Coulomb force between the states, as a lower triangle. */
  readonly repulsion?: readonly (readonly number[])[];
  /** The states' overlaps with √N times a Faddeev component in the triplet. */
  project(component: (theta: number) => number): number[];
}

const SPARE_SINES = 4;
const CUSPS = 6;
/** The sines end at this wavenumber in x, times the potential's radius. */
const CUTOFF = 50;

/** √Nₙ. The Pauli principle forbids the states where it is 0. */
function rootNorm(n: number, { eigenvalue }: Recoupling): number {
  const norm = 1 + (2 * eigenvalue * [0, 1, -1][n % 3]) / n;
  return Math.sqrt(Math.max(0, norm));
}

/**
 * The first sines one by one, and then √N x exp(−βx) for a ladder of β, less its share in those. A Faddeev
 * component is smooth but for the pair's short range, so these few stand in for thousands of sines.
 */
function primitivesOf(
  recouplings: readonly Recoupling[],
  rho: number,
  plain: number,
  radius: number,
  fineness: number,
) {
  const count = Math.ceil(3 * plain + (fineness * CUTOFF * rho) / (2 * radius));
  const softest = (1.4 * plain) / rho;
  const rates = logSpaced(softest, Math.max(4 * softest, 16 / radius), Math.round(CUSPS * fineness));
  return recouplings.flatMap((each, recoupling): Primitive[] => {
    const cusps: Float64Array[] = [];
    for (const rate of rates) {
      const sines = new Float64Array(count);
      for (let k = 0, n = plain + 1; k < count; k++, n++)
        sines[k] = (rootNorm(n, each) * n) / (4 * n * n + (rate * rho) ** 2) ** 2;
      for (const other of [...cusps, ...cusps]) {
        const overlap = dot(other, sines);
        for (let k = 0; k < count; k++) sines[k] -= overlap * other[k];
      }
      const norm = Math.sqrt(dot(sines, sines));
      cusps.push(sines.map((value) => value / norm));
    }
    const allowed = evenlySpaced(1, plain, plain)
      .map(Math.round)
      .filter((n) => rootNorm(n, each) > 0);
    return [
      ...allowed.map((from) => ({ recoupling, from, sines: Float64Array.of(1) })),
      ...cusps.map((sines) => ({ recoupling, from: plain + 1, sines })),
    ];
  });
}

/** √N times each primitive, at each angle. Its inverse gives the Faddeev components instead. */
function valuesAt(
  { nodes }: Rule,
  primitives: readonly Primitive[],
  recouplings: readonly Recoupling[],
  inverse = false,
) {
  const weighted = primitives.map(({ recoupling, from, sines }) =>
    sines.map((value, k) => {
      const root = rootNorm(from + k, recouplings[recoupling]);
      return inverse ? value / root : value * root;
    }),
  );
  const wave = new Float64Array(Math.max(...primitives.map(({ from, sines }) => from + sines.length)));
  const values = primitives.map(() => new Float64Array(nodes.length));
  nodes.forEach((theta, node) => {
    const twiceCosine = 2 * Math.cos(2 * theta);
    wave[1] = Math.sqrt(4 / Math.PI) * Math.sin(2 * theta);
    for (let n = 2; n < wave.length; n++) wave[n] = twiceCosine * wave[n - 1] - wave[n - 2];
    primitives.forEach(({ from }, p) => {
      values[p][node] = dot(weighted[p], wave, 0, from);
    });
  });
  return values;
}

/** Σ over n of the two primitives' coefficients, the second's given apart so that they may be weighted. */
function productOf(left: Primitive, right: Primitive, sines = right.sines): number {
  const from = Math.max(left.from, right.from);
  const length = Math.min(left.from + left.sines.length, right.from + sines.length) - from;
  return left.recoupling === right.recoupling && length > 0
    ? dot(left.sines, sines, from - left.from, from - right.from, length)
    : 0;
}

const PANEL_POINTS = 8;

/** The states' Faddeev components, interpolated on the panels. */
function interpolateComponents(
  { forces, recouplings }: ThreeNucleons,
  { primitives, states }: Pick<AngularStates, "primitives" | "states">,
  edges: readonly number[],
): Components {
  const rule = gaussPanels(edges, PANEL_POINTS);
  const values = valuesAt(rule, primitives, recouplings, true);
  const shares = states.flatMap((state) =>
    forces.map((_, pair) => state.map((each, p) => each * recouplings[primitives[p].recoupling].pairs[pair])),
  );
  const table = rule.nodes.map((_, node) => {
    const here = Float64Array.from(values, (each) => each[node]);
    return Float64Array.from(shares, (share) => dot(share, here));
  });
  const { nodes } = unitRule(PANEL_POINTS, false);
  return (theta) => {
    const panel = edges.findLastIndex((edge) => edge < theta);
    const x = (theta - edges[panel]) / (edges[panel + 1] - edges[panel]);
    const components = new Float64Array(shares.length);
    for (let i = 0; i < PANEL_POINTS; i++) {
      const [weight, known] = [lagrangeAt(nodes, i, x), table[panel * PANEL_POINTS + i]];
      for (let k = 0; k < components.length; k++) components[k] += weight * known[k];
    }
    return components;
  };
}

/** The lowest `perPair` states for each kind of pair. */
export function angularStatesAt(system: ThreeNucleons, rho: number, perPair: number, fineness: number): AngularStates {
  const { kinetic, forces, recouplings, charge } = system;
  const { radius } = forces[0];
  const plain = perPair + SPARE_SINES;
  const primitives = primitivesOf(recouplings, rho, plain, radius, fineness);
  const edges = edgesUpTo(Math.PI / 2, (theta) => Math.min(theta + (0.1 * radius) / rho, 3.5 / plain));
  const rule = gaussPanels(edges, PANEL_POINTS);
  const values = valuesAt(rule, primitives, recouplings);
  const potentials = forces.map((force) =>
    Float64Array.from(rule.nodes, (theta, node) => rule.weights[node] * force.at(rho * Math.sin(theta))[0]),
  );
  const matrix = primitives.map(() => primitives.map(() => 0));
  primitives.forEach((right, j) => {
    const turning = right.sines.map((value, k) => (value * kinetic * (4 * (right.from + k) ** 2 - 0.25)) / rho ** 2);
    const pushed = potentials.map((potential) => potential.map((value, node) => value * values[j][node]));
    primitives.slice(0, j + 1).forEach((left, i) => {
      const [from, to] = [left, right].map(({ recoupling }) => recouplings[recoupling].pairs);
      matrix[i][j] = matrix[j][i] = pushed.reduce(
        (total, each, pair) => total + from[pair] * to[pair] * dot(values[i], each),
        productOf(left, right, turning),
      );
    });
  });
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const energies = realEigenvalues.slice(0, perPair * forces.length);
  const states = energies.map((_, k) => Float64Array.from(eigenvectorMatrix.getColumn(k)));
  return {
    energies,
    primitives,
    states,
    repulsion: charge
      ? integrateRepulsion(interpolateComponents(system, { primitives, states }, edges), forces.length, edges).map(
          (row) => row.map((each) => (charge * each) / rho),
        )
      : undefined,
    project(component) {
      const sampled = Float64Array.from(rule.nodes, (theta, node) => rule.weights[node] * component(theta));
      const overlaps = Float64Array.from(
        primitives,
        ({ recoupling }, p) => recouplings[recoupling].pairs[0] * dot(values[p], sampled),
      );
      return states.map((state) => dot(state, overlaps));
    },
  };
}

/** ⟨left state|right state⟩, for states at two hyperradii. */
export function overlapsOf(left: AngularStates, right: AngularStates): number[][] {
  const products = left.primitives.map((one) => Float64Array.from(right.primitives, (other) => productOf(one, other)));
  const halves = right.states.map((state) => Float64Array.from(products, (row) => dot(row, state)));
  return left.states.map((state) => halves.map((half) => dot(state, half)));
}
