// Orthonormal Jacobi coordinates x, in which T = −(ħ²/2m)∇² and Σ(rᵢ − R)² = x². There are always three, and those
// that fewer nucleons leave unused are zero in every vector.

export interface Coordinates {
  readonly nucleons: number;
  readonly pairs: readonly (readonly [number, number])[];
  /** Each sends nucleon i to `to[i]`, and pair k to `pairs[k]`. The identity is first. */
  readonly permutations: readonly { readonly to: number[]; readonly pairs: number[]; readonly sign: number }[];
  /** x_k = Σ jacobi[k][i] rᵢ. */
  readonly jacobi: readonly (readonly number[])[];
  /** rᵢ − rⱼ in terms of x, three numbers for each pair. */
  readonly separations: Float64Array;
}

export const range = (length: number): number[] => Array.from({ length }, (_, k) => k);

const listOrders = (items: readonly number[]): number[][] =>
  items.length === 0
    ? [[]]
    : items.flatMap((first) => listOrders(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));

export function makeCoordinates(nucleons: number): Coordinates {
  const all = range(nucleons);
  const pairs = all.flatMap((i) => all.slice(i + 1).map((j) => [i, j] as const));
  const jacobi = [1, 2, 3].map((k) =>
    all.map((i) => (k >= nucleons || i > k ? 0 : (i < k ? 1 : -k) / Math.sqrt(k * (k + 1)))),
  );
  const permutations = listOrders(all).map((to) => ({
    to,
    pairs: pairs.map(([i, j]) => pairs.findIndex((pair) => pair.includes(to[i]) && pair.includes(to[j]))),
    sign: (-1) ** pairs.filter(([i, j]) => to[i] > to[j]).length,
  }));
  const separations = Float64Array.from(pairs.flatMap(([i, j]) => jacobi.map((row) => row[i] - row[j])));
  return { nucleons, pairs, permutations, jacobi, separations };
}
