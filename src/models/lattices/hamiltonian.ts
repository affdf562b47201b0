// The sum of a lattice's couplings over their bonds.

import { Complex } from "complex.js";
import type { Operator } from "../../operators/algebra.js";
import { type Key, keyOf, popcount } from "../../operators/bits.js";
import type { SiteCode } from "../../operators/charge.js";
import { toQubits } from "../../operators/mapping.js";
import type { PauliSum, PauliTerm } from "../../operators/pauli.js";
import { countSiteQubits, SITE_ENCODINGS } from "../../operators/site-code.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { cached } from "../../support/memo.js";
import { leastBy, sum } from "../../support/numbers.js";
import { listBonds, listSites } from "../lattice.js";
import { defineSystem, type System } from "../system.js";
import { applyPhases } from "./flux.js";
import { boxCell, countSites, defineGeometry, type Geometry } from "./geometry.js";
import { countWidth, holdsFermions, type Site } from "./sites.js";
import { addCopies, type Copy, countSlots, expandTerm, type SiteTerm } from "./terms.js";

export interface Coupling {
  readonly term: SiteTerm;
  /** Where it acts: the sites i, j, …, with the strength and any Peierls phase of each site there. */
  readonly bonds: readonly {
    readonly sites: readonly number[];
    readonly strength: number;
    readonly phases?: readonly number[];
  }[];
}

/** Site s has the qubits or modes from s·width on. */
export interface Sites {
  readonly geometry: Geometry;
  readonly site: Site;
}

export interface SiteLattice extends Sites {
  readonly kind: "lattice";
  readonly holds: Site["holds"];
  /** In cells. */
  readonly shape: readonly number[];
  readonly couplings: readonly Coupling[];
}

/** Strings that flip the same qubits side by side, so that a product formula in the given order keeps to the code. */
function gatherFlips(operator: PauliSum): PauliSum {
  const runs = new Map<Key, PauliTerm[]>();
  for (const term of operator.terms)
    cached(runs, `${keyOf(term.x)} ${popcount(term.x & term.z) % 2}`, () => []).push(term);
  return { ...operator, terms: [...runs.values()].flat() };
}

function writeCouplings({ geometry, site, couplings }: SiteLattice): Operator {
  const copies = couplings.flatMap(({ term, bonds }) => {
    const expansions = new Map<string, Operator>();
    return bonds.map(({ sites, strength, phases }): Copy => {
      const expand = () => expandTerm(phases ? applyPhases(term, site, phases) : term, site);
      const expanded = cached(expansions, String(phases), expand);
      checkLimit("terms of the lattice", expanded.terms.length * bonds.length, LIMITS.terms);
      return [expanded, sites, new Complex(strength, 0)];
    });
  });
  const operator = addCopies(copies, site, countSites(geometry));
  return operator.kind === "pauli" && countWidth(site) > 1 ? gatherFlips(operator) : operator;
}

export function defineLattice(
  { geometry, site }: Sites,
  couplings: readonly Coupling[],
  real?: boolean,
): System<SiteLattice> {
  const qubits = countSites(geometry) * countWidth(site);
  checkLimit("qubits", qubits, LIMITS.qubits);
  const structure = { kind: "lattice", holds: site.holds, shape: geometry.shape, geometry, site, couplings } as const;
  return defineSystem({
    qubits,
    structure,
    fermions: holdsFermions(site),
    real,
    operator: () => writeCouplings(structure),
  });
}

/** A box with one real term on each pair of neighbours, and one on each site. */
export function defineBox(
  site: Site,
  shape: readonly number[],
  periodic: boolean,
  terms: Record<"bond" | "site", SiteTerm>,
) {
  const each = listSites(shape, countWidth(site)).map((_, at) => ({ sites: [at], strength: 1 }));
  const couplings = [
    { term: terms.bond, bonds: listBonds(shape, periodic).map((sites) => ({ sites, strength: 1 })) },
    { term: terms.site, bonds: each },
  ];
  return defineLattice({ geometry: defineGeometry(boxCell(shape.length), shape, periodic), site }, couplings, true);
}

/** A site's word must fit in 31 bits. */
const MOST_UNARY_LEVELS = 30;

export function encodeSite(site: Site, sites: number, encoding: SiteCode["encoding"]): Site {
  const { levels, holds } = site;
  if (encoding === "unary" && levels > MOST_UNARY_LEVELS)
    throw new InputError(`the unary encoding takes at most ${MOST_UNARY_LEVELS} levels, and the site has ${levels}`);
  const qubits = countSiteQubits(levels, encoding);
  const quanta = holds === "spins" ? "magnons" : "particles";
  return holds === "spins" && qubits === 1 ? site : { ...site, code: { encoding, levels, qubits, sites, quanta } };
}

/** The encoding with the least product of qubits and cx gates, at 2(w − 1) for a string on w qubits. */
export function chooseEncoding(site: Site, couplings: readonly Coupling[]): SiteCode["encoding"] {
  const price = (encoding: SiteCode["encoding"]) => {
    try {
      const encoded = encodeSite(site, 1, encoding);
      const gates = couplings
        .filter(({ term }) => countSlots(term) > 0)
        .map(({ term, bonds }) => {
          const { terms } = toQubits(expandTerm(term, encoded));
          return bonds.length * sum(terms.map(({ x, z }) => 2 * Math.max(0, popcount(x | z) - 1)));
        });
      return countWidth(encoded) * sum(gates);
    } catch (error) {
      // An encoding that passes a limit is not chosen.
      if (error instanceof InputError) return Number.MAX_VALUE;
      throw error;
    }
  };
  return site.levels === 2 ? "binary" : leastBy(SITE_ENCODINGS, price);
}
