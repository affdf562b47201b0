// `spin`, `density`, `remove` and `add`, at one momentum or many.

import { z } from "zod";
import { listSites } from "../../../models/lattice.js";
import { boxCell, countSites, defineGeometry } from "../../../models/lattices/geometry.js";
import type { Sites } from "../../../models/lattices/hamiltonian.js";
import { followPath, type Momentum } from "../../../models/lattices/zone.js";
import { NUCLEONS, SPECIES } from "../../../models/pionless.js";
import {
  densityWave,
  type FermionLattice,
  listSiteOperators,
  nameSpin,
  particleWave,
  placeFermions,
  SPIN_AXES,
  siteWave,
  spinWave,
} from "../../../models/waves.js";
import { type Operator, scale, widthOf } from "../../../operators/algebra.js";
import { fermionOperator } from "../../../operators/fermion.js";
import { checkExcitationSize } from "../../../operators/size.js";
import { InputError } from "../../../support/errors.js";
import type { Warn } from "../../../warnings/warning.js";
import { list, number, whole } from "../../schema/values.js";
import type { BuiltModel } from "../models.js";
import { type BuiltOperators, type OperatorContext, operator } from "./entry.js";
import { fromSite } from "./from-site.js";
import { nuclear } from "./nuclear.js";

const vector = list(number, 1);
const path = z.strictObject({
  path: list(z.union([z.string(), vector]), 1).describe("Points of the zone, such as Γ, K and M, or vectors"),
  steps: whole(1).optional().describe("Even steps from each point to the next, in place of the lattice's own momenta"),
});
export const momenta = z
  .union([vector, list(vector, 1), z.literal("all"), path])
  .describe("In units of 2π/L on each axis: one vector, a list of them, all, or a path");
type Momenta = z.infer<typeof momenta>;

const SPINS = ["up", "down"] as const;
const spin = z.enum(SPINS).optional();
const of = z.enum(["protons", "neutrons", "all"]).optional();

const from = z
  .union([z.literal("center"), whole(0)])
  .optional()
  .describe("The one site that is disturbed, from which every momentum follows");

export const isVector = (q: unknown): q is readonly number[] => Array.isArray(q) && typeof q[0] === "number";

function listMomenta(
  { shape, geometry }: Pick<FermionLattice, "shape" | "geometry">,
  q: Exclude<Momenta, readonly number[]>,
  warn: Warn,
): Momentum[] {
  if (q === "all" || !("path" in q)) return (q === "all" ? listSites(shape) : q).map((q) => ({ q }));
  const along = followPath(geometry ?? defineGeometry(boxCell(shape.length), shape, true), q.path, q.steps, warn);
  return along.map(({ q, point = "" }) => ({ q, point }));
}

export function atMomenta(
  lattice: Pick<FermionLattice, "shape" | "geometry">,
  q: Momenta,
  { inputs }: OperatorContext,
  wave: (q: readonly number[]) => Operator,
): BuiltOperators {
  if (isVector(q)) return { operators: [wave(q)] };
  const vectors = listMomenta(lattice, q, inputs.warn);
  const first = wave(vectors[0].q);
  checkExcitationSize(vectors.length, vectors.length * first.terms.length, widthOf(first));
  return { waves: vectors.map((momentum) => ({ ...momentum, operator: wave(momentum.q) })) };
}

/** Where the sites are and what they hold, from the model or from the study's `positions`. */
export function findLattice({ system: { structure }, positions }: BuiltModel) {
  if (structure.kind === "lattice" && structure.holds === "nucleons") return structure;
  const sites = structure.kind === "lattice" ? structure : positions;
  return sites && { ...placeFermions(sites), geometry: sites.geometry, site: sites.site, holds: sites.site.holds };
}

/** `lacking` is the kind of site that does not have the operator. */
function requireLattice(model: BuiltModel, what: string, lacking: readonly string[], instead: string) {
  const lattice = findLattice(model);
  if (!lattice)
    throw new InputError(
      `${what} needs the heisenberg, ising, hubbard, pionless or lattice model, or \`hamiltonian.positions\``,
    );
  if (lacking.includes(lattice.holds))
    throw new InputError(`${what} is no operator of this lattice; on ${lattice.holds}, use \`${instead}\``);
  return lattice;
}

function selectSpecies({ holds }: ReturnType<typeof requireLattice>, among?: keyof typeof NUCLEONS): readonly number[] {
  if (holds === "nucleons") return NUCLEONS[among ?? "all"];
  if (among) throw new InputError("`of` chooses among nucleons, and needs the pionless model");
  return holds === "electrons" ? [0, 1] : [0];
}

function checkSpinless({ holds }: ReturnType<typeof requireLattice>, given?: string): boolean {
  const spinless = holds === "bosons" || holds === "fermions";
  if (spinless && given)
    throw new InputError(`the ${holds} of this lattice have no \`spin\` or \`species\`; leave it out`);
  return spinless;
}

