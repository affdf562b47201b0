// Where a coupling acts: on each site, between neighbours, at an offset, or on listed sites.

import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { largest, leastBy } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import { listSites } from "../lattice.js";
import {
  addVectors,
  countSites,
  findSite,
  type Geometry,
  listPositions,
  locate,
  measureLength,
  type Vector,
} from "./geometry.js";

/** The sites i, j, … of one copy of a term. */
export interface Bond {
  readonly sites: readonly number[];
  /** Cartesian, as seen from the first site, so they may lie beyond a periodic edge. */
  readonly positions: readonly Vector[];
}

/** A bond that every cell has: for each of its sites, the place in the basis and the cell's offset. */
type Pattern = readonly { readonly site: number; readonly offset: Vector }[];

/** By cell, and within a cell by pattern. Those that cross an open edge are left out. */
function repeatPatterns(geometry: Geometry, patterns: readonly Pattern[]): Bond[] {
  const cells = listSites(geometry.shape);
  checkLimit("bonds", cells.length * patterns.length, LIMITS.terms / 10);
  return cells.flatMap((cell) =>
    patterns.flatMap((pattern) => {
      const ends = pattern.map(({ site, offset }) => ({ site, cell: addVectors(cell, offset) }));
      const sites = ends.flatMap((end) => findSite(geometry, end.cell, end.site) ?? []);
      return sites.length < ends.length
        ? []
        : [{ sites, positions: ends.map((end) => locate(geometry, end.cell, end.site)) }];
    }),
  );
}

/** Distances that agree this well are one, so vectors may be typed with four decimals. */
const SAME_DISTANCE = 2e-4;
const MOST_LINKS = 1_000_000;

interface Link {
  readonly from: number;
  readonly to: number;
  readonly offset: Vector;
  readonly distance: number;
}

/** The links of the endless lattice up to a length, each in one direction, in shells of rising distance. */
function listShells(geometry: Geometry, radius: number, reach: (axis: number) => number): Link[][] {
  const { basis, shape, duals } = geometry;
  const span = 2 * largest(basis.map((position) => measureLength(addVectors(position, basis[0], -1))));
  const most = shape.map((_, axis) => Math.min(reach(axis), Math.ceil((radius + span) * measureLength(duals[axis]))));
  const count = most.reduce((product, each) => product * (2 * each + 1), basis.length ** 2);
  checkLimit("pairs to search for neighbours", count, MOST_LINKS, "give the bonds by `offset`");
  const offsets = most.reduce<Vector[]>(
    (lower, each) => Array.from({ length: 2 * each + 1 }, (_, k) => lower.map((rest) => [...rest, k - each])).flat(),
    [[]],
  );
  const links: Link[] = [];
  for (const from of basis.keys())
    for (let to = from; to < basis.length; to++)
      for (const offset of offsets) {
        const distance = measureLength(addVectors(locate(geometry, offset, to), basis[from], -1));
        const forward = to > from || (offset.find((part) => part !== 0) ?? 0) > 0;
        if (forward && distance <= radius * (1 + 2 * SAME_DISTANCE)) links.push({ from, to, offset, distance });
      }
  const shells: Link[][] = [];
  for (const link of links.sort((a, b) => a.distance - b.distance)) {
    const last = shells.at(-1);
    if (last && link.distance <= last[0].distance * (1 + SAME_DISTANCE)) last.push(link);
    else shells.push([link]);
  }
  return shells.filter(([first]) => first.distance <= radius);
}

/** By the sites of the basis, then along the first axis before the second. */
const byDirection = (a: Link, b: Link) =>
  a.from - b.from ||
  a.to - b.to ||
  (a.offset.map((part, axis) => Math.abs(part) - Math.abs(b.offset[axis])).findLast(Boolean) ?? 0) ||
  (addVectors(b.offset, a.offset, -1).findLast(Boolean) ?? 0);

/** The shells that join sites which no shorter link joins. */
function keepShortest({ shape, periodic }: Geometry, shells: readonly Link[][]): Link[][] {
  const wrap = (offset: Vector, sign: number) =>
    offset.map((part, a) => (periodic[a] ? (((sign * part) % shape[a]) + shape[a]) % shape[a] : sign * part));
  const seen = new Set<string>();
  return shells
    .map((shell) => {
      const fresh = shell.filter(
        ({ from, to, offset }) =>
          !seen.has(`${from} ${to} ${wrap(offset, 1)}`) && (from < to || wrap(offset, 1).some(Boolean)),
      );
      for (const { from, to, offset } of shell)
        seen.add(`${from} ${to} ${wrap(offset, 1)}`).add(`${to} ${from} ${wrap(offset, -1)}`);
      return fresh;
    })
    .filter(({ length }) => length > 0);
}

