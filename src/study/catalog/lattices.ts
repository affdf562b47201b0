// `model: lattice`, and the `positions` of a Hamiltonian that is typed or imported.

import { z } from "zod";
import { readSiteTerm } from "../../formats/operators/site-terms.js";
import { spinNumbers } from "../../models/hubbard.js";
import { type Bond, findAtOffsets, findNeighbours, placeListed } from "../../models/lattices/bonds.js";
import { type LatticeDrawing, sketchLattice } from "../../models/lattices/drawing.js";
import { definePhases, separateCharges } from "../../models/lattices/flux.js";
import { CELLS, countSites, defineGeometry, type Geometry } from "../../models/lattices/geometry.js";
import { chooseEncoding, defineLattice, encodeSite, type Sites } from "../../models/lattices/hamiltonian.js";
import {
  countWidth,
  ELECTRON,
  FERMION,
  holdsFermions,
  nameSite,
  type Site,
  SPIN_HALF,
} from "../../models/lattices/sites.js";
import { checkHermitian, countSlots, expandTerm, type SiteTerm, SLOTS } from "../../models/lattices/terms.js";
import type { System, SystemModel } from "../../models/system.js";
import { keepToCode, SITE_ENCODINGS } from "../../operators/site-code.js";
import { InputError, within } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { randomStream } from "../../support/random.js";
import { quoted } from "../../support/words.js";
import { type Warn, warnAt } from "../../warnings/warning.js";
import { list, number, pair, whole } from "../schema/values.js";

const MOST_LEVELS = 64;
const SITE = "expected spin-1/2, spin-1, spin-3/2 and so on, fermion, electron or {boson: n}";

const upToThree = <T extends z.ZodType>(item: T) => z.array(item).min(1).max(3).readonly();
const geometryKeys = {
  lattice: z.union([
    z.enum(Object.keys(CELLS) as (keyof typeof CELLS)[]),
    z.strictObject({
      vectors: upToThree(upToThree(number)),
      basis: z.array(upToThree(number)).min(1).max(256).readonly().optional().describe("Cartesian positions in a cell"),
    }),
  ]),
  shape: upToThree(whole(1, LIMITS.qubits)).describe("In cells"),
  periodic: z.union([z.boolean(), upToThree(z.boolean())]).optional(),
};

const offset = upToThree(whole(-LIMITS.qubits, LIMITS.qubits));
export const placeKeys = {
  neighbours: whole(1, 100).optional().describe("Each pair at the k-th shortest distance, once"),
  offset: z
    .union([offset, upToThree(offset)])
    .optional()
    .describe("From the cell of site i to that of j, or to those of j, k and l"),
  between: list(whole(0), 1).optional().describe("For each site of the term, its place in the cell"),
  sites: z
    .union([list(whole(0), 1), list(list(whole(0), 1), 1)])
    .optional()
    .describe("The sites or the bonds, by number"),
};
type Places = z.infer<z.ZodObject<typeof placeKeys>>;

const seed = whole(0);
const strength = z.union([
  number,
  list(number, 1),
  z.strictObject({ uniform: pair.describe("From and to"), seed }),
  z.strictObject({ normal: pair.describe("The mean and the standard deviation"), seed }),
]);

export const latticeKeys = {
  ...geometryKeys,
  site: z.union(
    [
      z.string().regex(/^(?:spin-(?:[1-9]\d?|\d?[13579]\/2)|fermion|electron)$/, SITE),
      z.strictObject({ boson: whole(1, MOST_LEVELS - 1).describe("The most on one site") }),
    ],
    SITE,
  ),
  couplings: z
    .array(z.strictObject({ term: z.string(), ...placeKeys, strength: strength.optional() }))
    .min(1)
    .max(1000)
    .readonly(),
  flux: number.optional().describe("Flux quanta through each cell"),
  twist: upToThree(number).optional().describe("Flux quanta through the ring of each periodic axis"),
  encoding: z.enum(SITE_ENCODINGS).optional(),
  up: whole(0).optional(),
  down: whole(0).optional(),
};
type LatticeSpec = z.infer<z.ZodObject<typeof latticeKeys>> & { readonly mapping?: string };

