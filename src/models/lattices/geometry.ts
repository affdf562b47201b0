// Where the sites are. They count the cell's basis fastest, then the first axis.

import { dotLists } from "../../numerics/vectors.js";
import { InputError } from "../../support/errors.js";
import { listSites } from "../lattice.js";

export type Vector = readonly number[];

/** The primitive vectors, and the sites of one cell. Both are Cartesian. */
export interface Cell {
  readonly vectors: readonly Vector[];
  readonly basis: readonly Vector[];
}

const HEIGHT = Math.sqrt(3) / 2;
const HEXAGONAL = [
  [1, 0],
  [0.5, HEIGHT],
];

const unitVectors = (axes: number): Vector[] =>
  Array.from({ length: axes }, (_, a) => Array.from({ length: axes }, (_, b) => Number(a === b)));

export const boxCell = (axes: number): Cell => ({ vectors: unitVectors(axes), basis: [new Array(axes).fill(0)] });

// biome-ignore format: a row for each lattice
export const CELLS = {
  chain: boxCell(1),
  ladder: { vectors: [[1, 0]], basis: [[0, 0], [0, 1]] },
  square: boxCell(2),
  triangular: { vectors: HEXAGONAL, basis: [[0, 0]] },
  honeycomb: { vectors: HEXAGONAL, basis: [[0, 0], [0.5, HEIGHT / 3]] },
  kagome: { vectors: HEXAGONAL, basis: [[0, 0], [0.5, 0], [0.25, HEIGHT / 2]] },
  cubic: boxCell(3),
} satisfies Record<string, Cell>;

export interface Geometry extends Cell {
  /** In cells. */
  readonly shape: readonly number[];
  readonly periodic: readonly boolean[];
  /** Scalar products with these give coordinates: in cells along each axis, then in length across them, as on a ladder. */
  readonly duals: readonly Vector[];
}

export const addVectors = (a: Vector, b: Vector, factor = 1): number[] => a.map((part, k) => part + factor * b[k]);

export const measureLength = (vector: Vector): number => Math.hypot(...vector);

/** What is left of the vector beside the span of the others. */
function orthogonalPart(vector: Vector, others: readonly Vector[]): Vector {
  if (others.length === 0) return vector;
  const [first, ...rest] = others;
  const without = (each: Vector) => addVectors(each, first, -dotLists(each, first) / dotLists(first, first));
  return orthogonalPart(without(vector), rest.map(without));
}

function findDuals(vectors: readonly Vector[]): Vector[] {
  const frame = [...vectors];
  for (const unit of unitVectors(vectors[0].length)) {
    const across = orthogonalPart(unit, frame);
    if (measureLength(across) > 1e-6) frame.push(across.map((part) => part / measureLength(across)));
  }
  return frame.map((vector, k) => {
    const normal = orthogonalPart(vector, frame.toSpliced(k, 1));
    if (!(measureLength(normal) > 1e-6 * measureLength(vector)))
      throw new InputError("the lattice's `vectors` are not independent");
    return normal.map((part) => part / dotLists(normal, normal));
  });
}

export function defineGeometry(cell: Cell, shape: readonly number[], periodic: boolean | readonly boolean[]): Geometry {
  const { vectors, basis } = cell;
  const axes = vectors.length;
  if ([...vectors, ...basis].some(({ length }) => length !== vectors[0].length))
    throw new InputError("the lattice's `vectors` and `basis` must all have the same number of components");
  const lists = { shape, periodic: typeof periodic === "boolean" ? shape.map(() => periodic) : periodic };
  for (const [key, { length }] of Object.entries(lists))
    if (length !== axes)
      throw new InputError(
        `\`${key}\` has ${length} ${length > 1 ? "entries" : "entry"}, expected ${axes}: one for each of the lattice's axes${basis.length > 1 ? `. A cell has ${basis.length} sites` : ""}`,
      );
  const geometry = { ...cell, ...lists, duals: findDuals(vectors) };
  listSites(shape, basis.length);
  for (const [b, position] of basis.entries())
    for (let a = 0; a < b; a++) {
      const apart = toCoordinates(geometry, addVectors(position, basis[a], -1));
      if (apart.every((part, axis) => Math.abs(part - (axis < axes ? Math.round(part) : 0)) < 1e-6))
        throw new InputError(`sites ${a} and ${b} of the lattice's \`basis\` fall on the same points`);
    }
  return geometry;
}

export const countSites = ({ shape, basis }: Geometry): number =>
  shape.reduce((product, length) => product * length, basis.length);

export const toCoordinates = ({ duals }: Geometry, position: Vector): number[] =>
  duals.map((dual) => dotLists(dual, position));

/** The Cartesian position of a site of the basis in a cell, which may lie beyond the edge. */
export const locate = ({ vectors, basis }: Cell, cell: Vector, site: number): Vector =>
  vectors.reduce((sum, vector, axis) => addVectors(sum, vector, cell[axis]), basis[site]);

export const listPositions = (geometry: Geometry): Vector[] =>
  listSites(geometry.shape).flatMap((cell) => geometry.basis.map((_, site) => locate(geometry, cell, site)));

/** The number of that site, going round the periodic axes. Undefined beyond an open edge. */
export function findSite({ shape, periodic, basis }: Geometry, cell: Vector, site: number): number | undefined {
  if (cell.some((at, axis) => !periodic[axis] && (at < 0 || at >= shape[axis]))) return undefined;
  const index = shape.reduceRight((sum, length, axis) => sum * length + (((cell[axis] % length) + length) % length), 0);
  return index * basis.length + site;
}
