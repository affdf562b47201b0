// An excitation from a shell-model code's file: .op, .snt or .int.
import { z } from "zod";
import { isTensorSnt, OpFiles, readTensorSnt, scalarOperatorOf } from "../../../formats/interactions/imsrg.js";
import { readIntElements } from "../../../formats/interactions/int.js";
import { orbitsListedIn, readOrbits } from "../../../formats/interactions/orbits.js";
import { readSnt } from "../../../formats/interactions/snt.js";
import { decodeText } from "../../../formats/text/text.js";
import type { Operator } from "../../../operators/algebra.js";
import { InputError } from "../../../support/errors.js";
import { forwardTo, type Warn } from "../../../warnings/warning.js";
import { path, whole } from "../../schema/values.js";
import type { Contents } from "../file-kinds.js";
import type { OperatorContext } from "./entry.js";

export const shellFileKeys = {
  twoBody: path.optional().describe("IMSRG's _2b.op file, beside its _1b.op"),
  rank: whole(0, 60).optional().describe("Of a tensor in a .snt file, where its elements allow several"),
  direction: z.enum(["minus", "plus"]).optional().describe("minus turns neutrons into protons"),
  reduced: z.boolean().optional().describe("Whether the elements of a tensor of rank 0 are reduced"),
  orbits: path.optional().describe("The .sps or .sp file of a .int operator"),
};
type Spec = z.infer<z.ZodObject<typeof shellFileKeys>>;

const TENSOR_KEYS = ["rank", "direction", "reduced"];

/** Refuses those of `shellFileKeys` that a file of this kind has no use for. */
export function checkKeys(spec: Spec, kind: string, used: readonly string[] = []): void {
  const stray = Object.keys(shellFileKeys).find((key) => spec[key as keyof Spec] !== undefined && !used.includes(key));
  if (stray) throw new InputError(`\`${stray}\` does not apply, since the file was read as ${kind}`);
}

export function readShellOperator(
  { kind, contents }: { kind: "imsrg" | "snt" | "int"; contents: Contents },
  spec: Spec,
  { model, inputs }: OperatorContext,
  warn: Warn,
): Operator {
  const shell = model.system.structure;
  if (shell.kind !== "shell" || shell.holes)
    throw new InputError("a .snt, .int or .op operator needs a shell-model Hamiltonian of particles");
  const text = decodeText(contents);
  if (kind === "imsrg") {
    checkKeys(spec, "IMSRG's .op", [...TENSOR_KEYS, "twoBody"]);
    const files = new OpFiles(shell.orbits);
    const elements = files.read(text, warn);
    if (spec.twoBody) inputs.read(spec.twoBody, (other, warnOfOther) => files.read(other, warnOfOther));
    else if (files.parts.has(1)) warn({ code: "one-body-part-only" });
    else warn({ code: "two-body-part-only" });
    return elements.operator(spec, warn);
  }
  if (kind === "int") {
    checkKeys(spec, "a .int operator", ["orbits"]);
    const space = spec.orbits ? inputs.read(spec.orbits, readOrbits) : orbitsListedIn(text);
    if (!space) throw new InputError("a .int operator needs `orbits` (its .sps or .sp file) beside `file`");
    return scalarOperatorOf(readIntElements(text, space, warn), text, shell, warn);
  }
  if (isTensorSnt(text) || spec.rank) {
    checkKeys(spec, "a tensor in a .snt file", TENSOR_KEYS);
    return readTensorSnt(text, shell.orbits, warn).operator(spec, warn);
  }
  checkKeys(spec, "a scalar in a .snt file", ["rank"]);
  return scalarOperatorOf(readSnt(text, { onWarning: forwardTo(warn) }), text, shell, warn);
}
