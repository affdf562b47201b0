// The sectors of a chain: which there are, and a random state in one.

import type { Charge, Constraint } from "../operators/charge.js";
import { TooLargeError } from "../support/errors.js";
import type { Random } from "../support/random.js";
import { type Bond, Chain, Fused } from "./chain.js";
import type { Blocks } from "./matrix.js";
import type { SiteOrder } from "./order.js";
import type { Bench, Mps } from "./state.js";

/** For each bond, the logarithm of how many strings to its left have each label. */
export type Census = readonly Map<number, number>[];

const MOST_CHARGES = 8;
const WIDEST_CENSUS = 20_000;
const WIDEST_CONSTRAINED_CENSUS = 200_000;

function takeCensus(chain: Chain, widest: number): Census | undefined {
  const census = [new Map([[0, 0]])];
  for (const [site, step] of chain.steps.entries()) {
    const next = new Map(census[site]);
    for (const [label, count] of census[site]) {
      const filled = chain.add(label, step);
      const other = next.get(filled) ?? Number.NEGATIVE_INFINITY;
      next.set(filled, Math.max(count, other) + Math.log1p(Math.exp(-Math.abs(count - other))));
    }
    if (next.size > widest) return undefined;
    census.push(next);
  }
  return census;
}

/** A chain with the constraints first among its charges, and then as many of the others as can be told apart. */
export function chargeChain(order: SiteOrder, constraints: readonly Constraint[], others: readonly Charge[]) {
  for (let kept = Math.min(others.length, MOST_CHARGES); kept >= 0; kept--) {
    const chain = new Chain(order, [...constraints, ...others.slice(0, kept)]);
    const census = takeCensus(chain, kept > 0 ? WIDEST_CENSUS : WIDEST_CONSTRAINED_CENSUS);
    if (!census || constraints.some((constraint, c) => chain.charges[c] !== constraint)) continue;
    const sectors = [...census[chain.length].keys()].filter((label) => {
      const totals = chain.unpack(label);
      return constraints.every(({ value }, c) => totals[c] === value);
    });
    return { chain, census, sectors };
  }
  throw new TooLargeError("the fixed charges take too many values along the chain");
}

export function countSector(census: Census, label: number): number {
  return Math.round(Math.exp(census[census.length - 1].get(label) ?? Number.NEGATIVE_INFINITY));
}

const LIKELIEST_LABELS = 12;
const STATES_IN_A_BOND = 8;

/** Random tensors on the labels that the strings of the sector most often pass through. It is not compressed. */
export function drawState({ machine, chain }: Bench, census: Census, sector: number, random: Random): Mps {
  const bonds: Bond[] = [];
  bonds[chain.length] = new Map([[sector, 1]]);
  let chances = new Map([[sector, 1]]);
  for (let site = chain.length - 1; site >= 0; site--) {
    const before = new Map<number, number>();
    for (const [label, chance] of chances)
      for (const earlier of [label, chain.add(label, chain.steps[site], -1)]) {
        const count = census[site].get(earlier);
        if (count !== undefined)
          before.set(
            earlier,
            (before.get(earlier) ?? 0) + chance * Math.exp(count - (census[site + 1].get(label) ?? 0)),
          );
      }
    const likeliest = [...before].sort((a, b) => b[1] - a[1]).slice(0, LIKELIEST_LABELS);
    chances = new Map(likeliest.map(([label, chance]) => [label, chance / likeliest[0][1]]));
    bonds[site] = new Map(
      likeliest.map(([label]) => [label, site === 0 ? 1 : Math.ceil(STATES_IN_A_BOND / likeliest.length)]),
    );
  }
  const sites = chain.qubits.map((_, site) =>
    machine.scope(false, () => {
      const fused = new Fused(chain, site, bonds[site], 1);
      const blocks: Blocks = new Map();
      for (const [label, cols] of bonds[site + 1]) {
        const rows = fused.size(label);
        // Columns of about unit length keep the norm of a long chain within range.
        if (rows > 0)
          blocks.set(
            label,
            machine.fill(rows, cols, () => (random() - 0.5) * Math.sqrt(13 / rows)),
          );
      }
      return machine.store(blocks);
    }),
  );
  return { bonds, sites };
}

/** The changes of the label by one or two particles more, fewer or moved. */
export function listMoves(chain: Chain): number[] {
  const single = [...new Set([0, ...chain.steps.flatMap((step) => [step, chain.add(0, step, -1)])])];
  return [...new Set(single.flatMap((a) => single.map((b) => chain.add(a, b))))].filter((move) => move !== 0);
}

/** The value of the charge in each sector of the state, if the labels of its bonds settle it. */
export function followCharge(
  chain: Chain,
  { bonds, sites }: Mps,
  { weights, modulus }: Charge,
): Map<number, number> | undefined {
  let values = new Map([[0, 0]]);
  for (const [site, qubit] of chain.qubits.entries()) {
    const fused = new Fused(chain, site, bonds[site], 1);
    const next = new Map<number, number>();
    const [shape] = sites[site].shapes;
    for (let k = 0; k < shape.length; k += 3)
      for (const filled of [0, 1]) {
        const before = values.get(fused.outward(shape[k], filled));
        if (before === undefined) continue;
        const total = before + filled * (weights[qubit] ?? 0);
        const value = modulus ? total & 1 : total;
        if ((next.get(shape[k]) ?? value) !== value) return undefined;
        next.set(shape[k], value);
      }
    values = next;
  }
  return values;
}
