import { z } from "zod";
import type { Nucleus } from "../../../models/shell/hamiltonian.js";
import { type Conventions, shellTransition, type Transition } from "../../../models/shell/transitions.js";
import { scale } from "../../../operators/algebra.js";
import type { FermionOperator } from "../../../operators/fermion.js";
import { InputError } from "../../../support/errors.js";
import { largest } from "../../../support/numbers.js";
import { inInverseFermis, MOMENTUM_PATTERN } from "../../momenta.js";
import { pair, positive, whole } from "../../schema/values.js";
import { type BuiltOperators, type OperatorContext, operator } from "./entry.js";

function requireNucleus({ model }: OperatorContext, transition: Pick<Transition, "operator">): Nucleus {
  const shell = model.system.structure;
  if (shell.kind !== "shell")
    throw new InputError(
      `\`${transition.operator}\`${"orbit" in transition ? " with `orbit`" : ""} needs a shell-model Hamiltonian: a .snt file, or the surface-delta model`,
    );
  return shell;
}

export function nuclear(
  context: OperatorContext,
  transition: Transition,
  quenching = 1,
): { operators: FermionOperator[]; conventions?: Conventions } {
  const { operator, conventions } = shellTransition(requireNucleus(context, transition), transition);
  return { operators: [quenching === 1 ? operator : scale(operator, quenching)], conventions };
}

const quenching = positive.optional().describe("Multiplies the operator, and so its strength by the square");
const direction = z.enum(["minus", "plus"]);

const exchange = <Name extends "gamow-teller" | "fermi">(name: Name) =>
  operator(name, { direction, quenching }, (spec, context) =>
    nuclear(context, { operator: name, direction: spec.direction }, spec.quenching),
  );

const electric = <Name extends "e1" | "e2" | "e3">(name: Name) =>
  operator(name, { charges: pair.optional(), quenching }, (spec, context) =>
    nuclear(context, { operator: name, charges: spec.charges }, spec.quenching),
  );

const WITH_UNIT = "expected a momentum with its unit, such as 100 MeV or 0.5 fm^-1";
const planeWaveKeys = {
  q: z.string(WITH_UNIT).regex(MOMENTUM_PATTERN, WITH_UNIT),
  rank: whole(0, 30).optional().describe("J; without it, the whole plane wave, averaged over the direction of q"),
  direction: direction.optional(),
  charges: pair.optional(),
  quenching,
};

/** One multipole, or else all of them: averaged over its direction, exp(iq·r) has 4π times the sum of their responses. */
function buildPlaneWave(
  name: "multipole" | "spin-multipole",
  { q: typed, rank, l, direction, charges, quenching = 1 }: z.infer<z.ZodObject<typeof planeWaveKeys>> & { l?: number },
  context: OperatorContext,
): BuiltOperators {
  const highest = 2 * largest(requireNucleus(context, { operator: name }).orbits.map((orbit) => orbit.l));
  if (direction && charges)
    throw new InputError("give `direction` to change the charge, or `charges` to keep it, not both");
  if (name === "spin-multipole" && (rank === undefined) !== (l === undefined))
    throw new InputError("give both `rank` and `l` for one multipole, or neither for the whole plane wave");
  const orders = [...Array(highest + 1).keys()];
  const parts: { rank: number; l?: number }[] =
    rank !== undefined
      ? [{ rank, l }]
      : name === "multipole"
        ? orders.map((rank) => ({ rank }))
        : orders.flatMap((l) => (l === 0 ? [1] : [l - 1, l, l + 1]).map((rank) => ({ rank, l })));
  const q = Math.abs(inInverseFermis(typed) ?? 0);
  const factor = quenching * (rank === undefined ? Math.sqrt(4 * Math.PI) : 1);
  const built = parts.map((part) => nuclear(context, { operator: name, q, direction, charges, ...part }, factor));
  const operators = built.flatMap((each) => each.operators).filter(({ terms }) => terms.length > 0);
  if (operators.length === 0)
    throw new InputError(
      `this \`${name}\` connects no two orbits of the valence space at that q; check its \`rank\`${l === undefined ? "" : ", which must couple `l` and the spin 1"}`,
    );
  return { operators, conventions: built[0].conventions };
}

export const NUCLEAR_OPERATORS = [
  exchange("gamow-teller"),
  exchange("fermi"),
  operator("m1", { gl: pair.optional(), gs: pair.optional(), quenching }, ({ gl, gs, quenching }, context) =>
    nuclear(context, { operator: "m1", gl, gs }, quenching),
  ),
  electric("e1"),
  electric("e2"),
  electric("e3"),
  operator("multipole", planeWaveKeys, (spec, context) => buildPlaneWave("multipole", spec, context)),
  operator("spin-multipole", { ...planeWaveKeys, l: whole(0, 30).optional() }, (spec, context) =>
    buildPlaneWave("spin-multipole", spec, context),
  ),
] as const;
