// The `hamiltonian` of a study: a built-in model, a file, or operator text.

import { z } from "zod";
import type { NamedArrays } from "../../formats/containers/arrays.js";
import { readBroombridge } from "../../formats/interactions/broombridge.js";
import { buildListedMolecule, type ListedIntegrals, readActiveSpace } from "../../formats/interactions/fcidump.js";
import { readInt } from "../../formats/interactions/int.js";
import { readIntegralArrays } from "../../formats/interactions/integral-arrays.js";
import { orbitsListedIn, readOrbits, type ValenceSpace } from "../../formats/interactions/orbits.js";
import { readSnt } from "../../formats/interactions/snt.js";
import { readHphi } from "../../formats/lattices/hphi.js";
import { readMatrix, readStoredMatrix } from "../../formats/matrices/matrix.js";
import { readOperatorText } from "../../formats/operators/index.js";
import { OPERATOR_FORMATS } from "../../formats/operators/notation.js";
import { readSymmer } from "../../formats/operators/symmer.js";
import { QUBIT_ORDERS } from "../../formats/operators/terms.js";
import { decodeText } from "../../formats/text/text.js";
import { sketchLattice } from "../../models/lattices/drawing.js";
import { type ComplexMatrix, matrixFromRows } from "../../models/matrix.js";
import { centreOfMassWarning } from "../../models/shell/conventions.js";
import { matrixModel } from "../../models/sparse-matrix.js";
import { toSystem, toSystemModel } from "../../models/system.js";
import { relabellingWarning } from "../../models/units.js";
import { InputError, within } from "../../support/errors.js";
import { forwardTo, type Warn } from "../../warnings/warning.js";
import type { Inputs } from "../inputs.js";
import { complex, list, path, scalarOf, whole } from "../schema/values.js";
import { COLLISION_SCHEMAS, type CollisionSpec } from "./collisions.js";
import { fewBodySchema } from "./few-body.js";
import { type Contents, dataSetKey, opened } from "./file-kinds.js";
import { placeSystem, positionsKey } from "./lattices.js";
import { type BuiltModel, buildNucleus, commonKeys, count, encoding, MODELS, nucleusKeys, sites } from "./models.js";
import { buildFrom, listSchemas } from "./table.js";
import { readOrCallUnknown } from "./unknown-files.js";

export const operatorTextKeys = {
  format: z.enum(OPERATOR_FORMATS).optional(),
  qubitOrder: z.enum(QUBIT_ORDERS).optional(),
};

const orbitals = z
  .union([whole(0), list(whole(0))])
  .optional()
  .describe("A count from the first orbital on, or a list numbered from 0");

const fileSchema = z.strictObject({
  file: path,
  key: dataSetKey,
  orbits: path.optional().describe("The .sps or .sp file of a .int interaction"),
  core: z
    .tuple([whole(0), whole(0)])
    .readonly()
    .optional()
    .describe("The protons and neutrons of a .int interaction's core"),
  qubits: sites.optional(),
  ...operatorTextKeys,
  protons: count,
  neutrons: count,
  ...nucleusKeys,
  frozen: orbitals,
  active: orbitals,
  source: z.union([path, list(complex, 1)]).optional(),
  encoding,
  positions: positionsKey,
  ...commonKeys,
});
type FileSpec = z.infer<typeof fileSchema>;

export const hamiltonianSchema = z.union([
  z.discriminatedUnion("model", [...listSchemas(MODELS), fewBodySchema, ...COLLISION_SCHEMAS]),
  fileSchema,
  z.strictObject({
    terms: z.string(),
    qubits: sites.optional(),
    ...operatorTextKeys,
    positions: positionsKey,
    ...commonKeys,
  }),
]);
type HamiltonianSpec = Exclude<z.infer<typeof hamiltonianSchema>, CollisionSpec | { model: "few-body" }>;

function fromText(text: Contents, spec: Pick<FileSpec, "format" | "qubitOrder" | "qubits">, warn: Warn): BuiltModel {
  const { operator, description } = readOperatorText(text, { ...spec, onWarning: forwardTo(warn) });
  return { system: toSystem(operator), input: description };
}

function fromListed(listed: ListedIntegrals, spec: FileSpec, format: string, warn: Warn): BuiltModel {
  if (listed.electrons === undefined && spec.particles === undefined) warn({ code: "no-electron-array" });
  return { ...buildListedMolecule(listed, spec, warn), input: `${format}, spin orbital 2p + s` };
}

interface FileKind {
  /** Those that may stand beside `file`. */
  readonly keys: readonly (keyof FileSpec)[];
  read(
    contents: Contents,
    spec: FileSpec,
    context: { warn: Warn; source?: ComplexMatrix; shells?: ValenceSpace; arrays?: NamedArrays },
  ): BuiltModel;
}

