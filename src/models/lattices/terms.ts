// A term in the sites' own operators, and its ladder operators or Pauli strings on given sites.

import { Complex } from "complex.js";
import { walshTransform } from "../../numerics/walsh.js";
import type { Operator } from "../../operators/algebra.js";
import { bit, popcount } from "../../operators/bits.js";
import type { SiteCode } from "../../operators/charge.js";
import { type FermionTerm, fermionOperator } from "../../operators/fermion.js";
import { toQubits } from "../../operators/mapping.js";
import { PauliCollector, type PauliSum, type PauliTerm } from "../../operators/pauli.js";
import { ROUNDING, timesPowerOfI } from "../../operators/scalar.js";
import { listCircuitWords } from "../../operators/site-code.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { largest, sum } from "../../support/numbers.js";
import {
  countWidth,
  type Elements,
  holdsFermions,
  listLadderSums,
  listMatrices,
  nameSite,
  type Site,
} from "./sites.js";

/** The letters of a term's sites. */
export const SLOTS = ["i", "j", "k", "l"] as const;

export interface Factor {
  readonly name: string;
  /** 0 for site i, 1 for j, and so on. */
  readonly slot: number;
}

/** As it is written: the last factor acts first. */
export interface Product {
  readonly coefficient: Complex;
  readonly factors: readonly Factor[];
}

export type SiteTerm = readonly Product[];

/** `siteProduct(0.5, "Sz_i Sz_j")` */
export const siteProduct = (coefficient: number, factors: string): Product => ({
  coefficient: new Complex(coefficient, 0),
  factors: factors
    .split(" ")
    .map((factor) => ({ name: factor.slice(0, -2), slot: SLOTS.join("").indexOf(factor.slice(-1)) })),
});

export const countSlots = (term: SiteTerm): number =>
  largest([0, ...term.flatMap(({ factors }) => factors.map(({ slot }) => slot + 1))]);

const MOST_PRODUCTS = 200_000;

/** An electron's hop, a `cdag` and a `c` that follow each other, is summed over the spin. */
function sumOverSpins({ coefficient, factors }: Product): Product[] {
  const [first, second] = [...factors.keys()].filter((k) => ["c", "cdag"].includes(factors[k].name));
  if (first === undefined) return [{ coefficient, factors }];
  if (second === undefined || factors[first].name === factors[second].name)
    throw new InputError(
      "on electrons, `cdag` and `c` come in pairs, which are summed over the spin; otherwise name it, as in cup_i or cdagdown_j",
    );
  return ["up", "down"].flatMap((spin) =>
    sumOverSpins({
      coefficient,
      factors: factors.map((each, k) => (k === first || k === second ? { ...each, name: each.name + spin } : each)),
    }),
  );
}

/** Refuses an operator that the site does not have. */
function checkOperators(term: SiteTerm, site: Site): void {
  const known = Object.keys(holdsFermions(site) ? listLadderSums(site) : listMatrices(site));
  if (site.holds === "electrons") known.unshift("c", "cdag");
  const absent = term.flatMap(({ factors }) => factors).find(({ name }) => !known.includes(name));
  if (absent)
    throw new InputError(
      `${site.holds === "electrons" ? "an" : "a"} ${nameSite(site)} site has no operator ${absent.name}; it has ${known.join(", ")}`,
    );
}

function toLadders(term: SiteTerm, site: Site): Operator {
  const [sums, width] = [listLadderSums(site), countWidth(site)];
  let count = 0;
  for (const { factors } of term) {
    const choices = factors.map(({ name }) => sums[name]?.length ?? Math.SQRT2);
    count += choices.reduce((product, each) => product * each, 1);
  }
  checkLimit("products in one term", Math.round(count), MOST_PRODUCTS);
  const terms = (site.holds === "electrons" ? term.flatMap(sumOverSpins) : term).flatMap(({ coefficient, factors }) =>
    factors.reduce<FermionTerm[]>(
      (products, { name, slot }) =>
        products.flatMap((left) =>
          sums[name].map(([ladders, weight]) => ({
            ladders: [...left.ladders, ...ladders.map(({ mode, creates }) => ({ mode: slot * width + mode, creates }))],
            coefficient: left.coefficient.mul(weight),
          })),
        ),
      [{ ladders: [], coefficient }],
    ),
  );
  return { kind: "fermion", modes: width * countSlots(term), terms };
}

function multiplyMatrices(a: Elements, b: Elements): Elements {
  const product = new Map<string, Elements[number]>();
  for (const [row, middle, left] of a)
    for (const [from, column, right] of b) {
      if (from !== middle) continue;
      const before = product.get(`${row} ${column}`)?.[2] ?? Complex.ZERO;
      product.set(`${row} ${column}`, [row, column, before.add(left.mul(right))]);
    }
  return [...product.values()];
}

