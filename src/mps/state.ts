// Matrix product states, and the exact operations on them. These multiply bond dimensions, which `compress` undoes.

import { cached } from "../support/memo.js";
import { largest } from "../support/numbers.js";
import { type Bond, type Chain, countStates, Fused } from "./chain.js";
import type { BlockMachine } from "./machine.js";
import { type Blocks, cut, type Matrix, type Stored, transpose } from "./matrix.js";
import type { Mpo } from "./operator.js";
import { buildMpo } from "./operator.js";

/**
 * A site's block has the label of its right bond. Its rows are the left bond fused with the site, and its columns the
 * right bond. The state is the sum over all states of the last bond, so it may lie in several sectors.
 */
export interface Mps {
  readonly bonds: readonly Bond[];
  readonly sites: readonly Stored[];
}

/** Where states are worked on. */
export interface Bench {
  readonly machine: BlockMachine;
  readonly chain: Chain;
}

export const isComplex = ({ sites }: Mps): boolean => sites.some(({ complex }) => complex);

export const bondDimension = ({ bonds }: Mps): number => largest(bonds.map(countStates));

export const listSectors = ({ bonds }: Mps): number[] => [...bonds[bonds.length - 1].keys()];

/** Calls `visit` with the matrix of each outer label and occupation. */
export function forEachSlice(
  site: Blocks,
  fused: Fused,
  visit: (slice: Matrix, outer: number, filled: number, inner: number) => void,
): void {
  for (const [inner, block] of site)
    for (let filled = 0; filled < 2; filled++) {
      const outer = fused.outward(inner, filled);
      const rows = fused.outer.get(outer);
      if (rows) visit(cut(block, fused.offset(inner, filled), rows), outer, filled, inner);
    }
}

/** Queues the same site with its other bond fused, which is `to.outer`. */
export function flipSite(machine: BlockMachine, site: Blocks, from: Fused, to: Fused): Blocks {
  const flipped: Blocks = new Map();
  forEachSlice(site, from, (slice, outer, filled) => {
    const block = cached(flipped, outer, () => machine.zeros(to.size(outer), slice.rows));
    machine.add(cut(block, to.offset(outer, filled), slice.cols), transpose(slice), false);
  });
  return flipped;
}

/** Multiplies the outer bond of a site by `carried`, which leads from `from.outer` to `to.outer`. */
export function absorb(machine: BlockMachine, carried: Blocks, site: Blocks, from: Fused, to: Fused): Blocks {
  const absorbed: Blocks = new Map();
  forEachSlice(site, from, (slice, outer, filled, inner) => {
    const factor = carried.get(outer);
    if (!factor) return;
    const block = cached(absorbed, inner, () => machine.zeros(to.size(inner), slice.cols));
    machine.job();
    machine.multiply(cut(block, to.offset(inner, filled), factor.rows), factor, slice, false);
  });
  machine.run();
  return absorbed;
}

export function emptyState({ length }: Chain): Mps {
  const site = { complex: false, data: Float64Array.of(1, 0), shapes: [[0, 2, 1]] };
  return { bonds: Array.from({ length: length + 1 }, () => new Map([[0, 1]])), sites: new Array(length).fill(site) };
}

/** Several bonds side by side, with the place of each sector of each. `relabel` gives its new label. */
function stackBonds(bonds: readonly Bond[], relabel: (label: number, part: number) => number) {
  const bond: Bond = new Map();
  const places = bonds.map((each, part) => {
    const place = new Map<number, { label: number; offset: number }>();
    for (const [old, dimension] of each) {
      const label = relabel(old, part);
      const offset = bond.get(label) ?? 0;
      place.set(old, { label, offset });
      bond.set(label, offset + dimension);
    }
    return place;
  });
  return { bond, places };
}

type Stack = ReturnType<typeof stackBonds>;

/** One site of a state whose bonds are stacks. Each `put` adds a slice between two of their parts. */
function startSite({ machine, chain }: Bench, index: number, left: Stack, right: Stack) {
  const fused = new Fused(chain, index, left.bond, 1);
  const blocks: Blocks = new Map();
  const put = (
    slice: Matrix,
    outer: number,
    inner: number,
    from: number,
    to: number,
    filled: number,
    re = 1,
    im = 0,
  ) => {
    const row = left.places[from].get(outer);
    const col = right.places[to].get(inner);
    if (!row || !col) return;
    const block = cached(blocks, col.label, () => machine.zeros(fused.size(col.label), right.bond.get(col.label) ?? 0));
    const target = cut(block, fused.offset(col.label, filled) + row.offset, slice.rows, col.offset, slice.cols);
    machine.add(target, slice, true, re, im);
  };
  return { blocks, put };
}