export const positionsKey = z
  .strictObject({ ...geometryKeys, site: z.enum(["spin-1/2", "fermion", "electron"]).optional() })
  .optional()
  .describe("The lattice that the qubits or modes lie on");

function buildGeometry({ lattice, shape, periodic = false }: Pick<LatticeSpec, keyof typeof geometryKeys>): Geometry {
  if (typeof lattice === "string") return defineGeometry(CELLS[lattice], shape, periodic);
  const { vectors, basis = [vectors[0].map(() => 0)] } = lattice;
  return defineGeometry({ vectors, basis }, shape, periodic);
}

function readSite(name: LatticeSpec["site"]): Site {
  if (typeof name !== "string") return { holds: "bosons", levels: name.boson + 1 };
  if (!name.startsWith("spin")) return name === "fermion" ? FERMION : ELECTRON;
  const levels = Number.parseInt(name.slice("spin-".length), 10) * (name.endsWith("/2") ? 1 : 2) + 1;
  if (levels > MOST_LEVELS) throw new InputError(`a site has at most ${MOST_LEVELS} levels, and ${name} has ${levels}`);
  return { holds: "spins", levels };
}

/** A list of numbers is one row, or a row for each number. */
const toRows = (given: readonly number[] | readonly (readonly number[])[], asOne: boolean) =>
  (asOne && typeof given[0] === "number" ? [given] : given.map((each) => [each].flat())) as (readonly number[])[];

export function placeTerm(
  term: SiteTerm,
  { neighbours, offset, between, sites }: Places,
  geometry: Geometry,
  warn: Warn,
): Bond[] {
  const slots = Math.max(1, countSlots(term));
  const has = `the term is on ${slots > 1 ? "sites" : "site"} ${SLOTS.slice(0, slots).join(", ")}`;
  const ways = [neighbours, offset ?? between, sites].filter(Boolean).length;
  if (ways > 1) throw new InputError("give one of `neighbours`, `sites`, and `offset` with `between`");
  if (ways === 0 && slots > 1)
    throw new InputError(`${has}, so it needs ${slots === 2 ? "`neighbours`, " : ""}\`offset\` or \`sites\``);
  if (neighbours) {
    if (slots !== 2) throw new InputError(`\`neighbours\` is for a term on i and j, and ${has}`);
    return findNeighbours(geometry, neighbours, warn);
  }
  if (sites) {
    const rows = toRows(sites, slots > 1);
    const wrong = rows.findIndex(({ length }) => length !== slots);
    if (wrong >= 0) throw new InputError(`sites[${wrong}] lists ${rows[wrong].length}, and ${has}`);
    return placeListed(geometry, rows);
  }
  const offsets = offset ? toRows(offset, true) : Array.from({ length: slots - 1 }, () => geometry.shape.map(() => 0));
  if (offsets.length !== slots - 1)
    throw new InputError(`\`offset\` needs a vector for each site after i, and has ${offsets.length}; ${has}`);
  if (between && between.length !== slots) throw new InputError(`\`between\` lists ${between.length}, and ${has}`);
  return findAtOffsets(geometry, offsets, between, warn);
}

/** Each coupling draws from a stream of its own, so two with one seed are independent. */
function listStrengths(given: z.infer<typeof strength>, bonds: readonly Bond[], coupling: number): readonly number[] {
  if (typeof given === "number") return bonds.map(() => given);
  if ("seed" in given) {
    const random = randomStream(given.seed, "disorder", coupling);
    if ("uniform" in given) return bonds.map(() => given.uniform[0] + (given.uniform[1] - given.uniform[0]) * random());
    const [mean, deviation] = given.normal;
    if (deviation < 0)
      throw new InputError(`strength.normal is [mean, standard deviation], and the second is negative`);
    return bonds.map(
      () => mean + deviation * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
    );
  }
  if (given.length === bonds.length) return given;
  throw new InputError(
    `strength has ${given.length} entries, expected one for each of the ${bonds.length} ${bonds[0].sites.length > 1 ? "bonds" : "sites"}`,
  );
}