/** On a site's qubits. It leads neither out of the code nor into it, and nor do its strings of any one X mask. */
function encodeMatrix(elements: Elements, code?: SiteCode): readonly PauliTerm[] {
  const strings = new PauliCollector();
  const add = (x: number, z: number, re: number, im: number, size?: number) =>
    strings.add(BigInt(x), BigInt(z), ...timesPowerOfI(re, im, -popcount(BigInt(x & z))), size);
  const words = code ? listCircuitWords(code) : [0, 1];
  if (code?.encoding === "unary") {
    // |row⟩⟨column| moves the one qubit that is set, and need not look at the others.
    for (const [row, column, { re, im }] of elements) {
      const [to, from] = [words[row], words[column]];
      const masks = to === from ? [0, from] : [0, to, from, to | from];
      for (const z of masks) {
        const share = (z & from ? -1 : 1) / masks.length;
        add(to ^ from, z, share * re, share * im);
      }
    }
    return strings.finish().terms;
  }
  const size = 2 ** (code?.qubits ?? 1);
  for (const x of new Set(elements.map(([row, column]) => words[row] ^ words[column]))) {
    const [re, im] = [0, 1].map(() => new Array<number>(size).fill(0));
    for (const [row, column, value] of elements) {
      if ((words[row] ^ words[column]) !== x) continue;
      re[words[column]] += value.re / size;
      im[words[column]] += value.im / size;
    }
    const norm = sum([...re, ...im].map(Math.abs));
    walshTransform(re);
    walshTransform(im);
    for (let z = 0; z < size; z++) add(x, z, re[z], im[z], norm);
  }
  return strings.finish().terms;
}

function toStrings(term: SiteTerm, site: Site): PauliSum {
  const [matrices, width, slots] = [listMatrices(site), countWidth(site), countSlots(term)];
  const strings = new PauliCollector();
  let count = 0;
  for (const { coefficient, factors } of term) {
    let products: readonly PauliTerm[] = [{ x: 0n, z: 0n, coefficient }];
    for (let slot = 0; slot < slots; slot++) {
      const here = factors.filter((factor) => factor.slot === slot).map(({ name }) => matrices[name]);
      if (here.length === 0) continue;
      const [encoded, shift] = [encodeMatrix(here.reduce(multiplyMatrices), site.code), BigInt(slot * width)];
      count += products.length * encoded.length;
      checkLimit("Pauli strings in one term", count, 5 * MOST_PRODUCTS);
      products = products.flatMap((left) =>
        encoded.map(({ x, z, coefficient }) => ({
          x: left.x | (x << shift),
          z: left.z | (z << shift),
          coefficient: left.coefficient.mul(coefficient),
        })),
      );
    }
    for (const { x, z, coefficient } of products) strings.add(x, z, coefficient.re, coefficient.im);
  }
  return strings.finish(slots * width);
}

/** The term with its sites i, j, … taken to be 0, 1, … */
export function expandTerm(term: SiteTerm, site: Site): Operator {
  checkOperators(term, site);
  return holdsFermions(site) ? toLadders(term, site) : toStrings(term, site);
}

/** Refuses what cannot stand in a Hamiltonian. */
export function checkHermitian(expanded: Operator): void {
  if (expanded.kind === "fermion" && expanded.terms.some(({ ladders }) => ladders.length % 2 === 1))
    throw new InputError("the term has an odd number of fermion operators, which no Hamiltonian has");
  const { terms } = toQubits(expanded);
  if (terms.length === 0) throw new InputError("the term is zero on these sites");
  const size = largest(terms.map(({ coefficient }) => coefficient.abs()));
  if (terms.some(({ coefficient }) => Math.abs(coefficient.im) > 100 * ROUNDING * size))
    throw new InputError("the term is not Hermitian; end it with `+ h.c.` to add its conjugate");
}

/** An expanded term, the sites that it is put on, and its factor there. */
export type Copy = readonly [expanded: Operator, sites: readonly number[], factor: Complex];

/** The sum of the copies, on a lattice of `count` sites. */
export function addCopies(copies: readonly Copy[], site: Site, count: number): Operator {
  const width = countWidth(site);
  const terms = sum(copies.map(([{ terms }]) => terms.length));
  checkLimit("terms of the lattice", terms, LIMITS.terms);
  if (holdsFermions(site))
    return fermionOperator(
      copies.flatMap(([expanded, sites, factor]) =>
        (expanded.kind === "fermion" ? expanded.terms : []).map(({ ladders, coefficient }) => {
          const move = (mode: number) => sites[Math.floor(mode / width)] * width + (mode % width);
          return [
            ladders.map(({ mode, creates }) => ({ mode: move(mode), creates })),
            coefficient.mul(factor),
          ] as const;
        }),
      ),
      count * width,
    );
  checkLimit("terms times qubits", terms * count * width, LIMITS.excitationSize);
  const [strings, word] = [new PauliCollector(), bit(width) - 1n];
  for (const [expanded, sites, factor] of copies) {
    const move = (mask: bigint) =>
      sites.reduce((moved, at, slot) => moved | (((mask >> BigInt(slot * width)) & word) << BigInt(at * width)), 0n);
    for (const { x, z, coefficient } of expanded.kind === "pauli" ? expanded.terms : []) {
      const { re, im } = coefficient.mul(factor);
      strings.add(move(x), move(z), re, im);
    }
  }
  return strings.finish(count * width);
}
