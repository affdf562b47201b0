// `spin`, `density`, `remove` and `add`, at one momentum or many.

import { z } from "zod";
import { listSites } from "../../../models/lattice.js";
import { NUCLEONS, SPECIES } from "../../../models/pionless.js";
import { densityWave, particleWave, qubitSpinWave, SPIN_AXES, spinWave } from "../../../models/waves.js";
import { type Operator, widthOf } from "../../../operators/algebra.js";
import { fermionOperator } from "../../../operators/fermion.js";
import { checkExcitationSize } from "../../../operators/size.js";
import { InputError } from "../../../support/errors.js";
import { list, number, whole } from "../../schema/values.js";
import type { BuiltModel } from "../models.js";
import { type BuiltOperators, type OperatorContext, operator } from "./entry.js";
import { nuclear } from "./nuclear.js";

const vector = list(number, 1);
const momenta = z
  .union([vector, list(vector, 1), z.literal("all")])
  .describe("In units of 2π/L on each axis: one vector, a list of them, or all");
type Momenta = z.infer<typeof momenta>;

const SPINS = ["up", "down"] as const;
const spin = z.enum(SPINS).optional();
const of = z.enum(["protons", "neutrons", "all"]).optional();

export const isVector = (q: unknown): q is readonly number[] => Array.isArray(q) && typeof q[0] === "number";

function atMomenta(shape: readonly number[], q: Momenta, wave: (q: readonly number[]) => Operator): BuiltOperators {
  if (isVector(q)) return { operators: [wave(q)] };
  const vectors = q === "all" ? listSites(shape) : q;
  const first = wave(vectors[0]);
  checkExcitationSize(vectors.length, vectors.length * first.terms.length, widthOf(first));
  return { waves: vectors.map((q) => ({ q, operator: wave(q) })) };
}

const findLattice = ({ system: { structure } }: BuiltModel) => (structure.kind === "lattice" ? structure : undefined);

function requireFermions(model: BuiltModel, what: string) {
  const lattice = findLattice(model);
  if (lattice && lattice.holds !== "spins") return lattice;
  throw new InputError(
    `${what} needs the pionless model or the hubbard model${lattice ? "; on spins, use `spin`" : ""}`,
  );
}

function selectSpecies(
  { holds }: ReturnType<typeof requireFermions>,
  among?: keyof typeof NUCLEONS,
): readonly number[] {
  if (holds === "nucleons") return NUCLEONS[among ?? "all"];
  if (among) throw new InputError("`of` chooses among nucleons, and needs the pionless model");
  return [0, 1];
}

/** Refuses a Hamiltonian whose qubits are not fermions' modes. */
export function checkHasModes(model: BuiltModel, what: string): void {
  const isMatrix = model.system.structure.kind === "matrix";
  if (isMatrix || findLattice(model)?.holds === "spins")
    throw new InputError(`${what} needs fermions, and this Hamiltonian is ${isMatrix ? "a matrix" : "of spins"}`);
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
    const lattice = requireFermions(model, `\`${name}\` with \`q\``);
    const nucleons = lattice.holds === "nucleons";
    const index = nucleons ? species && SPECIES.indexOf(species) : spin && SPINS.indexOf(spin);
    if (index === undefined || (spin && species))
      throw new InputError(
        `on this lattice \`${name}\` takes ${nucleons ? `\`species\` (${SPECIES.join(", ")}), and no \`spin\`` : "`spin` (up or down), and no `species`"}`,
      );
    return atMomenta(lattice.shape, q, (q) => particleWave(lattice, q, index, creates));
  }
  if (spin || species) throw new InputError(`\`${spin ? "spin" : "species"}\` goes with \`q\``);
  if (orbit !== undefined) return nuclear(context, { operator: name, orbit });
  checkHasModes(model, `\`${name}\``);
  const modes = model.system.qubits;
  if (mode === undefined || mode >= modes)
    throw new InputError(`mode is ${mode}, but the Hamiltonian has ${modes} modes, numbered from 0`);
  return { operators: [fermionOperator([[[{ mode, creates }], 1]], modes)] };
}

export const LATTICE_OPERATORS = [
  operator("remove", particleKeys, (spec, context) => buildParticleOperators("remove", spec, context)),
  operator("add", particleKeys, (spec, context) => buildParticleOperators("add", spec, context)),
  operator("spectral", particleKeys, (spec, context) => ({
    ...buildParticleOperators("add", spec, context),
    withHoles: true,
  })),
  operator("density", { q: momenta, of, spin }, ({ q, of, spin }, { model }) => {
    const lattice = requireFermions(model, "`density`");
    const species = selectSpecies(lattice, of).filter((each) => !spin || SPINS[each % 2] === spin);
    return atMomenta(lattice.shape, q, (q) => densityWave(lattice, q, species));
  }),
  operator("spin", { axis: z.enum(SPIN_AXES), q: momenta, of }, ({ axis, q, of }, { model }) => {
    const lattice = findLattice(model);
    if (!lattice) throw new InputError("`spin` needs the heisenberg, ising, hubbard or pionless model");
    if (lattice.holds !== "spins")
      return atMomenta(lattice.shape, q, (q) => spinWave(lattice, q, axis, selectSpecies(lattice, of)));
    if (of) throw new InputError("`of` chooses among nucleons, and needs the pionless model");
    return atMomenta(lattice.shape, q, (q) => qubitSpinWave(lattice.shape, q, axis));
  }),
] as const;
