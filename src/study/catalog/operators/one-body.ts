import { z } from "zod";
import { readMatrices } from "../../../formats/matrices/matrix.js";
import { chooseActiveSpace } from "../../../models/active-space.js";
import { type ComplexMatrix, matrixFromRows } from "../../../models/matrix.js";
import { modeOperator, orbitalOperator } from "../../../models/one-body.js";
import type { Operator } from "../../../operators/algebra.js";
import { InputError, within } from "../../../support/errors.js";
import { warnAt } from "../../../warnings/warning.js";
import { list, path, scalarOf } from "../../schema/values.js";
import { type OperatorContext, operator } from "./entry.js";
import { checkHasModes } from "./lattice.js";

/** There is no [re, im] here, since a matrix of those would read as a list of matrices. */
const element = z.union([z.number(), z.string(), z.strictObject({ re: z.number(), im: z.number() })]);
const table = z.union([path, list(list(element, 1), 1)]);
const matrix = z.union([table, z.strictObject({ up: table, down: table })]);
type Matrix = z.infer<typeof matrix>;

const isOneMatrix = (given: Matrix | readonly Matrix[]): given is Matrix => matrix.safeParse(given).success;

/** An operator for each matrix, where a file holds several. */
function readComponents(given: Matrix, place: string, context: OperatorContext): Operator[] {
  const read = (rows: z.infer<typeof table>) =>
    typeof rows === "string"
      ? context.inputs.read(rows, readMatrices)
      : [matrixFromRows(rows.map((row) => row.map(scalarOf)))];
  const bySpin = (typeof given === "object" && "up" in given ? [given.up, given.down] : [given]).map(read);
  const [up, down = up] = bySpin;
  if (up.length !== down.length)
    throw new InputError(`\`up\` has ${up.length} matrices, and \`down\` has ${down.length}`);
  return up.map((_, k) =>
    oneBody(
      bySpin.map((matrices) => matrices[k]),
      up.length > 1 ? `${place}[${k}]` : place,
      context,
    ),
  );
}

function oneBody(tables: readonly ComplexMatrix[], place: string, { model, inputs }: OperatorContext): Operator {
  const [up, down = up] = tables;
  const { qubits: modes, structure } = model.system;
  const molecule = structure.kind === "integrals" ? structure : undefined;
  const holdsElectrons = structure.kind === "lattice" && structure.holds === "electrons";
  const space = holdsElectrons ? chooseActiveSpace(modes / 2) : molecule?.space;
  if (!space) {
    if (tables.length > 1) throw new InputError("`up` and `down` need an FCIDUMP file or the hubbard model");
    return modeOperator(up, modes);
  }
  const warn = warnAt(`excitation: ${place}`, inputs.warn);
  if (molecule?.unrestricted && tables.length === 1) warn({ code: "one-matrix-for-both-spins" });
  return orbitalOperator([up, down], space, warn);
}

export const ONE_BODY = operator("one-body", { matrix: z.union([matrix, list(matrix, 1)]) }, (spec, context) => {
  checkHasModes(context.model, "`one-body`");
  const placed = isOneMatrix(spec.matrix)
    ? [["matrix", spec.matrix] as const]
    : spec.matrix.map((each, k) => [`matrix[${k}]`, each] as const);
  return { operators: placed.flatMap(([place, each]) => within(place, () => readComponents(each, place, context))) };
});