function checkKeys({ mapping = "jordan-wigner", encoding, up, down }: LatticeSpec, site: Site): void {
  const sites = `the sites are ${site.holds}`;
  if (encoding && holdsFermions(site))
    throw new InputError(`\`encoding\` is for spins and bosons, and ${sites}; use \`mapping\``);
  if (mapping !== "jordan-wigner" && !holdsFermions(site))
    throw new InputError(`\`mapping\` is for fermions, and ${sites}; use \`encoding\``);
  if ((up ?? down) !== undefined && site.holds !== "electrons")
    throw new InputError(
      `\`up\` and \`down\` count electrons, and ${sites}; use \`particles\`${site.holds === "spins" ? ", which is Σ (S − Sz)" : ""}`,
    );
}

function describeSites(name: LatticeSpec["lattice"], { geometry, site }: Sites): string {
  const lattice = typeof name !== "string" ? "lattice" : ["chain", "ladder"].includes(name) ? name : `${name} lattice`;
  return `${lattice} of ${countSites(geometry)} ${nameSite(site)} sites${site.code ? `, ${site.code.encoding} encoding` : ""}`;
}

export function buildLattice(spec: LatticeSpec, warn: Warn): SystemModel & { input: string; drawing?: LatticeDrawing } {
  const geometry = buildGeometry(spec);
  const plain = readSite(spec.site);
  checkKeys(spec, plain);
  const encode = (encoding: (typeof SITE_ENCODINGS)[number]) =>
    holdsFermions(plain) ? plain : encodeSite(plain, countSites(geometry), encoding);
  const tried = encode(spec.encoding ?? "gray");
  const phasesOn = spec.flux || spec.twist?.some(Boolean) ? definePhases(geometry, spec) : undefined;
  const couplings = spec.couplings.map(({ term: text, strength = 1, ...places }, k) =>
    within(`couplings[${k}], ${quoted(text)}`, () => {
      const written = readSiteTerm(text);
      checkHermitian(expandTerm(written, tried));
      const placed = placeTerm(written, places, geometry, warnAt(`couplings[${k}]`, warn));
      const strengths = listStrengths(strength, placed, k);
      const phases = placed.map((bond) => phasesOn?.(bond));
      const turned = phases.some((each) => each?.some(Boolean));
      const bonds = placed.map((bond, b) => ({
        ...bond,
        strength: strengths[b],
        phases: turned ? phases[b] : undefined,
      }));
      return { text, term: turned ? separateCharges(written, plain) : written, bonds };
    }),
  );
  const sites = {
    geometry,
    site: spec.encoding || holdsFermions(plain) ? tried : encode(chooseEncoding(plain, couplings)),
  };
  const system = defineLattice(sites, couplings);
  const { code, holds } = sites.site;
  return {
    system,
    constraints: code ? [keepToCode(code)] : spinNumbers(system.qubits, [spec.up, spec.down]),
    labels: holds === "electrons" ? spinNumbers(system.qubits, [0, 0]) : undefined,
    input: describeSites(spec.lattice, sites),
    drawing: sketchLattice(geometry, couplings),
  };
}

export function placeSystem(
  spec: NonNullable<z.infer<typeof positionsKey>>,
  { qubits, fermions, structure }: System,
): Sites {
  if (structure.kind === "shell" || structure.kind === "matrix")
    throw new InputError(`the qubits of a ${structure.kind === "shell" ? "nucleus" : "matrix"} are not sites`);
  const geometry = buildGeometry(spec);
  const count = countSites(geometry);
  const site = spec.site ? readSite(spec.site) : !fermions ? SPIN_HALF : qubits === 2 * count ? ELECTRON : FERMION;
  if (fermions && !holdsFermions(site))
    throw new InputError("the Hamiltonian is of fermions, so a site is a fermion or an electron");
  if (count * countWidth(site) !== qubits)
    throw new InputError(
      `${count} ${nameSite(site)} sites have ${count * countWidth(site)} ${holdsFermions(site) ? "modes" : "qubits"}, and the Hamiltonian has ${qubits}`,
    );
  return { geometry, site };
}
