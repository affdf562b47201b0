import { spinNumbers } from "../models/hubbard.js";
import type { Model } from "../models/model.js";
import { particleNumber } from "../operators/charge.js";
import { annihilate, create, fermionOperator, type Ladder } from "../operators/fermion.js";
import { InputError, type Warn, within } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { parseComplex, parseInteger, parseReal } from "./numbers.js";
import { decodeText, faultAt, lineAt, linesOf, quoted } from "./text.js";

export const isFcidump = (text: string): boolean => /^[ \t]*[&$]FCI\b/im.test(text.slice(0, 4096));

interface Integral {
  readonly line: number;
  readonly re: number;
  readonly im: number;
  /** As written, from 1, with 0 for none. */
  readonly indices: readonly number[];
}

function readHeader(text: string) {
  const start = text.search(/[&$]FCI\b/i);
  if (start < 0) throw new InputError("expected an FCIDUMP header that starts with &FCI");
  const end = /[&$]END\b|\/|^[ \t]*[&$][ \t]*$/im.exec(text.slice(start));
  if (!end) throw new InputError("the FCIDUMP header has no end; add a line with &END or / before the first integral");
  const header = text.slice(start, start + end.index);
  const raw = (key: string) => new RegExp(String.raw`\b${key}\s*=\s*([^\s,;]*)`, "i").exec(header)?.[1];
  const flag = (key: string) => /^\.?[T1]/i.test(raw(key) ?? "");
  const [orbitals, electrons] = ["NORB", "NELEC"].map((key) =>
    parseInteger(raw(key) ?? "nothing", `${key} in the header`),
  );
  const twiceSpin = raw("MS2") === undefined ? undefined : parseInteger(raw("MS2") ?? "", "MS2");
  if (flag("TREL"))
    throw new InputError(
      "TREL is set, and relativistic integrals are not read; write the operator in OpenFermion's form",
    );
  // Molpro's IUHF lists the spins in blocks; with UHF alone, the indices are spin orbitals, up first.
  const layout = flag("IUHF") ? "blocks" : flag("UHF") ? "spin orbitals" : "restricted";
  return { orbitals, electrons, twiceSpin, layout, bodyStart: start + end.index + end[0].length };
}

function readIntegrals(text: string, start: number, orbitals: number) {
  const offset = lineAt(text, start) - 1;
  let complex = false;
  const integrals = linesOf(text.slice(start), /[!#]/).map(({ number, text: row }): Integral => {
    const line = number + offset;
    return within(`line ${line}`, () => {
      const fields = row
        .replace(/\([^()]*\)/, (pair) => pair.replace(/\s/g, ""))
        .split(/[\s;]+/)
        .filter(Boolean);
      if (fields.length !== 5 && fields.length !== 6)
        throw new InputError(`expected a value and four indices, got ${quoted(row.trim())}`);
      complex ||= fields.length === 6 || fields[0][0] === "(";
      const indices = fields.slice(-4).map((field) => parseInteger(field, "an index"));
      const outside = indices.find((index) => index < 0 || index > orbitals);
      if (outside !== undefined)
        throw new InputError(
          `the index ${outside} is outside 0…NORB = ${orbitals}; an unrestricted file needs IUHF=1 and Molpro's blocks`,
        );
      const value =
        fields.length === 6 ? { re: parseReal(fields[0]), im: parseReal(fields[1]) } : parseComplex(fields[0]);
      return { line, ...value, indices };
    });
  });
  return { integrals, complex };
}

/** The integrals over spin orbitals, with the images that symmetry implies wherever they are not listed themselves. */
class IntegralTable {
  readonly entries = new Map<string, { modes: number[]; re: number; im: number; listed: boolean }>();

  put(modes: number[], { re, im, line }: Integral, conjugate: boolean, listed = false): void {
    const key = modes.join();
    const old = this.entries.get(key);
    if (listed && old?.listed && Math.hypot(old.re - re, old.im - im) > 1e-9)
      throw faultAt(line, "this integral was given before with another value; an unrestricted file needs IUHF=1");
    if (!old || listed) this.entries.set(key, { modes, re, im: conjugate ? -im : im, listed });
  }
}

