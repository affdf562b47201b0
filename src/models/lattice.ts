import { checkLimit, LIMITS } from "../support/limits.js";

/** Sites are numbered with the first axis running fastest. */
export function sitesOf(shape: readonly number[], modesPerSite = 1): number[][] {
  const count = shape.reduce((product, length) => product * length, 1);
  checkLimit("qubits", count * modesPerSite, LIMITS.qubits);
  return Array.from({ length: count }, (_, site) =>
    shape.map((length, axis) => Math.floor(site / strideOf(shape, axis)) % length),
  );
}

const strideOf = (shape: readonly number[], axis: number) =>
  shape.slice(0, axis).reduce((product, length) => product * length, 1);

/** Each site with its next neighbour along each axis, going round the edge. `wraps` marks the links that do. */
export function linksOf(shape: readonly number[]): { from: number; to: number; length: number; wraps: boolean }[] {
  return sitesOf(shape).flatMap((position, from) =>
    shape.map((length, axis) => {
      const wraps = position[axis] === length - 1;
      return { from, to: from + (wraps ? 1 - length : 1) * strideOf(shape, axis), length, wraps };
    }),
  );
}

/** Each pair of neighbours once, so an axis of length 2 has one bond whether periodic or not. */
export const bondsOf = (shape: readonly number[], periodic: boolean): [number, number][] =>
  linksOf(shape)
    .filter(({ wraps, length }) => !wraps || (periodic && length > 2))
    .map(({ from, to }) => [from, to]);
