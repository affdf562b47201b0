import type { Charge, Constraint } from "../operators/charge.js";
import { canLeak, findSiteCode, listWords } from "../operators/site-code.js";

/** The value of each charge. */
export type Totals = readonly number[];

/** The basis states whose charges have one of the listed totals. */
export interface Sectors {
  readonly qubits: number;
  readonly charges: readonly Charge[];
  readonly totals: readonly Totals[];
}

/** All bit strings on the first k qubits that have the same charges. */
export interface PathNode {
  readonly totals: Totals;
  /** The bits so far of an encoded site that is not complete. */
  readonly word?: number;
  /** How many strings lead here. */
  count: number;
  /** Where an empty and an occupied next qubit lead. */
  readonly next: [PathNode | undefined, PathNode | undefined];
}

const addSums = (charges: readonly Charge[], a: Totals, b: Totals): number[] =>
  charges.map(({ modulus }, c) => (modulus ? (a[c] + b[c]) & 1 : a[c] + b[c]));

const forgetTruncations = (charges: readonly Charge[], sums: Totals): number[] =>
  sums.map((sum, c) => (charges[c].within ? 0 : sum));

export const addTotals = (charges: readonly Charge[], a: Totals, b: Totals): number[] =>
  forgetTruncations(charges, addSums(charges, a, b));

/** Extends a site's word by one qubit. Undefined if no word of the code starts so, and 0 once the site is complete. */
function defineSpelling(charges: readonly Charge[]) {
  const code = findSiteCode(charges);
  if (!(code && canLeak(code))) return () => 0;
  const starts = Array.from(
    { length: code.qubits },
    (_, k) => new Set(listWords(code).map((word) => word % 2 ** (k + 1))),
  );
  return (word: number, qubit: number, occupied: number): number | undefined => {
    if (qubit >= code.sites * code.qubits) return 0;
    const digit = qubit % code.qubits;
    const longer = word + occupied * 2 ** digit;
    return !starts[digit].has(longer) ? undefined : digit === code.qubits - 1 ? 0 : longer;
  };
}

/**
 * Layer k holds the charges that k qubits can have on the way to totals within `box`, so that sectors
 * are counted and listed without visiting the other states. Undefined if a layer outgrows `widest`.
 */
export function chargePaths(
  qubits: number,
  charges: readonly Charge[],
  box: readonly (readonly [number, number] | undefined)[],
  widest = Number.POSITIVE_INFINITY,
): PathNode[][] | undefined {
  const most = charges.map(({ weights }) => weights.reduce((sum, w) => sum + Math.max(w, 0), 0));
  const least = charges.map(({ weights }) => weights.reduce((sum, w) => sum + Math.min(w, 0), 0));
  const ranges = box.map((range, c) => charges[c].within ?? range);
  const feasible = (totals: Totals) =>
    ranges.every((range, c) => {
      if (!range || (charges[c].modulus && (most[c] !== 0 || least[c] !== 0))) return true;
      return totals[c] + most[c] >= range[0] && totals[c] + least[c] <= range[1];
    });
  const spell = defineSpelling(charges);
  const layers: PathNode[][] = [[{ totals: charges.map(() => 0), count: 1, next: [undefined, undefined] }]];
  for (let qubit = 0; qubit < qubits; qubit++) {
    const step = charges.map(({ weights }) => weights[qubit]);
    step.forEach((weight, c) => {
      most[c] -= Math.max(weight, 0);
      least[c] -= Math.min(weight, 0);
    });
    const layer = new Map<string, PathNode>();
    for (const node of layers[qubit])
      [node.totals, addSums(charges, node.totals, step)].forEach((sums, occupied) => {
        const word = spell(node.word ?? 0, qubit, occupied);
        if (word === undefined || !feasible(sums)) return;
        const totals = qubit === qubits - 1 ? forgetTruncations(charges, sums) : sums;
        const key = word ? `${totals} ${word}` : totals.join();
        const next = layer.get(key) ?? { totals, word, count: 0, next: [undefined, undefined] };
        layer.set(key, next);
        next.count += node.count;
        node.next[occupied] = next;
      });
    if (layer.size > widest) return undefined;
    layers.push([...layer.values()]);
  }
  return layers;
}

export const MOST_SEARCHED = 512;
const WIDEST_LAYER = 50_000;

/**
 * The sectors that meet the constraints, largest first. Where `found` would split them into too many,
 * its last charges are given up.
 */
export function sectorsWithin(
  qubits: number,
  constraints: readonly Constraint[],
  found: readonly Charge[],
): { charges: Charge[]; sectors: { totals: Totals; dimension: number }[] } {
  const box = constraints.map(({ value }) => [value, value] as const);
  for (let kept = found.length; ; kept = kept > 16 ? 16 : kept - 1) {
    const charges = [...constraints, ...found.slice(0, kept)];
    const widest = kept === 0 ? undefined : constraints.length > 0 ? WIDEST_LAYER : MOST_SEARCHED;
    const last = chargePaths(qubits, charges, box, widest)?.at(-1);
    if (!last || (kept > 0 && last.length > MOST_SEARCHED)) continue;
    const sectors = last.map(({ totals, count }) => ({ totals, dimension: count }));
    return { charges, sectors: sectors.sort((a, b) => b.dimension - a.dimension) };
  }
}

/** A space spans at most this many sectors; beyond that, telling them apart costs more than it saves. */
const MOST_JOINED = 64;

/** The distinct totals, giving up the last charges while there are too many. */
export function joinSectors(qubits: number, charges: readonly Charge[], totals: readonly Totals[]): Sectors {
  for (let kept = charges.length; ; kept--) {
    const distinct = new Map(totals.map((each) => [each.slice(0, kept).join(), each.slice(0, kept)]));
    if (distinct.size <= MOST_JOINED)
      return { qubits, charges: charges.slice(0, kept), totals: [...distinct.values()] };
    totals = [...distinct.values()];
  }
}

/** The charges that the user has fixed, and all that the Hamiltonian conserves. */
export interface Symmetry {
  readonly constraints: readonly Constraint[];
  readonly charges: readonly Charge[];
}

/** The lowest levels of the sectors: that many, or all if there are fewer; or those up to an energy. */
export type WantedLevels = { readonly count: number } | { readonly upTo: number };
