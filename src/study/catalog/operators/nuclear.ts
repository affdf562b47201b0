import { z } from "zod";
import { shellTransition, type Transition } from "../../../models/shell/transitions.js";
import { InputError } from "../../../support/errors.js";
import { pair } from "../../schema/values.js";
import { type BuiltOperators, type OperatorContext, operator } from "./entry.js";

export function nuclear({ model }: OperatorContext, transition: Transition): BuiltOperators {
  const shell = model.system.structure;
  if (shell.kind !== "shell")
    throw new InputError(
      `\`${transition.operator}\`${"orbit" in transition ? " with `orbit`" : ""} needs a shell-model Hamiltonian: a .snt file, or the surface-delta model`,
    );
  const { operator, conventions } = shellTransition(shell, transition);
  return { operators: [operator], conventions };
}

const electric = <Name extends "e1" | "e2" | "e3">(name: Name) =>
  operator(name, { charges: pair.optional() }, ({ charges }, context) => nuclear(context, { operator: name, charges }));

export const NUCLEAR_OPERATORS = [
  operator("gamow-teller", { direction: z.enum(["minus", "plus"]) }, (spec, context) =>
    nuclear(context, { ...spec, operator: "gamow-teller" }),
  ),
  operator("m1", { gl: pair.optional(), gs: pair.optional() }, (spec, context) =>
    nuclear(context, { ...spec, operator: "m1" }),
  ),
  electric("e1"),
  electric("e2"),
  electric("e3"),
] as const;
