// Any sum of Pauli strings as a matrix product operator of the least bond dimension, with a charge on every channel.

import { indicesOf, maskOf } from "../operators/bits.js";
import type { RealTerm } from "../operators/hermitian.js";
import type { PauliString, PauliSum } from "../operators/pauli.js";
import { timesPowerOfI } from "../operators/scalar.js";
import { TooLargeError } from "../support/errors.js";
import { cached } from "../support/memo.js";
import type { Chain } from "./chain.js";
import { exchangeSign, exchangeString } from "./order.js";

/** Real matrices on one site, as (bra, ket, value): 1, Z, X, XZ = −iY, and those that fill and empty it. */
// biome-ignore format: one matrix a line
const LETTERS = [
  [[0, 0, 1], [1, 1, 1]],
  [[0, 0, 1], [1, 1, -1]],
  [[1, 0, 1], [0, 1, 1]],
  [[1, 0, 1], [0, 1, -1]],
  [[1, 0, 1]],
  [[0, 1, 1]],
] as const;
const [IDENTITY, Z, X, XZ, FILL, EMPTY] = [0, 1, 2, 3, 4, 5];

/** A product of letters, each as 8·site + letter, by rising site. It changes the label by `shift`. */
export interface Word {
  readonly letters: readonly number[];
  readonly shift: number;
  re: number;
  im: number;
}

export interface Element {
  readonly from: number;
  readonly to: number;
  readonly bra: number;
  readonly ket: number;
  readonly re: number;
  readonly im: number;
}

export interface Mpo {
  /** It acts on the sites from this one. */
  readonly first: number;
  readonly sites: readonly (readonly Element[])[];
  /** For each bond and channel, how its left part changes the label. */
  readonly shifts: readonly (readonly number[])[];
  /** For each bond of a Hamiltonian, the channel that is the identity to its left, and to its right; or −1. */
  readonly waiting: readonly number[];
  readonly done: readonly number[];
  readonly complex: boolean;
}

interface WeightedString extends PauliString {
  readonly re: number;
  readonly im: number;
}

/** What is left of a difference, beside its parts, when they cancel. */
const CANCELLED = 1e-13;
const MOST_COUNTED_FLIPS = 14;

const shiftBy = (chain: Chain, shift: number, site: number, letter: number): number =>
  letter < X ? shift : chain.add(shift, chain.steps[site], letter === EMPTY ? -1 : 1);

/** Where a site's particle is counted, X and Y are split into the parts that fill and empty it. */
function spellOut(chain: Chain, strings: readonly WeightedString[]): Word[] {
  const words = new Map<string, Word & { size: number }>();
  for (const string of strings) {
    const { x, z, power } = exchangeString(chain.order, string);
    const [re, im] = timesPowerOfI(string.re, string.im, power);
    const [flips, signs] = [new Set(indicesOf(x)), new Set(indicesOf(z))];
    const sites = indicesOf(x | z)
      .map((qubit) => chain.places[qubit])
      .sort((a, b) => a - b);
    let parts = [{ letters: [] as number[], shift: 0, re, im }];
    for (const site of sites) {
      const [flip, sign] = [flips.has(chain.qubits[site]), signs.has(chain.qubits[site])];
      const letters = !flip ? [Z] : chain.counts(site) ? [FILL, EMPTY] : [sign ? XZ : X];
      if (parts.length * letters.length > 2 ** MOST_COUNTED_FLIPS)
        throw new TooLargeError(`a string flips over ${MOST_COUNTED_FLIPS} qubits whose particles are counted`);
      parts = parts.flatMap((part) =>
        letters.map((letter) => {
          const turn = letter === EMPTY ? -1 : 1;
          const list = letters.length > 1 ? [...part.letters] : part.letters;
          list.push(8 * site + letter);
          const [re, im] = flip && sign ? [-turn * part.im, turn * part.re] : [part.re, part.im];
          return { letters: list, shift: shiftBy(chain, part.shift, site, letter), re, im };
        }),
      );
    }
    for (const part of parts) {
      const word = cached(words, part.letters.join(), () => ({ ...part, re: 0, im: 0, size: 0 }));
      word.re += part.re;
      word.im += part.im;
      word.size += Math.abs(part.re) + Math.abs(part.im);
    }
  }
  return [...words.values()].filter(({ re, im, size }) => Math.abs(re) + Math.abs(im) > CANCELLED * size);
}

export const spellSum = (chain: Chain, { terms }: PauliSum): Word[] =>
  spellOut(
    chain,
    terms.map(({ x, z, coefficient: { re, im } }) => ({ x, z, re, im })),
  );

export const spellTerms = (chain: Chain, terms: readonly RealTerm[]): Word[] =>
  spellOut(
    chain,
    terms.map(({ x, z, weight }) => ({ x, z, re: weight, im: 0 })),
  );

/** The word that makes a basis state from the empty one. */
export function fillingWord(chain: Chain, occupied: readonly number[], re = 1, im = 0): Word {
  const sites = occupied.map((qubit) => chain.places[qubit]).sort((a, b) => a - b);
  const shift = sites.reduce((label, site) => shiftBy(chain, label, site, FILL), 0);
  const sign = exchangeSign(chain.order, maskOf(occupied));
  return { letters: sites.map((site) => 8 * site + FILL), shift, re: sign * re, im: sign * im };
}

