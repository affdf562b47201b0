// Symmer's molecules: labels with qubit 0 on the left, and the number of electrons.
import { z } from "zod";
import type { Model } from "../../models/model.js";
import { particleNumber } from "../../operators/charge.js";
import { InputError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { readDocument } from "../text/document.js";
import { decodeText } from "../text/text.js";
import { Notation } from "./notation.js";
import { scalar, termTimes } from "./terms.js";

export const isSymmer = (text: string): boolean => /"hamiltonian"\s*:\s*\{\s*"[IXYZ]+"/.test(text);

const schema = z.strictObject({
  hamiltonian: z.record(z.string(), z.tuple([z.number(), z.number()])),
  data: z.object({ qubit_encoding: z.string().optional(), n_particles: z.number().int().min(0).optional() }).optional(),
});

export function readSymmer(input: Uint8Array | string, warn: Warn): Model {
  const { data: file, error } = schema.safeParse(readDocument(decodeText(input), warn));
  if (!file)
    throw new InputError(
      `${error.issues[0].path.join(".") || "the file"} does not fit Symmer's JSON, {"hamiltonian": {"IZ": [re, im]}, "data": {}}`,
    );
  const notation = new Notation({ qubitOrder: "left-to-right" });
  const entries = Object.entries(file.hamiltonian);
  const hamiltonian = notation.collect(
    entries.map(([label, [re, im]]) => termTimes(scalar(re, im).terms[0], notation.letters(label))),
  );
  const { qubit_encoding: encoding, n_particles: electrons } = file.data ?? {};
  if (electrons !== undefined && electrons > entries[0][0].length)
    throw new InputError(`n_particles is ${electrons}, and the labels have ${entries[0][0].length} letters`);
  if (electrons !== undefined && /^(?:jordan_wigner|JW)$/i.test(encoding ?? ""))
    return {
      hamiltonian,
      constraints: [particleNumber("electrons", entries[0][0].length, electrons)],
      energyUnit: "Ha",
    };
  warn({ code: "no-electron-number" });
  return { hamiltonian };
}
