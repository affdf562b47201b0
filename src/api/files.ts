// The readers and writers of files, behind checks of their arguments.

import { z } from "zod";
import * as fcidump from "../formats/interactions/fcidump.js";
import * as operators from "../formats/operators/index.js";
import * as qasm from "../formats/programs/qasm-reader.js";
import * as studies from "../study/parse.js";
import { check, contents, optionsWith, overridesSchema, takeOperator } from "./arguments.js";

/** Keeps the reader's overloads. As the callback of `map`, a reader gets an index for its options. */
export const checking = <Reader extends (input: never, options: never) => unknown>(
  read: Reader,
  keys?: z.ZodRawShape,
) =>
  ((input: never, options: never) => {
    check("input", contents, input);
    if (typeof options !== "number") check("options", optionsWith(keys), options);
    return read(input, options);
  }) as Reader;

/** An operator from any of the texts of docs/formats.md. */
export const readOperator = checking(operators.readOperator, {
  format: z.string(),
  qubits: z.int().min(0),
  qubitOrder: z.string(),
});
/** A molecule's Hamiltonian and sector. */
export const readFcidump = checking(fcidump.readFcidump);
/** A circuit, for `state: {circuit}`. */
export const readQasm = checking(qasm.readQasm);

export const writeOperator: typeof operators.writeOperator = (operator, format) => {
  if (typeof format !== "number") check("format", z.enum(["openfermion", "qiskit"]).optional(), format);
  return operators.writeOperator(takeOperator("operator", operator), format);
};

/** A study from YAML or JSON. Each override is `key.path=value`, as for `--set`. */
export const parseStudy: typeof studies.parseStudy = (input, changes, options) => {
  check("input", contents, input);
  check("overrides", overridesSchema, changes);
  check("options", optionsWith(), options);
  return studies.parseStudy(input, changes, options);
};
