// The basis of a response: the terms of the source itself, so that its sum rules hold, and then random functions in which
// a cluster has moved away from the rest.

import { Cholesky } from "../../numerics/cholesky.js";
import { counter } from "../../support/progress.js";
import type { Random } from "../../support/random.js";
import { makeRow, type Row } from "./basis.js";
import { drawLogUniform, drawVector, pick, vary } from "./candidates.js";
import { type Coordinates, range } from "./coordinates.js";
import { clampWidth, type Gaussian, makeGaussian } from "./gaussian.js";
import type { LightNucleus } from "./nucleus.js";
import type { Sector } from "./operators.js";

/** The least squared distance of a new function from the span of the others. */
const INDEPENDENT = 1e-8;
/** In fm: the widths between the clusters. */
const [NEAREST, FARTHEST] = [2, 30];

/** Within the two clusters, the widths stay about those of the given function. */
function breakUp(given: Gaussian, sector: Sector, coordinates: Coordinates, random: Random): Gaussian {
  const { nucleons, pairs } = coordinates;
  const channel = sector.channels.length > 0 && random() < 0.35 ? pick(sector.channels, random) : given.channel;
  // One time in four, every nucleon is a cluster.
  const cut = random() < 0.25 ? undefined : 1 + Math.floor(random() * (2 ** (nucleons - 1) - 1));
  const cluster = (i: number) => (cut === undefined ? i : (cut >> i) & 1);
  const distance = drawLogUniform(NEAREST, FARTHEST, random);
  const widths = vary({ ...given, vectors: [] }, random).widths.map((width, k) =>
    cluster(pairs[k][0]) === cluster(pairs[k][1]) || (cut === undefined && width < 1 && nucleons > 2)
      ? width
      : clampWidth(distance * drawLogUniform(0.6, 1.6, random)),
  );
  const lead = cut === undefined || random() < 0.2 ? drawVector(coordinates, random) : range(nucleons).map(cluster);
  const vectors = given.vectors.slice(0, channel.vectors).map((vector, k) => (k === 0 && sector.odd ? lead : vector));
  return makeGaussian({ widths, vectors }, channel, coordinates);
}

/** The first `core` rows are the source's own. Of the `count` random functions, those that add nothing are left out. */
export function spanFinalStates({ elements }: LightNucleus, sector: Sector, count: number, random: Random) {
  const rows: Row[] = [];
  const overlap = new Cholesky();
  const total = (sector.core.length + count) ** 2;
  const report = counter("final states", total);
  let tried = 0;
  const offer = (gaussian: Gaussian) => {
    const row = makeRow(elements, rows, gaussian);
    if (row && overlap.append(row.overlap, INDEPENDENT)) rows.push(row);
    report((++tried) ** 2);
  };
  sector.core.forEach(offer);
  const core = rows.length;
  for (let k = 0; k < count; k++) offer(breakUp(pick(sector.core, random), sector, elements.coordinates, random));
  return { rows, core };
}