/** What is still to come of the words that pass through a channel, as weights of their endings. */
type Endings = Map<number, number>;

/** Endings 0 and 1 are the numbers 1 and i. Each other is a letter and a shorter ending. */
function shareEndings(words: readonly Word[]) {
  const [heads, tails] = [
    [-8, -8],
    [0, 1],
  ];
  const known = new Map<number, number>();
  const whole: Endings = new Map();
  for (const { letters, re, im } of words)
    [re, im].forEach((weight, unit) => {
      if (weight === 0) return;
      const ending = letters.reduceRight(
        (tail, head) => cached(known, tail * 2 ** 20 + head, () => Math.min(heads.push(head), tails.push(tail)) - 1),
        unit,
      );
      whole.set(ending, (whole.get(ending) ?? 0) + weight);
    });
  return { heads, tails, whole };
}

interface Channel {
  readonly shift: number;
  readonly endings: Endings;
  readonly pivot?: number;
}

/** Gaussian elimination: the endings as a combination of the channels, with a new one for what is left. */
function express(endings: Endings, shift: number, channels: Channel[], use: (channel: number, weight: number) => void) {
  channels.forEach((channel, index) => {
    const weight = channel.shift === shift && channel.pivot !== undefined && endings.get(channel.pivot);
    if (!weight) return;
    use(index, weight);
    for (const [ending, part] of channel.endings) {
      const rest = (endings.get(ending) ?? 0) - weight * part;
      if (Math.abs(rest) > CANCELLED * Math.abs(weight * part)) endings.set(ending, rest);
      else endings.delete(ending);
    }
  });
  let [pivot, lead] = [0, 0];
  for (const [ending, weight] of endings) if (Math.abs(weight) > Math.abs(lead)) [pivot, lead] = [ending, weight];
  if (lead === 0) return;
  for (const [ending, weight] of endings) endings.set(ending, weight / lead);
  use(channels.push({ shift, endings, pivot }) - 1, lead);
}

interface Layout {
  /** The first and the last site. */
  readonly span?: readonly [number, number];
  /** Keeps apart the two channels that are identities, which a sweep need not multiply by. */
  readonly hamiltonian?: boolean;
  readonly mostChannels?: number;
}

export function buildMpo(chain: Chain, words: readonly Word[], layout: Layout = {}): Mpo {
  const { span: [first, last] = [0, chain.length - 1], hamiltonian = false, mostChannels = 2048 } = layout;
  const { heads, tails, whole } = shareEndings(words);
  const [sites, shifts, waiting, done] = [[] as Element[][], [[0]], [hamiltonian ? 0 : -1], [-1]];
  let channels: Channel[] = [{ shift: 0, endings: whole }];
  for (let site = first; site <= last; site++) {
    const next: Channel[] = [];
    const elements: Element[] = [];
    const finished = new Map<number, number>();
    let waits = -1;
    channels.forEach((channel, from) => {
      const byLetter = new Map<number, Endings>();
      for (const [ending, weight] of channel.endings) {
        const here = heads[ending] >> 3 === site;
        cached(byLetter, here ? heads[ending] & 7 : IDENTITY, () => new Map()).set(
          here ? tails[ending] : ending,
          weight,
        );
      }
      for (const [letter, endings] of byLetter) {
        const shift = shiftBy(chain, channel.shift, site, letter);
        const use = (to: number, re: number, im = 0) => {
          for (const [bra, ket, sign] of LETTERS[letter])
            elements.push({ from, to, bra, ket, re: sign * re, im: sign * im });
        };
        if ((hamiltonian || site === last) && (endings.has(0) || endings.has(1))) {
          const to = cached(finished, shift, () => next.push({ shift, endings: new Map([[0, 1]]) }) - 1);
          use(to, endings.get(0) ?? 0, endings.get(1) ?? 0);
          endings.delete(0);
          endings.delete(1);
        }
        if (endings.size > 0 && letter === IDENTITY && from === waiting[site - first]) {
          waits = next.push({ shift, endings }) - 1;
          use(waits, 1);
        } else express(endings, shift, next, use);
      }
      if (next.length > mostChannels)
        throw new TooLargeError(
          `over ${mostChannels} independent couplings cross one cut of the chain, so the state is likely too entangled. A narrower lattice would help, and emulator.bondDimension tries it anyway`,
        );
    });
    channels = next;
    sites.push(elements);
    shifts.push(next.map(({ shift }) => shift));
    waiting.push(waits);
    done.push(hamiltonian ? (finished.get(0) ?? -1) : -1);
  }
  return {
    first,
    sites,
    shifts,
    waiting,
    done,
    complex: sites.some((elements) => elements.some(({ im }) => im !== 0)),
  };
}

/** The first and the last site that the words touch. */
export function findSpan(words: readonly Word[]): [number, number] {
  let [first, last] = [Number.POSITIVE_INFINITY, 0];
  for (const { letters } of words)
    if (letters.length > 0)
      [first, last] = [Math.min(first, letters[0] >> 3), Math.max(last, letters[letters.length - 1] >> 3)];
  return [Math.min(first, last), last];
}
