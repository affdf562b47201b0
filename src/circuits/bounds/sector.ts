// What the conserved charges say about the occupations.

import { dotLists } from "../../numerics/vectors.js";
import type { Charge } from "../../operators/charge.js";
import { largest, sum } from "../../support/numbers.js";

/** The basis states on which each charge has one of its totals. */
export type Sector = readonly { readonly charge: Charge; readonly totals: readonly number[] }[];

/** From `least` to `most` of these modes are occupied. */
interface Count {
  readonly modes: readonly number[];
  readonly least: number;
  readonly most: number;
}

/** Σ weights · n lies within `radius` of `centre`. */
interface Linear {
  readonly weights: readonly number[];
  readonly centre: number;
  readonly radius: number;
}

/** Past this many charges, each is read by itself and no combinations are tried. */
const MOST_COMBINED = 12;

/** What is left of `linear` after its projections on an orthogonal basis are taken out. */
function reduced(linear: Linear, basis: readonly Linear[]): Linear {
  return basis.reduce((rest, { weights, centre, radius }) => {
    const share = dotLists(rest.weights, weights) / dotLists(weights, weights);
    return {
      weights: rest.weights.map((weight, mode) => weight - share * weights[mode]),
      centre: rest.centre - share * centre,
      radius: rest.radius + Math.abs(share) * radius,
    };
  }, linear);
}

const leftOver = ({ weights }: Linear) => sum(weights.map(Math.abs));

/** The particle number of these modes, if it is a combination of the basis: N↑ from N and 2M, say. */
function countFrom(basis: readonly Linear[], modes: readonly number[], qubits: number): Count[] {
  const weights = new Array<number>(qubits).fill(0);
  for (const mode of modes) weights[mode] = 1;
  const rest = reduced({ weights, centre: 0, radius: 0 }, basis);
  const radius = rest.radius + leftOver(rest) + 1e-6;
  if (leftOver(rest) > 0.5) return [];
  return [{ modes, least: Math.ceil(-rest.centre - radius), most: Math.floor(-rest.centre + radius) }];
}

function countsOf(sector: Sector, qubits: number): Count[] {
  const all = Array.from({ length: qubits }, (_, mode) => mode);
  const linears = sector
    .filter(({ charge, totals }) => !charge.modulus && totals.length > 0 && charge.weights.some(Boolean))
    .map(({ charge, totals }): Linear => {
      const [least, most] = [-largest(totals.map((total) => -total)), largest(totals)];
      const weights = all.map((mode) => charge.weights[mode] ?? 0);
      return { weights, centre: (least + most) / 2, radius: (most - least) / 2 };
    });
  const setsOf = ({ weights }: Linear) =>
    [1, -1].map((sign) => all.filter((mode) => sign * weights[mode] > 0)).filter((modes) => modes.length > 0);
  const counts = linears.flatMap((linear) => setsOf(linear).flatMap((modes) => countFrom([linear], modes, qubits)));
  if (linears.length > MOST_COMBINED) return counts;
  const basis: Linear[] = [];
  for (const linear of linears.toSorted((a, b) => a.radius - b.radius)) {
    const rest = reduced(linear, basis);
    if (leftOver(rest) > 1e-6 * leftOver(linear)) basis.push(rest);
  }
  const zerosOf = ({ weights }: Linear) => all.filter((mode) => weights[mode] === 0);
  const candidates = [all, ...linears.flatMap(setsOf), ...linears.map(zerosOf)];
  return [...counts, ...candidates.flatMap((modes) => countFrom(basis, modes, qubits))];
}

/** Counts on disjoint sets of modes that cover them all, taken in the given order. */
function partitionOf(counts: readonly Count[], qubits: number): Count[] {
  const free = new Set(Array.from({ length: qubits }, (_, mode) => mode));
  const chosen = counts.filter(({ modes }) => modes.every((m) => free.has(m)) && modes.every((m) => free.delete(m)));
  return [...chosen, { modes: [...free], least: 0, most: free.size }];
}

/** A bound on Σ values[j] · nⱼ over the sector, or on the same sum over holes. No value is negative. */
export type MostOccupied = (values: ArrayLike<number>, holes?: boolean) => number;

export function mostOccupied(sector: Sector, qubits: number): MostOccupied {
  const width = ({ least, most }: Count) => most - least;
  const counts = countsOf(sector, qubits);
  const partitions = [1, -1].map((sign) =>
    partitionOf(
      counts.toSorted((a, b) => sign * (a.modes.length - b.modes.length) || width(a) - width(b)),
      qubits,
    ),
  );
  return (values, holes = false) => {
    const most = ({ modes, least, most }: Count) => {
      const sorted = Float64Array.from(modes, (mode) => values[mode]).sort();
      const empty = holes ? least : modes.length - most;
      return sorted.subarray(Math.max(0, empty)).reduce((total, value) => total + value, 0);
    };
    return Math.min(...partitions.map((partition) => sum(partition.map(most))));
  };
}

/** The sector's basis states, or undefined if there are more than `limit` or they do not fit a machine word. */
export function statesOf(sector: Sector, qubits: number, limit: number): number[] | undefined {
  if (qubits > 30) return undefined;
  // reaches[c][mode]: the totals of charge c on the modes from `mode` up that the modes below can complete.
  const reaches = sector.map(({ charge: { weights, modulus }, totals }) => {
    const wrap = (total: number) => (modulus ? total & 1 : total);
    const sets = [new Set(totals.map(wrap))];
    for (let mode = 0; mode < qubits && sets[mode].size <= limit; mode++)
      sets.push(new Set([...sets[mode]].flatMap((total) => [total, wrap(total - (weights[mode] ?? 0))])));
    return { weights, wrap, sets };
  });
  const states: number[] = [];
  const totals = Array.from({ length: qubits + 1 }, () => new Float64Array(sector.length));
  let visits = 30 * limit + 10_000;
  const visit = (mode: number, state: number): boolean => {
    if (visits-- < 0) return false;
    const here = totals[mode];
    if (reaches.some(({ sets }, c) => sets[mode]?.has(here[c]) === false)) return true;
    if (mode === 0) return states.push(state) <= limit;
    totals[mode - 1].set(here);
    if (!visit(mode - 1, state)) return false;
    for (let c = 0; c < here.length; c++)
      totals[mode - 1][c] = reaches[c].wrap(here[c] + (reaches[c].weights[mode - 1] ?? 0));
    return visit(mode - 1, state | (1 << (mode - 1)));
  };
  return visit(qubits, 0) ? states : undefined;
}