const nameUnordered = ({ sites }: Bond) => sites.toSorted((a, b) => a - b).join();

/** Each unordered pair at the k-th shortest distance, once. */
export function findNeighbours(geometry: Geometry, k: number, warn: Warn): Bond[] {
  const { shape, periodic, vectors } = geometry;
  const positions = listPositions(geometry);
  const diameter = 2 * largest(positions.map((position) => measureLength(addVectors(position, positions[0], -1))));
  const within = (axis: number) => (periodic[axis] ? Number.POSITIVE_INFINITY : shape[axis] - 1);
  for (let radius = -largest(vectors.map((vector) => -measureLength(vector))); ; radius *= 1.5) {
    const all = listShells(geometry, radius, within);
    const shells = keepShortest(geometry, all);
    if (shells.length < k && radius <= diameter) continue;
    if (shells.length < k)
      throw new InputError(
        `neighbours is ${k}, but a lattice of ${shape.join("×")} cells is too small: its sites are at ${shells.length} different distances`,
      );
    const [{ distance }] = shells[k - 1];
    const endless = listShells(geometry, distance * (1 + SAME_DISTANCE), () => Number.POSITIVE_INFINITY);
    if (endless.length !== k) warn({ code: "neighbours-renumbered", given: k, distance, endless: endless.length });
    const repeat = (links: readonly Link[]) =>
      repeatPatterns(
        geometry,
        links.toSorted(byDirection).map(({ from, to, offset }) => [
          { site: from, offset: offset.map(() => 0) },
          { site: to, offset },
        ]),
      );
    const pairs = new Map<string, Bond>();
    for (const bond of repeat(shells[k - 1])) if (!pairs.has(nameUnordered(bond))) pairs.set(nameUnordered(bond), bond);
    const links = repeat(all.find((shell) => shell.includes(shells[k - 1][0])) ?? []).length;
    if (pairs.size < links) warn({ code: "bonds-merged", bonds: pairs.size, links });
    return [...pairs.values()];
  }
}

/** The site `between[0]` of each cell, with the further ones in the cells at their `offsets`. Without `between`, each site with its likes. */
export function findAtOffsets(
  geometry: Geometry,
  offsets: readonly Vector[],
  between: readonly number[] | undefined,
  warn: Warn,
): Bond[] {
  const { shape, basis } = geometry;
  const wrong = offsets.find(({ length }) => length !== shape.length);
  if (wrong) throw new InputError(`offset [${wrong}] needs one component for each of the ${shape.length} axes`);
  const absent = between?.find((site) => site >= basis.length);
  if (absent !== undefined)
    throw new InputError(`between has ${absent}, but a cell has ${basis.length} sites, numbered from 0`);
  const cells = [shape.map(() => 0), ...offsets];
  const choices = between ? [between] : basis.map((_, site) => cells.map(() => site));
  const bonds = repeatPatterns(
    geometry,
    choices.map((sites) => cells.map((offset, k) => ({ site: sites[k], offset }))),
  );
  const small = `a lattice of ${shape.join("×")} cells is too small for this offset`;
  if (bonds.length === 0) throw new InputError(`${small}: every bond would cross an open edge`);
  if (bonds.some(({ sites }) => new Set(sites).size < sites.length))
    throw new InputError(
      offsets.flat().some(Boolean) ? `${small}: it joins a site to itself` : "it joins a site to itself",
    );
  if (new Set(bonds.map(nameUnordered)).size < bonds.length) warn({ code: "bonds-repeated" });
  return bonds;
}

/** Bonds by the numbers of their sites, each going the shortest way. */
export function placeListed(geometry: Geometry, lists: readonly (readonly number[])[]): Bond[] {
  const { shape, periodic, vectors } = geometry;
  const positions = listPositions(geometry);
  const turns = vectors.reduce<Vector[]>(
    (all, vector, axis) =>
      periodic[axis]
        ? [0, 1, -1].flatMap((way) => all.map((each) => addVectors(each, vector, way * shape[axis])))
        : all,
    [vectors[0].map(() => 0)],
  );
  return lists.map((sites, k) => {
    const absent = sites.find((site) => site >= positions.length);
    if (absent !== undefined)
      throw new InputError(`sites[${k}] has ${absent}, but there are ${countSites(geometry)} sites, numbered from 0`);
    if (new Set(sites).size < sites.length) throw new InputError(`sites[${k}] names a site twice`);
    const nearest = (site: number) =>
      leastBy(
        turns.map((turn) => addVectors(positions[site], turn)),
        (image) => measureLength(addVectors(image, positions[sites[0]], -1)),
      );
    return { sites, positions: sites.map(nearest) };
  });
}