/** Refuses a Hamiltonian whose qubits are not fermions' modes. */
export function checkHasModes(model: BuiltModel, what: string): void {
  const holds = model.system.structure.kind === "matrix" ? "a matrix" : `of ${findLattice(model)?.holds}`;
  if (["a matrix", "of spins", "of bosons"].includes(holds))
    throw new InputError(`${what} needs fermions, and this Hamiltonian is ${holds}`);
}

const particleKeys = {
  orbit: z.union([whole(1), z.string()]).optional(),
  mode: whole(0).optional(),
  q: momenta.optional(),
  spin,
  species: z.enum(SPECIES).optional(),
};

function buildParticleOperators(
  name: "remove" | "add",
  { orbit, mode, q, spin, species }: z.infer<z.ZodObject<typeof particleKeys>>,
  context: OperatorContext,
): BuiltOperators {
  const { model } = context;
  const creates = name === "add";
  if ([orbit, mode, q].filter((place) => place !== undefined).length !== 1)
    throw new InputError(`\`${name}\` needs exactly one of \`orbit\` (shell model), \`q\` (lattice) and \`mode\``);
  if (q !== undefined) {
    const lattice = requireLattice(model, `\`${name}\` with \`q\``, ["spins"], "spin");
    const spinless = checkSpinless(lattice, spin ?? species);
    if (lattice.holds === "bosons") return atMomenta(lattice, q, context, siteWave(lattice, creates ? "bdag" : "b"));
    const nucleons = lattice.holds === "nucleons";
    const index = spinless ? 0 : nucleons ? species && SPECIES.indexOf(species) : spin && SPINS.indexOf(spin);
    if (index === undefined || (spin && species))
      throw new InputError(
        `on this lattice \`${name}\` takes ${nucleons ? `\`species\` (${SPECIES.join(", ")}), and no \`spin\`` : "`spin` (up or down), and no `species`"}`,
      );
    return atMomenta(lattice, q, context, (q) => particleWave(lattice, q, index, creates));
  }
  if (spin || species) throw new InputError(`\`${spin ? "spin" : "species"}\` goes with \`q\``);
  if (orbit !== undefined) return nuclear(context, { operator: name, orbit });
  checkHasModes(model, `\`${name}\``);
  const modes = model.system.qubits;
  if (mode === undefined || mode >= modes)
    throw new InputError(`mode is ${mode}, but the Hamiltonian has ${modes} modes, numbered from 0`);
  return { operators: [fermionOperator([[[{ mode, creates }], 1]], modes)] };
}

function onSites(sites: Sites, name: string): (site: number) => Operator {
  const all = listSiteOperators(sites, name);
  return (site) => all[site].operator;
}

export const LATTICE_OPERATORS = [
  operator("remove", particleKeys, (spec, context) => buildParticleOperators("remove", spec, context)),
  operator("add", particleKeys, (spec, context) => buildParticleOperators("add", spec, context)),
  operator("spectral", particleKeys, (spec, context) => {
    // A boson's holes would count with a negative weight.
    if (findLattice(context.model)?.holds === "bosons") checkHasModes(context.model, "`spectral`");
    return { ...buildParticleOperators("add", spec, context), withHoles: true };
  }),
  operator("density", { q: momenta, of, spin, from }, ({ q, of, spin, from }, context) => {
    const lattice = requireLattice(context.model, "`density`", ["spins"], "spin");
    checkSpinless(lattice, spin);
    const species = selectSpecies(lattice, of).filter((each) => !spin || SPINS[each % 2] === spin);
    if (from !== undefined)
      return fromSite(
        lattice,
        { q, from },
        lattice.holds === "bosons" ? onSites(lattice, "n") : (site) => densityWave(lattice, { site }, species),
      );
    if (lattice.holds !== "bosons") return atMomenta(lattice, q, context, (q) => densityWave(lattice, q, species));
    const [wave, root] = [siteWave(lattice, "n"), Math.sqrt(countSites(lattice.geometry))];
    return atMomenta(lattice, q, context, (q) => scale(wave(q), root));
  }),
  operator("spin", { axis: z.enum(SPIN_AXES), q: momenta, of, from }, ({ axis, q, of, from }, context) => {
    const lattice = requireLattice(context.model, "`spin`", ["bosons", "fermions"], "density");
    const species = selectSpecies(lattice, of);
    if (from !== undefined)
      return fromSite(
        lattice,
        { q, from, axis },
        lattice.holds === "spins"
          ? onSites(lattice, nameSpin(axis))
          : (site) => spinWave(lattice, { site }, axis, species),
      );
    if (lattice.holds !== "spins") return atMomenta(lattice, q, context, (q) => spinWave(lattice, q, axis, species));
    return atMomenta(lattice, q, context, siteWave(lattice, nameSpin(axis)));
  }),
] as const;