const FILE_KINDS = {
  operator: {
    keys: ["format", "qubitOrder", "qubits"],
    read: (contents, spec, { warn }) => fromText(contents, spec, warn),
  },
  fcidump: {
    keys: ["frozen", "active"],
    read: (contents, spec, { warn }) => ({
      ...readActiveSpace(contents, spec, warn),
      input: "FCIDUMP, spin orbital 2p + s",
    }),
  },
  integrals: {
    keys: ["frozen", "active"],
    read(_, spec, { warn, arrays }) {
      if (!arrays) throw new Error("the arrays were not opened");
      return fromListed(readIntegralArrays(arrays, warn), spec, "arrays of integrals", warn);
    },
  },
  broombridge: {
    keys: ["frozen", "active"],
    read: (contents, spec, { warn }) => fromListed(readBroombridge(contents, warn), spec, "Broombridge", warn),
  },
  hphi: {
    keys: [],
    read: (contents, _, { warn }) => ({ ...readHphi(contents, warn), input: "HPhi's standard mode" }),
  },
  snt: {
    keys: ["protons", "neutrons", "parity", "twiceM", "hw", "lawson", "truncation"],
    read(contents, { protons, neutrons, ...rest }, { warn }) {
      const interaction = readSnt(contents, { onWarning: forwardTo(warn) });
      if (protons === undefined || neutrons === undefined)
        throw new InputError("a .snt interaction needs the valence `protons` and `neutrons` beside `file`");
      return { ...buildNucleus(interaction, { ...rest, protons, neutrons }), input: "KSHELL interaction" };
    },
  },
  int: {
    keys: ["protons", "neutrons", "parity", "twiceM", "hw", "lawson", "truncation", "orbits", "core"],
    read(
      contents,
      { protons, neutrons, core, orbits: _, ...rest },
      { warn, shells = orbitsListedIn(decodeText(contents)) },
    ) {
      if (!shells || protons === undefined || neutrons === undefined)
        throw new InputError(
          "a .int interaction needs `orbits` (its .sps or .sp file), `protons` and `neutrons` beside `file`",
        );
      const interaction = readInt(contents, shells, { core, warn });
      return { ...buildNucleus(interaction, { ...rest, protons, neutrons }), input: ".int interaction" };
    },
  },
  symmer: {
    keys: [],
    read: (contents, _, { warn }) => ({
      ...toSystemModel(readSymmer(contents, warn)),
      input: "Symmer, qubit 0 on the left",
    }),
  },
  matrix: {
    keys: ["source", "encoding"],
    read: (contents, { encoding = "binary", key }, { source, warn }) => ({
      ...matrixModel(readStoredMatrix(contents, warn, key), { source, encoding }),
      input: `matrix, ${encoding} code`,
    }),
  },
} satisfies Record<string, FileKind>;

function fromFile(spec: FileSpec, inputs: Inputs): BuiltModel {
  const { source: given } = spec;
  const source =
    typeof given === "string" ? inputs.read(given, readMatrix) : given && matrixFromRows([given.map(scalarOf)]);
  const shells = spec.orbits === undefined ? undefined : inputs.read(spec.orbits, readOrbits);
  return inputs.read(spec.file, (packed, warn) => {
    const file = opened(packed, spec);
    const { kind: name, contents, arrays } = file;
    if (name === "imsrg") throw new InputError("this is an IMSRG operator, which can be only an `excitation`");
    const kind: FileKind = FILE_KINDS[name];
    const stray = Object.values<FileKind>(FILE_KINDS)
      .flatMap(({ keys }) => keys)
      .find((key) => spec[key] !== undefined && !kind.keys.includes(key));
    const checkKeys = () => {
      file.checkKey();
      if (stray)
        throw new InputError(
          `hamiltonian.${stray} does not apply, since the file was read as ${name === "operator" ? "operator text" : `a ${name} file`}`,
        );
    };
    return readOrCallUnknown(file, () => kind.read(contents, spec, { warn, source, shells, arrays }), checkKeys);
  });
}

export function buildHamiltonian(spec: HamiltonianSpec, inputs: Inputs): BuiltModel {
  const model =
    "file" in spec
      ? fromFile(spec, inputs)
      : "terms" in spec
        ? within("hamiltonian.terms", () => fromText(spec.terms, spec, inputs.warn))
        : within("hamiltonian", () => buildFrom<Warn, BuiltModel>(MODELS, spec.model, spec, inputs.warn));
  const { structure, operator } = model.system;
  const spurious = structure.kind === "shell" && centreOfMassWarning(structure);
  if (spurious) inputs.warn(spurious);
  // A lattice with none of the default couplings is in whatever unit the study chose.
  const ownCouplings = "nucleons" in spec && [spec.t, spec.c0, spec.d0].every((value) => value !== undefined);
  const relabelled =
    model.energyUnit && spec.energyUnit && !ownCouplings && relabellingWarning(model.energyUnit, spec.energyUnit);
  if (relabelled) inputs.warn(relabelled);
  // What goes wrong in writing out the terms names its place, however late that is.
  const system = { ...model.system, operator: () => within("file" in spec ? spec.file : "hamiltonian", operator) };
  const built = { ...model, system, energyUnit: spec.energyUnit ?? model.energyUnit };
  const given = "positions" in spec && spec.positions;
  if (!given) return built;
  const positions = within("hamiltonian.positions", () => placeSystem(given, system));
  return { ...built, positions, drawing: sketchLattice(positions.geometry, []) };
}
