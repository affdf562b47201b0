// How many components, and where. With positive weights χ² is convex in the spectrum, so adding a component
// wherever the residual asks for one, and letting its neighbours slide, leads towards the global minimum.

import { choleskySolver, gramMatrix, projectOnto } from "../../numerics/normal-equations.js";
import { dot, unitVector } from "../../numerics/vectors.js";
import { leastBy } from "../../support/numbers.js";
import { weighted } from "../functional.js";
import { peaksOf } from "./periodogram.js";
import { type Effort, type Fit, jacobianOf, refined } from "./refine.js";
import { type Component, type Signal, waveOf, withComponents, wrapped } from "./signal.js";

const MOST_EFFORT = 1e9;
const MOST_ROUNDS = 40;
/** Added to the price of a component that overlaps another, so that a fluctuation seldom splits a true line. */
const SPLIT_PRICE = 6;
/** In blurs: where a partner is tried beside a component. */
const PARTNER_OFFSETS = [-1.2, -0.5, -0.1, 0.1, 0.5, 1.2];

interface Search {
  readonly signal: Signal;
  readonly effort: Effort;
  /** The χ² that a component must gain: Schwarz's criterion for two parameters and 2N numbers. */
  readonly price: number;
  /** How many components move at once. */
  readonly reach: number;
}

const distance = (a: number, b: number) => Math.abs(wrapped(a - b));
const anglesOf = (components: readonly Component[]) => components.map(({ angle }) => angle);

const nearest = ({ reach }: Search, { components }: Fit, angle: number) =>
  components.toSorted((a, b) => distance(a.angle, angle) - distance(b.angle, angle)).slice(0, reach);

/** The fit with `old` replaced by components that start at `angles`, and all others held. */
function replaced(
  { signal: { precision }, effort }: Search,
  fit: Fit,
  old: readonly Component[],
  angles: number[],
): Fit {
  const local = refined(withComponents(fit.residual, precision, old, 1), precision, angles, effort);
  return { ...local, components: [...fit.components.filter((each) => !old.includes(each)), ...local.components] };
}

/** χ² with the price of the components. */
function costOf({ price, signal }: Search, { components, chiSquared }: Fit): number {
  const angles = anglesOf(components).sort((a, b) => a - b);
  const overlapping = angles.filter((angle, k) => k > 0 && angle - angles[k - 1] < 1.5 * signal.blur);
  return chiSquared + price * angles.length + SPLIT_PRICE * overlapping.length;
}

const better = (search: Search, fit: Fit, trial: Fit) => (costOf(search, trial) < costOf(search, fit) ? trial : fit);

function linearised({ signal: { precision }, effort }: Search, near: readonly Component[]) {
  const columns = jacobianOf(precision, near);
  effort.spent += 2 * precision.length * near.length * (near.length + 16);
  return { columns, solve: choleskySolver(gramMatrix(columns)) };
}

/** Tries one more component, at that of the angles which gains most to first order. */
function grown(search: Search, fit: Fit, centre: number, angles: readonly number[]): Fit {
  const near = nearest(search, fit, centre);
  const { columns, solve } = linearised(search, near);
  const drift = solve(projectOnto(columns, fit.residual));
  const scored = angles.map((angle) => {
    const wave = waveOf(search.signal.precision, angle);
    const [overlaps, norm] = [projectOnto(columns, wave), dot(wave, wave)];
    const free = Math.max(1e-14 * norm, norm - weighted(overlaps, solve(overlaps)));
    return { angle, score: (dot(wave, fit.residual) - weighted(overlaps, drift)) / Math.sqrt(free) };
  });
  const { angle, score } = leastBy(scored, (each) => -each.score);
  if (!(score > Math.sqrt(0.6 * search.price))) return fit;
  return better(search, fit, replaced(search, fit, near, [...anglesOf(near), angle]));
}

/** Tries to do without the component at this angle, if its weight is in doubt. */
function pruned(search: Search, fit: Fit, angle: number): Fit {
  const near = nearest(search, fit, angle);
  if (near.length === 0) return fit;
  const [variance] = linearised(search, near).solve(unitVector(2 * near.length, 0));
  if (near[0].weight ** 2 > (search.price + SPLIT_PRICE) * variance) return fit;
  return better(search, fit, replaced(search, fit, near, anglesOf(near.slice(1))));
}

/** Lets every component move, in overlapping groups. */
function polished(search: Search, start: Fit): Fit {
  const angles = anglesOf(start.components).sort((a, b) => a - b);
  const stride = angles.length <= search.reach ? search.reach : search.reach >> 1;
  return angles
    .filter((_, k) => k % stride === 0)
    .reduce((fit, angle) => {
      const near = nearest(search, fit, angle);
      const next = replaced(search, fit, near, anglesOf(near));
      return next.chiSquared < fit.chiSquared ? next : fit;
    }, start);
}

/** The positive components that the signal pays for, as far as a fixed effort finds them. The strongest are found first. */
export function searchComponents(signal: Signal, start: readonly Component[] = []): Fit {
  const { moments, rows, precision, blur } = signal;
  const price = 2 * Math.log(2 * Math.max(moments, 20));
  const search = {
    signal,
    price,
    effort: { spent: 0 },
    reach: Math.max(6, Math.floor(Math.sqrt(4e4 / (moments + 50)))),
  };
  // The errors take time as N times the square of this.
  const most = Math.min(moments, Math.max(20, Math.sqrt(6e7 / moments)));
  const residual = withComponents(rows, precision, start, -1);
  let fit = polished(search, { components: start, residual, chiSquared: dot(residual, residual) });
  const canGrow = () => fit.components.length < most && search.effort.spent < MOST_EFFORT;

  for (let round = 0; round < MOST_ROUNDS && canGrow(); round++) {
    const before = costOf(search, fit);
    const peaks = peaksOf(fit.residual, precision);
    // Lower peaks may be side lobes of the highest, and wait for the next round.
    const least = Math.max(Math.sqrt(0.6 * price), (peaks[0]?.score ?? 0) / 3);
    for (const { angle, score } of peaks) if (score >= least && canGrow()) fit = grown(search, fit, angle, [angle]);
    if (before - costOf(search, fit) < Math.max(price, 0.3 * (before - rows.length))) {
      for (const angle of anglesOf(fit.components)) {
        const partners = PARTNER_OFFSETS.map((offset) => angle + offset * blur);
        if (canGrow()) fit = grown(search, fit, angle, partners);
      }
    }
    fit = polished(search, fit);
    if (before - costOf(search, fit) < 1) break;
  }
  for (const { angle } of fit.components.toSorted((a, b) => a.weight - b.weight))
    if (search.effort.spent < 1.5 * MOST_EFFORT) fit = pruned(search, fit, angle);
  fit = polished(search, fit);
  return { ...fit, components: fit.components.toSorted((a, b) => a.angle - b.angle) };
}