/** Integrals in chemists' notation. Spin orbital 2p + s holds orbital p, up first; NELEC and MS2 choose the sector. */
export function readFcidump(input: Uint8Array | string, { onWarning = () => {} }: { onWarning?: Warn } = {}): Model {
  const text = decodeText(input);
  const { orbitals, electrons, twiceSpin, layout, bodyStart } = readHeader(text);
  const modes = layout === "spin orbitals" ? orbitals : 2 * orbitals;
  checkLimit("qubits", modes, LIMITS.qubits);
  const counts = [1, -1].map((sign) => (electrons + sign * (twiceSpin ?? electrons % 2)) / 2);
  if (orbitals < 1 || !counts.every((count) => Number.isInteger(count) && count >= 0 && count <= modes / 2))
    throw new InputError(
      `no state has NELEC = ${electrons} and MS2 = ${twiceSpin} in NORB = ${orbitals} orbitals; correct the header`,
    );
  const { integrals, complex } = readIntegrals(text, bodyStart, orbitals);
  if (integrals.length === 0) throw new InputError("the FCIDUMP has no integrals");

  const table = new IntegralTable();
  const pairs: [number[], Integral][] = [];
  let block = 0;
  let core: number | undefined;
  for (const integral of integrals) {
    const pattern = integral.indices.map((index) => (index > 0 ? "i" : "0")).join("");
    if (pattern === "0000" && layout === "blocks" && block < 5) block++;
    else if (pattern === "0000") core = (core ?? 0) + integral.re;
    else if (pattern === "ii00" || pattern === "iiii")
      for (const spins of spinsOf(layout, block, integral)) {
        const all = integral.indices
          .filter(Boolean)
          .map((index, k) => (layout === "spin orbitals" ? index - 1 : 2 * (index - 1) + spins[k >> 1]));
        const [i, j, k, l] = all;
        table.put(all, integral, false, true);
        table.put(all.length === 2 ? [j, i] : [j, i, l, k], integral, true);
        if (all.length === 2) continue;
        table.put([k, l, i, j], integral, false);
        table.put([l, k, j, i], integral, true);
        pairs.push([all, integral]);
      }
    else if (pattern !== "i000")
      throw faultAt(integral.line, `the indices ${integral.indices.join(" ")} name no kind of integral`);
  }
  if (layout === "blocks" && block < 5)
    throw new InputError(
      `IUHF=1 needs five blocks, each closed by 0 0 0 0, and the file has ${block}; is it cut short?`,
    );
  if (core === undefined)
    onWarning("the FCIDUMP has no core energy (indices 0 0 0 0), so it is taken as 0; is the file cut short?");
  // Real orbitals also have (ij|kl) = (ji|kl). A complex file that relies on it has no imaginary part and never lists both.
  const swapped = ([i, j, k, l]: number[]) => i !== j && k !== l && table.entries.has([j, i, k, l].join());
  if (!complex || (integrals.every(({ im }) => im === 0) && !pairs.some(([all]) => swapped(all)))) {
    if (complex) onWarning("the complex FCIDUMP holds only real values, so its orbitals are taken as real");
    for (const [[i, j, k, l], integral] of pairs)
      for (const image of [
        [j, i, k, l],
        [i, j, l, k],
        [k, l, j, i],
        [l, k, i, j],
      ])
        table.put(image, integral, false);
  }
  const terms = [...table.entries.values()].map(
    ({ modes: [i, j, k, l], re, im }): [Ladder[], { re: number; im: number }] =>
      k === undefined
        ? [[create(i), annihilate(j)], { re, im }]
        : [[create(i), create(k), annihilate(l), annihilate(j)], { re: re / 2, im: im / 2 }],
  );
  const constraints =
    twiceSpin === undefined ? [particleNumber("electrons", modes, electrons)] : spinNumbers(modes, counts);
  return { hamiltonian: fermionOperator([[[], core ?? 0], ...terms], modes), constraints, energyUnit: "Ha" };
}

/** Molpro's blocks: two-body up-up, down-down and up-down, then one-body up and down. */
const BLOCK_SPINS = [[0, 0], [1, 1], [0, 1], [0], [1]];

/** The spins of the index pairs for which an integral stands. */
function spinsOf(layout: string, block: number, { indices, line }: Integral): number[][] {
  const count = indices[2] > 0 ? 2 : 1;
  if (layout === "spin orbitals") return [[]];
  if (layout === "restricted")
    return count === 1
      ? [[0], [1]]
      : [
          [0, 0],
          [0, 1],
          [1, 0],
          [1, 1],
        ];
  if (BLOCK_SPINS[block]?.length !== count)
    throw faultAt(line, `with IUHF=1, a ${count}-body integral cannot stand in block ${block + 1}`);
  return [BLOCK_SPINS[block]];
}
