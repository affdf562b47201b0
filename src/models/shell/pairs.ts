import { clebschGordan, listProjections } from "./angular.js";
import type { Mode } from "./interaction.js";

export interface Pair {
  readonly p: number;
  readonly q: number;
  readonly amplitude: number;
}

/** P†(ab; JM) = (1 + δab)^(−1/2) Σ ⟨ja ma jb mb|JM⟩ c†p c†q, for doubled J and M. */
function coupledPair(a: readonly Mode[], b: readonly Mode[], j: number, m: number): Pair[] {
  return a.flatMap((p) =>
    b.flatMap((q) => {
      // Within one orbit, the two orders of a pair give equal terms.
      if (p.twiceM + q.twiceM !== m || (a === b && p.index >= q.index)) return [];
      const amplitude = clebschGordan(p.twiceJ, p.twiceM, q.twiceJ, q.twiceM, j) * (a === b ? Math.SQRT2 : 1);
      return amplitude === 0 ? [] : [{ p: p.index, q: q.index, amplitude }];
    }),
  );
}

/** From the modes of each orbit, the normalised states of a pair of orbits with this J, from M = −J up. */
export function couplePairs(byOrbit: readonly (readonly Mode[])[]): (a: number, b: number, j: number) => Pair[][] {
  const pairs = new Map<string, Pair[][]>();
  return (a, b, j) => {
    const known =
      pairs.get(`${a} ${b} ${j}`) ?? listProjections(2 * j).map((m) => coupledPair(byOrbit[a], byOrbit[b], 2 * j, m));
    pairs.set(`${a} ${b} ${j}`, known);
    return known;
  };
}
