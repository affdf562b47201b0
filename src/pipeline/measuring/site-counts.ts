// The counts of two-point circuits, as one reading for each site.

import type { Role } from "../../noise/families.js";
import { type Counted, poolInstances } from "../../noise/pooling.js";
import { averageCounts, readSites, type SiteEstimator } from "../../noise/site-readings.js";
import type { BasisStates } from "../../results/types.js";
import { cached, remembered } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";

/**
 * Every basis state counts equally, whatever its shots. If they are all there, only the shots scatter. If they were
 * drawn, each is one sample, since its shots share its distance from the mean.
 */
function poolBasisStates(instances: readonly Counted[], basisStates: BasisStates): Counted {
  const { length } = instances;
  const mean = (outcome: 0 | 1) => sum(instances.map(({ reading }) => reading[outcome])) / length;
  const shots = basisStates === "all" ? length ** 2 / sum(instances.map((each) => 1 / each.shots)) : length;
  return { reading: [mean(0), mean(1)], shots };
}

/** For each site and entry, the counts of all entries that have its key together. */
export function poolSites(
  keys: readonly string[],
  counted: readonly (Counted & { readonly role: Role })[],
  { sites, basisStates }: { sites: SiteEstimator; basisStates?: BasisStates },
  warn: Warn,
): Counted[][] {
  const readings = counted.map(({ role, outcomes = [] }) => readSites(sites, role, averageCounts(sites, outcomes)));
  const instances = new Map<string, number[]>();
  for (const [k, key] of keys.entries()) cached(instances, key, () => []).push(k);
  return sites.reads.map((_, j) => {
    const own = counted.map(({ shots, sign }, k) => ({ reading: readings[k][j], shots, sign }));
    // The sites share their shots, so one of them tests the scatter between twirled instances for all.
    if (!basisStates || own[0].sign) return poolInstances(keys, own, j === sites.reads.length >> 1 ? warn : () => {});
    const pool = remembered((key: string) =>
      poolBasisStates(
        (instances.get(key) ?? []).map((k) => own[k]),
        basisStates,
      ),
    );
    return keys.map((key) => pool(key));
  });
}
