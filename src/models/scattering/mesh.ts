// Where the finite elements of the radial equations begin and end, and the potential on them.

import { gaussPanels, lagrangeAt, unitRule } from "../../numerics/quadrature.js";
import { InputError } from "../../support/errors.js";
import { evenlySpaced, formatNumber, largest, leastBy, sum } from "../../support/numbers.js";
import type { Asymptotics } from "./channels.js";
import { coulombPotential } from "./charges.js";
import { type Box, checkSize } from "./collision.js";
import { type Elements, edgesUpTo } from "./elements.js";
import { normOf, type Potential } from "./potential.js";

export const ORDER = 10;
/** The phase of the wave across an element, at the usual fineness. */
const PHASE = 8;
/** For one channel. The time grows as the channels times the square of the states. */
const MOST_STATES = 8000;
/** Narrower elements, as a fraction of the potential's radius, would raise ‖H‖ until rounding shows. */
const NARROWEST = 3e-3;

/** Such an element may hold a jump of the potential. */
export const isRough = ({ radius }: Potential, from: number, to: number): boolean =>
  from > 0 && to - from < NARROWEST * radius;

/** How far Lobatto's ∫V dr is from the same on halves. Near the origin u² vanishes as r², and takes V's part with it. */
function misfitOf(potential: Potential, from: number, to: number): number {
  const { nodes, weights } = unitRule(ORDER + 1, true);
  const half = (to - from) / 2;
  const difference = new Float64Array(potential.size ** 2);
  for (const [start, width, sign] of [
    [from, 2 * half, -1],
    [from, half, 1],
    [from + half, half, 1],
  ])
    for (let i = start === 0 ? 1 : 0; i <= ORDER; i++) {
      const r = start + width * nodes[i];
      const weight = sign * width * weights[i] * Math.tanh(r / potential.radius) ** 2;
      for (const [k, value] of potential.at(r).entries()) difference[k] += weight * value;
    }
  return normOf(difference, potential.size);
}

/** Closes in on the largest value in the interval, which at a pole never stops growing. */
function checkBounded(potential: Potential, from: number, to: number): void {
  const sizeAt = (r: number) => normOf(potential.at(r), potential.size);
  let [peak, reach] = [(from + to) / 2, (to - from) / 2];
  const sizes = [0, 1, 2, 3, 4, 5].map(() => {
    peak = leastBy(evenlySpaced(Math.max(from, peak - reach), Math.min(to, peak + reach), 41), (r) => -sizeAt(r));
    reach /= 20;
    return sizeAt(peak);
  });
  if (largest(sizes) > 100 * sizes[1])
    throw new InputError(`the potential is not finite near r = ${formatNumber(peak)}`);
}

/**
 * Edges that follow the local wavelength at the box's energy, and close in on any place where V changes too
 * quickly for them. With no energy above a threshold they grow outwards.
 */
export function edgesFor(system: Asymptotics & { readonly potential: Potential }, { length, energy, fineness }: Box) {
  const { kinetic, channels, potential, coulomb } = system;
  const { size, radius, features } = potential;
  const thresholds = channels.map(({ threshold }) => threshold);
  const excess = Math.max(0, energy - Math.min(...thresholds));
  const depth = Math.max(0, Math.max(...thresholds) - energy);
  const wavenumber = Math.sqrt(excess / kinetic);
  const end = potential.reach(1e-7 * kinetic * Math.max(wavenumber, 1 / radius));
  const allowedMisfit = (1e-6 * kinetic * Math.max(wavenumber, 0.1 / radius)) / fineness ** 4;
  // Bound levels are not followed past some tens of Bohr radii.
  const charge = (r: number) =>
    coulomb && (excess > 0 || r * Math.abs(coulomb.strength) < 120 * kinetic)
      ? Math.abs(coulombPotential(system, r))
      : 0;
  // The potential's curvature jumps at the sphere, so an edge goes there.
  const sphere = coulomb && coulomb.radius > NARROWEST * radius ? coulomb.radius * (1 - 1e-12) : 0;
  const fits = (from: number, to: number) => {
    const rough = isRough(potential, from, to);
    const overlapping = (end: number) => features.filter(({ at, width }) => at + width > from && at - width < end);
    // A known feature has been checked more closely, and its peak would pass for a pole here.
    if (rough && overlapping(from + NARROWEST * radius).length === 0)
      checkBounded(potential, from, from + NARROWEST * radius);
    if (!rough && overlapping(to).some(({ width }) => to - from > 4 * width)) return false;
    const { nodes, weights } = gaussPanels([from, to], 6);
    const local = nodes.map((r) => Math.sqrt((excess + depth + charge(r) + normOf(potential.at(r), size)) / kinetic));
    if (sum(local.map((k, i) => k * weights[i])) > PHASE / fineness) return false;
    return rough || misfitOf(potential, from, to) < allowedMisfit;
  };
  let [count, width] = [0, Number.POSITIVE_INFINITY];
  return edgesUpTo(length, (r) => {
    checkSize(++count * ORDER * size, Math.round(MOST_STATES / Math.sqrt(size)));
    const local = Math.sqrt((excess + charge(r + radius)) / kinetic);
    width = Math.min(4 * width, Math.min(r + radius, PHASE / local) / fineness);
    if (coulomb && r < sphere) width = r + width >= sphere ? coulomb.radius - r : Math.min(width, (sphere - r) / 2);
    while (r < end && !fits(r, r + width)) width *= 0.7;
    return width;
  });
}

const SAMPLES = 1000;

/** V at each node. In a rough element it is averaged under the node's polynomial, so that a jump may fall anywhere. */
export function potentialOn({ edges, order, nodes, weights }: Elements, potential: Potential): Float64Array[] {
  const unit = unitRule(order + 1, true);
  const atNodes = nodes.map((r) => potential.at(r));
  const values = atNodes.map((each) => each.slice());
  edges.slice(1).forEach((to, element) => {
    const from = edges[element];
    if (!isRough(potential, from, to)) return;
    const cuts = potential.cuts.filter((r) => r > from && r < to).map((r) => (r - from) / (to - from));
    const fine = gaussPanels(
      [...evenlySpaced(0, 1, SAMPLES + 1), ...cuts].sort((a, b) => a - b),
      cuts.length > 0 ? 6 : 2,
    );
    const sampled = fine.nodes.map((x) => potential.at(from + (to - from) * x));
    for (let i = 0, node = element * order - 1; i <= order && node < nodes.length; i++, node++) {
      const shares = fine.nodes.map((x, k) => fine.weights[k] * lagrangeAt(unit.nodes, i, x));
      values[node] = values[node].map((value, entry) => {
        const averaged = sum(shares.map((share, k) => share * sampled[k][entry]));
        return value + ((to - from) * (averaged - unit.weights[i] * atNodes[node][entry])) / weights[node];
      });
    }
  });
  return values;
}
