// One entry of `excitation`: a built-in operator, a file, or operator text.

import { z } from "zod";
import { readActiveSpace, readMolecule } from "../../../formats/interactions/fcidump.js";
import { readStoredMatrix } from "../../../formats/matrices/matrix.js";
import { readOperatorText } from "../../../formats/operators/index.js";
import { matchNumbering } from "../../../models/one-body.js";
import { decomposeMatrix } from "../../../models/sparse-matrix.js";
import type { Structure } from "../../../models/system.js";
import { type Operator, widthOf } from "../../../operators/algebra.js";
import { InputError } from "../../../support/errors.js";
import { forwardTo, type Warn } from "../../../warnings/warning.js";
import { path } from "../../schema/values.js";
import { FEW_BODY_OPERATORS } from "../few-body.js";
import { dataSetKey, opened } from "../file-kinds.js";
import { operatorTextKeys } from "../hamiltonians.js";
import { buildFrom, listSchemas } from "../table.js";
import { readOrCallUnknown } from "../unknown-files.js";
import { type BuiltOperators, excitationKeys, momentumLabel, type OperatorContext } from "./entry.js";
import { isVector, LATTICE_OPERATORS } from "./lattice.js";
import { NUCLEAR_OPERATORS } from "./nuclear.js";
import { ONE_BODY } from "./one-body.js";
import { checkKeys, readShellOperator, shellFileKeys } from "./shell-file.js";
import { SITE_TERM } from "./site-term.js";

/** The built-in operators (docs/models.md). */
const OPERATORS = [...NUCLEAR_OPERATORS, ...LATTICE_OPERATORS, SITE_TERM, ...FEW_BODY_OPERATORS, ONE_BODY] as const;

export const builtInSchemas = listSchemas(OPERATORS);
export const writtenSchemas = [
  z.strictObject({ terms: z.string(), ...operatorTextKeys, ...excitationKeys }),
  z.strictObject({ file: path, key: dataSetKey, ...shellFileKeys, ...operatorTextKeys, ...excitationKeys }),
] as const;
type Written = z.infer<(typeof writtenSchemas)[number]>;
export type OperatorSpec = z.infer<(typeof builtInSchemas)[number]> | Written;

/** Beside an active space, a file over all orbitals is projected as the Hamiltonian was. */
function fromFcidump(contents: Uint8Array | string, structure: Structure, warn: Warn): Operator {
  if (structure.kind !== "integrals" || structure.space.active.length === structure.space.orbitals)
    return readActiveSpace(contents, {}, warn).system.operator();
  return readMolecule(contents, (orbitals) => matchNumbering(orbitals, structure.space), warn).system.operator();
}

function readWrittenOperator(spec: Written, { model, inputs }: OperatorContext): Operator {
  const { qubits, structure } = model.system;
  const fromText = (text: Uint8Array | string, warn: Warn) => {
    const { operator, lettered } = readOperatorText(text, { ...spec, partial: true, onWarning: forwardTo(warn) });
    // A short label could be meant for either end of the register.
    if (lettered && widthOf(operator) !== qubits)
      throw new InputError(`its labels have ${widthOf(operator)} letters, and the Hamiltonian has ${qubits} qubits`);
    return operator;
  };
  if ("terms" in spec) return fromText(spec.terms, inputs.warn);
  return inputs.read(spec.file, (packed, warn) => {
    const { kind, contents, checkKey } = opened(packed, spec);
    if (kind === "imsrg" || kind === "snt" || kind === "int") {
      checkKey();
      return readShellOperator({ kind, contents }, spec, { model, inputs }, warn);
    }
    const read = <T>(reader: () => T) =>
      readOrCallUnknown({ kind, contents }, reader, () => {
        checkKey();
        checkKeys(spec, kind === "operator" ? "operator text" : `a ${kind} file`);
      });
    if (kind === "symmer")
      throw new InputError("Symmer's JSON is read only as a Hamiltonian; give the operator's labels as `terms`");
    if (kind !== "operator" && kind !== "fcidump" && kind !== "matrix")
      throw new InputError(
        "this file is read only as a Hamiltonian; give the operator as `terms`, a matrix or a FCIDUMP",
      );
    if (kind === "operator") return read(() => fromText(contents, warn));
    if (kind === "fcidump") return read(() => fromFcidump(contents, structure, warn));
    const matrix = read(() => readStoredMatrix(contents, warn, spec.key));
    const size = 2 ** qubits - (model.padding?.length ?? 0);
    if (matrix.rows !== size)
      throw new InputError(
        `the matrix has ${matrix.rows} rows, and the Hamiltonian has ${size} states${structure.kind === "integrals" ? "; a matrix over orbitals is {operator: one-body, matrix: ...}" : ""}`,
      );
    return decomposeMatrix(matrix, structure.kind === "matrix" ? structure.encoding : "binary");
  });
}

export const buildOperators = (spec: OperatorSpec, context: OperatorContext): BuiltOperators =>
  "operator" in spec
    ? buildFrom<OperatorContext, BuiltOperators>(OPERATORS, spec.operator, spec, context)
    : { operators: [readWrittenOperator(spec, context)] };

/** What to call it where the study gives no `name`. */
export function labelOperator(spec: OperatorSpec): string {
  if ("terms" in spec) return spec.terms.trim().replace(/\s+/g, " ").slice(0, 40);
  if ("file" in spec) return spec.file;
  const { operator, elastic: _, ...keys } = spec;
  const words = Object.entries(keys).flatMap(([key, value]) => {
    if (key === "q" && !/multipole$/.test(operator)) return isVector(value) ? [momentumLabel(value)] : [];
    return typeof value === "string" ? [value] : typeof value === "number" ? [`${key} ${value}`] : [];
  });
  return [operator, ...words].join(" ");
}
