// Small relatives of the built-in lattices, on which what is extensive can be measured and then extrapolated.

import { binomial } from "../numerics/special.js";
import { largest, sum } from "../support/numbers.js";
import { type HubbardOptions, hubbard } from "./hubbard.js";
import type { Model } from "./model.js";
import { type PionlessOptions, pionless, SPECIES } from "./pionless.js";

export interface SizeSeries {
  /** What `x` counts. An extensive quantity is a straight line in it. */
  readonly variable: "sites" | "particles" | "1/sites";
  /** The x of the full lattice. */
  readonly at: number;
  /** Each starts from `occupied`, or else from its ground state. */
  readonly members: readonly {
    readonly label: string;
    readonly x: number;
    readonly model: Model;
    readonly occupied?: readonly number[];
  }[];
}

/** From the occupied modes of the full lattice, where its state is given so. */
export type Smaller = (occupied?: readonly number[]) => SizeSeries;

/** Each member then takes about a second. */
const MOST_STATES = 20_000;
const MOST_MEMBERS = 4;

export const smallerChains =
  <Options extends { sites: number }>(build: (options: Options) => Model, options: Options): Smaller =>
  (occupied) => ({
    variable: "sites",
    at: options.sites,
    members: [6, 8, 10, 12]
      .map((sites) => sites + (options.sites % 2))
      .map((sites) => {
        // The middle of the chain keeps both a regular pattern and a wall between two halves.
        const start = 2 * Math.floor((options.sites - sites) / 4);
        const kept = occupied?.map((site) => site - start).filter((site) => site >= 0 && site < sites);
        return { label: `${sites} sites`, x: sites, model: build({ ...options, sites }), occupied: kept };
      }),
  });

const SHAPES = [
  [[4], [6], [8], [10], [12]],
  [
    [2, 2],
    [3, 2],
    [4, 2],
    [3, 3],
    [4, 3],
    [4, 4],
    [6, 6],
  ],
  [
    [2, 2, 2],
    [3, 2, 2],
    [3, 3, 2],
    [3, 3, 3],
    [4, 4, 4],
  ],
];

const sitesIn = (shape: readonly number[]) => shape.reduce((product, length) => product * length, 1);
/**
 * A few particles keep their numbers on smaller boxes. Many keep their density where that leaves each species one,
 * and otherwise come one by one into one small box. `modeOf` numbers the model's modes.
 */
const smallerLattices =
  (
    shape: readonly number[],
    given: readonly (number | undefined)[],
    build: (shape: readonly number[], counts: readonly number[]) => Model,
    modeOf: (species: number, site: number, sites: number) => number,
  ): Smaller =>
  (occupied) => {
    const sites = sitesIn(shape);
    const filled = new Set(occupied);
    const holds = (species: number, site: number) => filled.has(modeOf(species, site, sites));
    const counts = given.map((count, species) =>
      occupied
        ? sum(Array.from({ length: sites }, (_, site) => Number(holds(species, site))))
        : (count ?? Math.floor(sites / 2)),
    );
    const fits = (box: readonly number[], few: readonly number[]) =>
      few.every((count) => count <= sitesIn(box)) &&
      few.reduce((states, count) => states * binomial(sitesIn(box), count), 1) <= MOST_STATES;
    const boxes = SHAPES[shape.length - 1].filter((box) => sitesIn(box) < sites);
    const member = (box: readonly number[], few: readonly number[], x: number) => {
      // The first sites of the full lattice that a species occupies, as far as the box goes, and then its first free ones.
      const places = (species: number) =>
        Array.from({ length: sitesIn(box) }, (_, site) => site).sort(
          (a, b) => Number(holds(species, b)) - Number(holds(species, a)),
        );
      const state =
        occupied &&
        few.flatMap((count, species) =>
          places(species)
            .slice(0, count)
            .map((site) => modeOf(species, site, sitesIn(box))),
        );
      return { label: `${sum(few)} particles on ${box.join("×")}`, x, model: build(box, few), occupied: state };
    };

    const roomy = boxes.filter((box) => fits(box, counts) && sitesIn(box) >= 2 * sum(counts)).slice(-MOST_MEMBERS);
    if (roomy.length > 1)
      return { variable: "1/sites", at: 1 / sites, members: roomy.map((box) => member(box, counts, 1 / sitesIn(box))) };
    const thinned = (box: readonly number[]) => counts.map((count) => Math.round((count * sitesIn(box)) / sites));
    const dense = boxes
      .filter((box) => fits(box, thinned(box)) && thinned(box).every((count, k) => count > 0 || counts[k] === 0))
      .slice(-MOST_MEMBERS);
    if (dense.length > 1)
      return { variable: "sites", at: sites, members: dense.map((box) => member(box, thinned(box), sitesIn(box))) };

    const order = Array.from({ length: largest(counts) }, (_, k) =>
      [...counts.keys()].filter((species) => counts[species] > k),
    ).flat();
    const first = (particles: number) =>
      counts.map((_, species) => order.slice(0, particles).filter((each) => each === species).length);
    const box = boxes.findLast((each) => fits(each, first(4))) ?? SHAPES[shape.length - 1][0];
    const sizes = [2, 3, 4, 5].filter((particles) => particles <= order.length && fits(box, first(particles)));
    return {
      variable: "particles",
      at: order.length,
      members: sizes.map((particles) => member(box, first(particles), particles)),
    };
  };

export const smallerHubbard = (options: HubbardOptions): Smaller =>
  smallerLattices(
    options.shape,
    [options.up, options.down],
    (shape, [up, down]) => hubbard({ ...options, shape, up, down }),
    (spin, site) => 2 * site + spin,
  );

export const smallerPionless = (options: PionlessOptions): Smaller =>
  smallerLattices(
    options.shape,
    SPECIES.map((name) => options.nucleons[name] ?? 0),
    (shape, counts) =>
      pionless({ ...options, shape, nucleons: Object.fromEntries(SPECIES.map((name, k) => [name, counts[k]])) }),
    (species, site, sites) => species * sites + site,
  );
