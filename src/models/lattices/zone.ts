// Named points of the Brillouin zone, and the momenta along a path through them. q counts in units of 2π/L on each axis.

import { gcd } from "../../numerics/special.js";
import { dotLists } from "../../numerics/vectors.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import type { Warn } from "../../warnings/warning.js";
import { addVectors, type Geometry, measureLength, type Vector } from "./geometry.js";

export interface Momentum {
  readonly q: Vector;
  /** Its name, where it is a named point. */
  readonly point?: string;
}

/** In sixths of the reciprocal vectors, so that they are whole. */
function listPoints({ vectors }: Geometry): Record<string, Vector> {
  const axes = vectors.length;
  const cosine = (a: number, b: number) =>
    dotLists(vectors[a], vectors[b]) / (measureLength(vectors[a]) * measureLength(vectors[b]));
  const near = (a: number, b: number) => Math.abs(a - b) < 1e-3;
  const upright = axes < 3 || (near(cosine(0, 2), 0) && near(cosine(1, 2), 0));
  const on = (points: Record<string, Vector>) =>
    Object.fromEntries(
      Object.entries({ Γ: [0, 0, 0], ...points })
        .filter(([, point]) => !point.slice(axes).some(Boolean))
        .map(([name, point]) => [name, point.slice(0, axes)]),
    );
  if (axes === 1 || (upright && near(cosine(0, 1), 0)))
    return on({ X: [3, 0, 0], Y: [0, 3, 0], Z: [0, 0, 3], M: [3, 3, 0], R: [3, 3, 3] });
  const hexagonal = near(Math.abs(cosine(0, 1)), 0.5) && near(measureLength(vectors[0]) / measureLength(vectors[1]), 1);
  if (!(upright && hexagonal)) return on({});
  const side = Math.sign(cosine(0, 1));
  return on({ K: [4, 2 * side, 0], "K'": [2, -2 * side, 0], M: [3, 0, 0], A: [0, 0, 3] });
}

const isWhole = (value: number) => Math.abs(value - Math.round(value)) < 1e-9;

/** The corners, and between them the lattice's own momenta, or with `steps` that many even steps. */
export function followPath(
  geometry: Geometry,
  path: readonly (string | Vector)[],
  steps: number | undefined,
  warn: Warn,
): Momentum[] {
  const { shape, periodic } = geometry;
  const points = new Map(Object.entries(listPoints(geometry)));
  const corners = path.map((given): Momentum => {
    if (typeof given !== "string") return { q: given };
    const point = /^(?:G|Gamma)$/i.test(given) ? "Γ" : given;
    const sixths = points.get(point);
    if (!sixths)
      throw new InputError(
        `this lattice's zone has no point ${given}; it has ${[...points.keys()].join(", ")}, or give a vector`,
      );
    return { q: sixths.map((part, axis) => (part * shape[axis]) / 6), point };
  });
  const width = Math.max(...corners.map(({ q }) => q.length));
  if (corners.some(({ q }) => q.length < shape.length))
    throw new InputError(`each vector of the path needs a component for each of the ${shape.length} axes`);
  const [first, ...others] = corners.map((corner) => ({
    ...corner,
    q: Array.from({ length: width }, (_, axis) => corner.q[axis] ?? 0),
  }));
  const momenta: Momentum[] = [first];
  for (const corner of others) {
    const start = momenta[momenta.length - 1].q;
    const way = addVectors(corner.q, start, -1);
    // Named corners are whole in sixths, so the lattice's momenta between them are among these steps.
    const count = steps ?? way.reduce((common, part) => gcd(common, Math.abs(Math.round(6 * part))), 0);
    checkLimit("steps of the path", momenta.length + count, 6 * LIMITS.excitations);
    for (let step = 1; step < count; step++) {
      const q = addVectors(start, way, step / count).map((part) => (isWhole(part) ? Math.round(part) + 0 : part));
      if (steps || q.every(isWhole)) momenta.push({ q });
    }
    momenta.push(corner);
  }
  const foreign = momenta.filter(({ q }) => q.some((part, axis) => periodic[axis] && !isWhole(part)));
  if (foreign.length > 0)
    warn({
      code: "momenta-off-lattice",
      count: foreign.length,
      points: [...new Set(foreign.flatMap(({ point }) => point ?? []))],
    });
  return momenta;
}
