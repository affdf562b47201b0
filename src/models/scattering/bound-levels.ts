// The levels below every threshold. A shallow one reaches far out, and is smaller than an eigensolver's rounding.
import { largest } from "../../support/numbers.js";
import type { Warning } from "../../warnings/warning.js";
import { lowestThreshold } from "./channels.js";
import type { BoundLevels, Box } from "./collision.js";
import { Elements } from "./elements.js";
import { edgesFor, ORDER } from "./mesh.js";
import { matrixOf, type TwoBody } from "./radial-matrix.js";

/** In radii of the potential, the wall for shallow levels. */
const FARTHEST = 1e7;
/** The wall does not move a level whose tail has fallen by exp(−this) there. */
const DECAYED = 10;
/** A level is in doubt if another basis moves it by more than this fraction of its binding energy. */
const DOUBTFUL = 1e-4;
/** An attractive Coulomb force binds levels without end. They are listed to this principal quantum number. */
const LAST_SHELL = 4.5;
/** kL of a box's lowest wave is π, and π/2 where a state lies at the threshold. Below this, one is near it. */
export const MARGINAL_PHASE = 0.6 * Math.PI;

/** A box for bound states, wide enough for one a thousand times the potential's size. */
export const boundBox = (system: TwoBody): Box => ({
  length: 1e4 * system.potential.radius,
  energy: lowestThreshold(system),
  fineness: 1.8,
});

function extendOutwards(system: TwoBody, inner: readonly number[]) {
  const edges = [...inner];
  const wall = FARTHEST * system.potential.radius;
  for (let r = edges[edges.length - 1]; r < wall; edges.push(r)) r = Math.min(2 * r, wall);
  return matrixOf(system, new Elements(edges, ORDER));
}

export function findBoundLevels(given: TwoBody): BoundLevels {
  // Counted from the threshold, a small binding energy keeps its digits.
  const floor = lowestThreshold(given);
  const system = {
    ...given,
    channels: given.channels.map(({ l, threshold }) => ({ l, threshold: threshold - floor })),
  };
  const box = boundBox(system);
  const edges = edgesFor(system, box);
  const { values } = matrixOf(system, new Elements(edges, ORDER)).spectrum([]);
  const energyAt = (phase: number, length = FARTHEST * system.potential.radius) =>
    system.kinetic * (phase / length) ** 2;
  const rounding = 4 * Number.EPSILON * largest(values.map(Math.abs));
  const rydberg = Math.min(0, system.coulomb?.strength ?? 0) ** 2 / (4 * system.kinetic);
  const least = Math.max(energyAt(DECAYED), rydberg / LAST_SHELL ** 2);
  const shallow = Math.max(1e7 * rounding, energyAt(DECAYED, box.length));

  const wide = extendOutwards(system, edges);
  const bindings = Array.from({ length: wide.countBelow(-least) }, (_, k) => {
    if (values[k] < -shallow) return -values[k];
    let [low, high] = [least, 2 * shallow];
    while (high > low * (1 + 1e-11)) {
      const middle = Math.sqrt(low * high);
      if (wide.countBelow(-middle) > k) low = middle;
      else high = middle;
    }
    return low;
  });

  const other = extendOutwards(system, edgesFor(system, { ...box, fineness: 1.4 }));
  const doubts = bindings
    .filter((each, k) => other.countBelow(-each * (1 + DOUBTFUL)) > k || other.countBelow(-each * (1 - DOUBTFUL)) <= k)
    .map((binding): Warning => ({ code: "level-unsettled", binding, share: DOUBTFUL }));
  if (rydberg > 0) doubts.push({ code: "coulomb-levels-cut", binding: least });
  const isMarginal =
    rydberg === 0 && [wide, other].some((matrix) => matrix.countBelow(energyAt(MARGINAL_PHASE)) > bindings.length);
  return { levels: bindings.map((binding) => floor - binding), doubts, marginal: isMarginal ? least : undefined };
}