/** An operator that changes the label must reach to the end of the chain, or the sites past it keep their old labels. */
export function applyMpo(bench: Bench, { first, sites: elements, shifts, complex }: Mpo, state: Mps): Mps {
  const { machine, chain } = bench;
  const [bonds, sites] = [[...state.bonds], [...state.sites]];
  const stacks = shifts.map((channels, k) =>
    stackBonds(
      channels.map(() => state.bonds[first + k]),
      (label, channel) => chain.add(label, channels[channel]),
    ),
  );
  elements.forEach((list, k) => {
    const index = first + k;
    bonds[index + 1] = stacks[k + 1].bond;
    sites[index] = machine.scope(complex || sites[index].complex, () => {
      const { blocks, put } = startSite(bench, index, stacks[k], stacks[k + 1]);
      const [site] = machine.load(sites[index]);
      forEachSlice(site, new Fused(chain, index, state.bonds[index], 1), (slice, outer, filled, inner) => {
        for (const { from, to, bra, ket, re, im } of list)
          if (ket === filled) put(slice, outer, inner, from, to, bra, re, im);
      });
      return machine.store(blocks);
    });
  });
  return { bonds, sites };
}

/** The sum of the states with these factors, on the chain `onto`, which has the same charges or none. */
export function addStates(bench: Bench, terms: readonly (readonly [number, Mps])[], onto = bench.chain): Mps {
  const { machine, chain } = bench;
  const stacks = terms[0][1].bonds.map((_, k) =>
    stackBonds(
      terms.map(([, { bonds }]) => bonds[k]),
      (label) => (onto === chain ? label : 0),
    ),
  );
  stacks[0] = { bond: new Map([[0, 1]]), places: terms.map(() => stacks[0].places[0]) };
  const complex = terms.some(([, state]) => isComplex(state));
  const sites = chain.qubits.map((_, index) =>
    machine.scope(complex, () => {
      const { blocks, put } = startSite({ machine, chain: onto }, index, stacks[index], stacks[index + 1]);
      terms.forEach(([factor, state], part) => {
        const fused = new Fused(chain, index, state.bonds[index], 1);
        forEachSlice(machine.load(state.sites[index])[0], fused, (slice, outer, filled, inner) =>
          put(slice, outer, inner, part, part, filled, index === 0 ? factor : 1),
        );
      });
      return machine.store(blocks);
    }),
  );
  return { bonds: stacks.map(({ bond }) => bond), sites };
}

/** The state times a complex number. */
export const turnState = (bench: Bench, state: Mps, [re, im]: readonly [number, number]): Mps =>
  applyMpo(
    bench,
    buildMpo(bench.chain, [{ letters: [], shift: 0, re: re || Number.MIN_VALUE, im }], { span: [0, 0] }),
    state,
  );

/** Of a compressed state, whose norm is all in its last site. */
export const squaredNorm = ({ sites }: Mps): number =>
  sites[sites.length - 1].data.reduce((sum, part) => sum + part * part, 0);

export function scaleState({ bonds, sites }: Mps, factor: number): Mps {
  const last = sites[sites.length - 1];
  return { bonds, sites: [...sites.slice(0, -1), { ...last, data: last.data.map((part) => part * factor) }] };
}

export const normalise = (state: Mps): Mps => scaleState(state, 1 / Math.sqrt(squaredNorm(state) || 1));

/** The part of the state in these sectors. It is not compressed. */
export function keepSectors({ bonds, sites }: Mps, sectors: readonly number[]): Mps {
  const last = sites[sites.length - 1];
  const [data, shape] = [[] as number[], [] as number[]];
  for (let k = 0, at = 0; k < last.shapes[0].length; k += 3) {
    const [label, rows, cols] = last.shapes[0].slice(k, k + 3);
    const end = at + rows * cols * (last.complex ? 2 : 1);
    if (sectors.includes(label)) {
      shape.push(label, rows, cols);
      data.push(...last.data.subarray(at, end));
    }
    at = end;
  }
  return {
    bonds: [...bonds.slice(0, -1), new Map([...bonds[bonds.length - 1]].filter(([label]) => sectors.includes(label)))],
    sites: [...sites.slice(0, -1), { ...last, data: Float64Array.from(data), shapes: [shape] }],
  };
}
