// What a known error of the moments does to the lines, from a second fit of the same shots without that error.

import type { Moments } from "../../numerics/moments.js";
import { leastBy } from "../../support/numbers.js";
import { merged } from "./clusters.js";
import { searchComponents } from "./search.js";
import { type Component, rowsOf, type Signal, signalOf, wrapped } from "./signal.js";

export function correctedBy(
  error: Moments,
  values: Float64Array,
  signal: Signal,
  start: readonly Component[],
): readonly Component[] {
  const errors = rowsOf(error, signal.moments);
  const corrected = values.map((value, row) => value - errors[row]);
  return searchComponents(signalOf(corrected, signal.precision), start).components;
}

/** The nearest of the corrected components that is not far weaker. */
function counterpartOf({ angle, weight }: Component, corrected: readonly Component[]): Component {
  const peers = corrected.filter((each) => each.weight > weight / 4);
  return peers.length > 0 ? leastBy(peers, (each) => Math.abs(wrapped(angle - each.angle))) : { angle, weight: 0 };
}

export function shiftOf(component: Component, corrected: readonly Component[]): Component {
  // A cluster is compared with all that the second fit has in its place.
  const parts = corrected.filter(
    ({ angle }) => Math.abs(wrapped(angle - component.angle)) < 4 * (component.width ?? 0),
  );
  const { angle, weight } = counterpartOf(component, parts.length > 1 ? merged([parts]) : corrected);
  return { angle: wrapped(component.angle - angle), weight: component.weight - weight };
}

/** A product formula can split a degenerate level. Its parts within `reach` become one component again. */
export function rejoined(
  components: readonly Component[],
  corrected: readonly Component[],
  reach: number,
): Component[] {
  const groups = new Map<Component, Component[]>();
  for (const component of components) {
    const counterpart = counterpartOf(component, corrected);
    const key = Math.abs(wrapped(component.angle - counterpart.angle)) < reach ? counterpart : component;
    groups.set(key, [...(groups.get(key) ?? []), component]);
  }
  return merged([...groups.values()]);
}
