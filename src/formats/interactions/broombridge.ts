// Broombridge 0.1 to 0.3, as NWChem writes it for Microsoft's chemistry library. Orbitals count from 1.
import { z } from "zod";
import { inElectronvolts } from "../../models/units.js";
import { InputError } from "../../support/errors.js";
import { largest, sum } from "../../support/numbers.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { readDocument } from "../text/document.js";
import { decodeText } from "../text/text.js";
import type { Integral, ListedIntegrals } from "./fcidump.js";

export const isBroombridge = (text: string): boolean =>
  /^[ \t{]*"?(?:integral_sets|problem_description)"? *:|broombridge-0\.\d\.schema/m.test(text);

const units = z.enum(["hartree", "ev"]);
const quantity = z.strictObject({ units, value: z.number() });
const integrals = {
  units,
  format: z.literal("sparse"),
  values: z.array(z.union([z.array(z.number()), z.strictObject({ key: z.array(z.number()), value: z.number() })])),
};
/** The other keys describe the molecule, its known energies and trial states. */
const problem = z.object({
  coulomb_repulsion: quantity,
  energy_offset: quantity.optional(),
  n_orbitals: z.number().int().min(1).optional(),
  n_electrons: z.number().int().min(0).optional(),
  hamiltonian: z.strictObject({
    one_electron_integrals: z.strictObject(integrals),
    two_electron_integrals: z.strictObject({
      ...integrals,
      index_convention: z.literal("mulliken"),
      symmetry: z.strictObject({ permutation: z.enum(["eightfold", "fourfold"]) }).optional(),
    }),
  }),
});
const schema = z.object({
  format: z.object({ version: z.coerce.string().regex(/^0\.[123]$/) }),
  integral_sets: z.array(problem).optional(),
  problem_description: z.array(problem).optional(),
});

const inHartrees = (value: number, unit: string) =>
  unit === "ev" ? value / (inElectronvolts("hartree") ?? Number.NaN) : value;

/** Each row stands for all that symmetry makes equal to it, and those that are listed too must agree. */
function listRows(array: z.infer<z.ZodObject<typeof integrals>>, rank: number, fourfold = false): Integral[] {
  const seen = new Map<string, Integral>();
  for (const row of array.values) {
    const [key, value] = Array.isArray(row) ? [row.slice(0, -1), row[row.length - 1]] : [row.key, row.value];
    if (key.length !== rank || !key.every((index) => Number.isInteger(index) && index > 0))
      throw new InputError(`expected ${rank} orbitals from 1 and a value, got ${quoted(JSON.stringify(row))}`);
    const [i, j, k = 0, l = 0] = key;
    const images = [
      [i, j, k, l],
      [j, i, l, k],
      ...(fourfold
        ? []
        : [
            [j, i, k, l],
            [i, j, l, k],
          ]),
    ];
    const [name] = images.flatMap(([p, q, r, s]) => [`${[p, q, r, s]}`, `${[r, s, p, q]}`]).sort();
    const re = inHartrees(value, array.units);
    if (Math.abs((seen.get(name)?.re ?? re) - re) > 1e-6)
      throw new InputError(`the integral [${key.join(", ")}] differs from one that symmetry makes equal to it`);
    if (!seen.has(name)) seen.set(name, { line: 0, re, im: 0, indices: [i, j, k, l] });
  }
  return [...seen.values()];
}

export function readBroombridge(input: Uint8Array | string, warn: Warn): ListedIntegrals {
  const { data, error } = schema.safeParse(readDocument(decodeText(input), warn));
  if (!data)
    throw new InputError(
      `${error.issues[0].path.join(".") || "the file"} does not fit Broombridge 0.1 to 0.3 as it is read here: ${error.issues[0].message}`,
    );
  const problems = [...(data.integral_sets ?? []), ...(data.problem_description ?? [])];
  if (problems.length !== 1) throw new InputError(`the Broombridge file has ${problems.length} problems; keep one`);
  const [{ hamiltonian, coulomb_repulsion, energy_offset, n_orbitals, n_electrons }] = problems;
  const fourfold = hamiltonian.two_electron_integrals.symmetry?.permutation === "fourfold";
  const rows = [
    ...listRows(hamiltonian.one_electron_integrals, 2),
    ...listRows(hamiltonian.two_electron_integrals, 4, fourfold),
  ];
  const highest = largest(rows.map(({ indices }) => largest(indices)));
  if (highest > (n_orbitals ?? highest)) throw new InputError(`orbital ${highest} is past n_orbitals, ${n_orbitals}`);
  const core = sum([coulomb_repulsion, energy_offset].map((each) => (each ? inHartrees(each.value, each.units) : 0)));
  return {
    orbitals: n_orbitals ?? highest,
    electrons: n_electrons,
    integrals: [...rows, { line: 0, re: core, im: 0, indices: [0, 0, 0, 0] }],
    complexOrbitals: fourfold,
  };
}
