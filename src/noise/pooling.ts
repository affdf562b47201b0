// The random instances of a circuit count as one circuit with all their shots.

import { largest, sum } from "../support/numbers.js";
import type { Warn } from "../warnings/warning.js";
import type { Reading } from "./estimate.js";

export interface Counted {
  readonly reading: Reading;
  readonly shots: number;
  /** Under error cancellation, that of its instance. */
  readonly sign?: number;
  /** Where every qubit counts: the bit strings, with qubit 0 on the right, and how often each came. */
  readonly outcomes?: readonly (readonly [string, number])[];
}

function pooled(instances: readonly Counted[]): Counted {
  const shots = sum(instances.map((each) => each.shots));
  const mean = (outcome: 0 | 1) => sum(instances.map((each) => each.reading[outcome] * (each.shots / shots)));
  return { reading: [mean(0), mean(1)], shots };
}

const signalOf = ({ reading: [zero, one] }: Counted) => zero - one;

/**
 * Signed instances differ by design, so they count for as many shots as their scatter shows. One more instance at the greatest
 * distance stands for the rare ones that were not drawn. They never count for less than one shot each.
 */
function poolSigned(instances: readonly Counted[]): Counted {
  const signed = instances.map(
    ({ reading: [zero, one], shots, sign }): Counted => ({ reading: sign === -1 ? [one, zero] : [zero, one], shots }),
  );
  const all = pooled(signed);
  const squares = signed.map(({ shots }) => (shots / all.shots) ** 2);
  const variance =
    sum(signed.map((each, k) => squares[k] * (signalOf(each) - signalOf(all)) ** 2)) + 4 * largest(squares);
  return { ...all, shots: Math.min(all.shots, 1 / Math.min(variance, sum(squares))) };
}

/**
 * The band takes shots as independent, which those of one instance are not. This warns where a χ² test over all
 * circuits finds more scatter between instances than the shots explain, by five standard deviations.
 */
function warnOfScatter(circuits: readonly (readonly Counted[])[], warn: Warn): void {
  let [chiSquared, freedom] = [0, 0];
  for (const instances of circuits) {
    const all = pooled(instances);
    const variance = sum(all.reading) - signalOf(all) ** 2;
    if (!(variance > 1e-12)) continue;
    chiSquared += sum(instances.map((each) => each.shots * (signalOf(each) - signalOf(all)) ** 2)) / variance;
    freedom += instances.length - 1;
  }
  // Wilson and Hilferty: the cube root of χ² per degree of freedom is nearly normal.
  const spread = 2 / (9 * freedom);
  if (freedom > 0 && Math.cbrt(chiSquared / freedom) > 1 - spread + 5 * Math.sqrt(spread))
    warn({ code: "instances-scatter", chiSquared, freedom });
}

/** For each entry, the counts of all that have its key together. */
export function poolInstances(keys: readonly string[], counted: readonly Counted[], warn: Warn): Counted[] {
  const instances = new Map<string, Counted[]>(keys.map((key) => [key, []]));
  for (const [k, key] of keys.entries()) instances.get(key)?.push(counted[k]);
  const isSigned = counted.some(({ sign }) => sign);
  if (!isSigned) warnOfScatter([...instances.values()], warn);
  const pools = new Map([...instances].map(([key, all]) => [key, isSigned ? poolSigned(all) : pooled(all)]));
  return keys.map((key) => pools.get(key) as Counted);
}
