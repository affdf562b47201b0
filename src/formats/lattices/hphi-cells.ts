// The lattices of HPhi's standard mode, with its numbering of sites and its names for bonds (issp-center-dev/StdFace).

import { CELLS, defineGeometry } from "../../models/lattices/geometry.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";

/** The name's suffix, as in J0', the step in cells along W and L, and the sites in the two cells. */
type BondKind = readonly [suffix: string, w: number, l: number, from?: number, to?: number];

interface BondedCell {
  readonly sites: number;
  readonly bonds: readonly BondKind[];
}

const ladder = (legs: number): BondedCell => ({
  sites: legs,
  bonds: Array.from({ length: legs }, (_, k): BondKind[] => {
    const along: BondKind[] = [
      ["1", 0, 1, k, k],
      ["1'", 0, 2, k, k],
    ];
    return k + 1 < legs ? [...along, ["0", 0, 0, k, k + 1], ["2", 0, 1, k, k + 1], ["2'", 0, -1, k, k + 1]] : along;
  }).flat(),
});

// biome-ignore format: a row for each range of bond
const BONDS: Record<string, BondedCell> = {
  chain: { sites: 1, bonds: [["0", 0, 1], ["0'", 0, 2], ["0''", 0, 3]] },
  square: { sites: 1, bonds: [["0", 1, 0], ["1", 0, 1], ["0'", 1, 1], ["1'", 1, -1], ["0''", 2, 0], ["1''", 0, 2]] },
  triangular: { sites: 1, bonds: [
    ["0", 1, 0], ["1", 0, 1], ["2", 1, -1],
    ["0'", -1, 2], ["1'", 2, -1], ["2'", 1, 1],
    ["0''", 2, 0], ["1''", 0, 2], ["2''", 2, -2],
  ] },
  honeycomb: { sites: 2, bonds: [
    ["0", 0, 0, 0, 1], ["1", 1, 0, 1, 0], ["2", 0, 1, 1, 0],
    ["0'", 1, -1, 0, 0], ["0'", 1, -1, 1, 1], ["1'", 0, 1, 0, 0], ["1'", 0, 1, 1, 1], ["2'", 1, 0, 0, 0], ["2'", 1, 0, 1, 1],
    ["0''", -1, -1, 0, 1], ["1''", 1, -1, 0, 1], ["2''", -1, 1, 0, 1],
  ] },
  kagome: { sites: 3, bonds: [
    ["0", 0, 0, 1, 2], ["0", 1, -1, 1, 2], ["1", 0, 0, 0, 2], ["1", 0, 1, 2, 0], ["2", 0, 0, 0, 1], ["2", 1, 0, 1, 0],
    ["0'", 1, 0, 1, 2], ["0'", 0, 1, 2, 1], ["1'", 1, 0, 2, 0], ["1'", 1, -1, 0, 2], ["2'", 0, 1, 1, 0], ["2'", -1, 1, 0, 1],
  ] },
};

export interface HphiBond {
  readonly suffix: string;
  readonly from: number;
  readonly to: number;
  /** How often it crosses the boundary along each of the two periods. */
  readonly windings: readonly number[];
}

/** Every lattice is periodic, so an axis of two cells has each bond twice. `length` gives the value of a key. */
export function buildHphiLattice(name: string, length: (key: string) => number | undefined) {
  const required = (key: string) => {
    const value = length(key);
    if (value === undefined || value < 1)
      throw new InputError(`the ${name} lattice needs a positive ${key.toUpperCase()}`);
    checkLimit("qubits", value, LIMITS.qubits);
    return value;
  };
  if (name !== "ladder" && !Object.hasOwn(BONDS, name))
    throw new InputError(`the lattice ${quoted(name)} is not read; expected ladder, ${Object.keys(BONDS).join(", ")}`);
  const cell = name === "ladder" ? ladder(required("w")) : BONDS[name];
  const isLine = name === "chain" || name === "ladder";
  const tilted = isLine ? [] : ["a0w", "a0l", "a1w", "a1l"].map(length);
  const isTilted = tilted.some((each) => each !== undefined);
  const [a = 1, b = 0, c = 0, d = 1] = isTilted ? tilted : [isLine ? 1 : required("w"), 0, 0, required("l")];
  const area = a * d - b * c;
  if (area === 0) throw new InputError("the periods a0 and a1 are parallel");
  checkLimit("qubits", Math.max(...[area * cell.sites, a, b, c, d].map(Math.abs)), LIMITS.qubits);
  const wind = (w: number, l: number) => [Math.floor((d * w - c * l) / area), Math.floor((a * l - b * w) / area)];
  const cells = new Map<string, readonly [number, number, number]>();
  for (let l = Math.min(0, b, d, b + d); l <= Math.max(0, b, d, b + d); l++)
    for (let w = Math.min(0, a, c, a + c); w <= Math.max(0, a, c, a + c); w++)
      if (wind(w, l).every((turns) => turns === 0)) cells.set(`${w} ${l}`, [w, l, cells.size * cell.sites]);
  const bonds = [...cells.values()].flatMap(([w, l, first]) =>
    cell.bonds.map(([suffix, dw, dl, from = 0, to = 0]): HphiBond => {
      const [m, n] = wind(w + dw, l + dl);
      const [, , other = 0] = cells.get(`${w + dw - m * a - n * c} ${l + dl - m * b - n * d}`) ?? [];
      return { suffix, from: first + from, to: other + to, windings: isLine ? [n] : [m, n] };
    }),
  );
  const positions =
    name === "ladder"
      ? { vectors: [[1, 0]], basis: Array.from({ length: cell.sites }, (_, leg) => [0, leg]) }
      : CELLS[name as keyof typeof CELLS];
  const geometry = isTilted ? undefined : defineGeometry(positions, isLine ? [d] : [a, d], true);
  return { name, sites: cells.size * cell.sites, bonds, geometry };
}

export type HphiLattice = ReturnType<typeof buildHphiLattice>;
