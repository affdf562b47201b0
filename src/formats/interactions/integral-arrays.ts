// A molecule's integrals as named arrays. Their symmetry, and not their name, tells the order of the indices.

import { InputError, within } from "../../support/errors.js";
import { checkRoomFor } from "../../support/heap.js";
import { checkLimit } from "../../support/limits.js";
import { sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import type { NamedArrays, NumberArray } from "../containers/arrays.js";
import type { Integral, ListedIntegrals } from "./fcidump.js";

const NAMES = {
  "two-body integrals": /^(?:eri|eri_mo|h2e?|two_body(?:_integrals)?)$/i,
  "one-body integrals": /^(?:h1e?|hcore|one_body(?:_integrals)?)$/i,
  "core energy": /^(?:e_?core|e_?nuc|core_energy|nuclear_repulsion(?:_energy)?|constant)$/i,
  electrons: /^(?:nelec(?:as)?|n_?electrons)$/i,
  "up electrons": /^(?:active_)?n_?alpha$/i,
  "down electrons": /^(?:active_)?n_?beta$/i,
  spin: /^(?:ms2|spin)$/i,
  orbitals: /^(?:norb|ncas|n_?orbitals)$/i,
};
type Role = keyof typeof NAMES;

export const holdsIntegrals = ({ names }: NamedArrays): boolean =>
  names.some((name) => NAMES["two-body integrals"].test(name)) && names.length > 1;

/** Integrals that symmetry makes equal may differ by this much. */
const ROUNDING = 1e-6;

type Indices = readonly [number, number, number, number];
/** The place of (pq|rs) among the entries. */
type Place = (...indices: Indices) => number;

const triangular = (p: number, q: number) => (p > q ? (p * (p + 1)) / 2 + q : (q * (q + 1)) / 2 + p);

function allIndices(n: number, holds: (...indices: Indices) => boolean): boolean {
  for (let p = 0; p < n; p++)
    for (let q = 0; q < n; q++)
      for (let r = 0; r < n; r++) for (let s = 0; s < n; s++) if (!holds(p, q, r, s)) return false;
  return true;
}

function findOrder({ shape, values }: NumberArray, n: number, name: string, warn: Warn) {
  const pairs = triangular(n, 0);
  const flat: Place = (p, q, r, s) => ((p * n + q) * n + r) * n + s;
  const has = (...wanted: number[]) => String(shape) === String(wanted);
  const orders: Record<string, Place> | undefined =
    has(n, n, n, n) || has(n * n, n * n)
      ? { "(pq|rs)": flat, "(pr|qs)": (p, q, r, s) => flat(p, r, q, s), "(ps|qr)": (p, q, r, s) => flat(p, r, s, q) }
      : has(pairs, pairs)
        ? { "(pq|rs)": (p, q, r, s) => triangular(p, q) * pairs + triangular(r, s) }
        : has(triangular(pairs, 0))
          ? { "(pq|rs)": (p, q, r, s) => triangular(triangular(p, q), triangular(r, s)) }
          : undefined;
  if (!orders)
    throw new InputError(
      `${name} has the shape (${shape.join(", ")}); for ${n} orbitals expected (${n}, ${n}, ${n}, ${n}), or PySCF's packed (${pairs}, ${pairs}) or (${triangular(pairs, 0)})`,
    );
  const agree = (a: number, b: number, sign = 1) =>
    Math.abs(values[2 * a] - values[2 * b]) + Math.abs(values[2 * a + 1] - sign * values[2 * b + 1]) <= ROUNDING;
  const isFourfold = (at: Place) =>
    allIndices(n, (p, q, r, s) => agree(at(p, q, r, s), at(r, s, p, q)) && agree(at(p, q, r, s), at(q, p, s, r), -1));
  // An array with the eightfold symmetry in two orders is wholly symmetric, so all readings of it agree.
  const [order, place] =
    Object.entries(orders).find(
      ([, at]) => allIndices(n, (p, q, r, s) => agree(at(p, q, r, s), at(q, p, r, s))) && isFourfold(at),
    ) ?? [];
  if (order && order !== "(pq|rs)") warn({ code: "integral-order-found", name, order });
  if (place) return { place, real: true };
  // Antisymmetrised integrals have the fourfold symmetry too.
  const isAntisymmetric = allIndices(
    n,
    (p, q, r, s) => Math.abs(values[2 * flat(p, q, r, s)] + values[2 * flat(q, p, r, s)]) <= ROUNDING,
  );
  if (!/^eri/i.test(name) || isAntisymmetric || !isFourfold(orders["(pq|rs)"]))
    throw new InputError(
      `${name} has the symmetry of real orbitals in no order of its indices; give (pq|rs) over spatial orbitals, not antisymmetrised, and name it eri if they are complex`,
    );
  warn({ code: "chemists-order-assumed", name });
  return { place: orders["(pq|rs)"], real: false };
}

/** Which array is what. `h0` is the one-body matrix in OpenFermion's resource estimates, and elsewhere the constant. */
function assignRoles(arrays: NamedArrays, warn: Warn): Map<Role, string> {
  const roles = new Map<Role, string>();
  const unused = arrays.names.filter((name) => {
    const role: Role | undefined =
      name !== "h0"
        ? (Object.keys(NAMES) as Role[]).find((each) => NAMES[each].test(name))
        : arrays.read(name).shape.length > 1
          ? "one-body integrals"
          : "core energy";
    if (role && roles.has(role)) throw new InputError(`both ${roles.get(role)} and ${name} give the ${role}; keep one`);
    if (role) roles.set(role, name);
    return !role;
  });
  if (unused.length > 0) warn({ code: "arrays-unused", names: unused });
  return roles;
}

function countElectrons(numbers: (role: Role, most?: number) => number[]) {
  const [listed, [stated]] = [numbers("electrons", 2), numbers("spin")];
  const apart = [...numbers("up electrons"), ...numbers("down electrons")];
  if (apart.length === 1) throw new InputError("the electrons of only one spin are given");
  const pairs = [listed, apart].filter(({ length }) => length === 2);
  const [electrons, other] = new Set([listed, apart].filter(({ length }) => length > 0).map((each) => sum(each)));
  const [twiceSpin, otherSpin] = new Set([
    ...pairs.map(([up, down]) => up - down),
    ...(stated === undefined ? [] : [stated]),
  ]);
  if (other !== undefined || otherSpin !== undefined)
    throw new InputError("the arrays disagree on the electrons or their spin");
  if (electrons === undefined && twiceSpin !== undefined) throw new InputError("the spin needs nelec beside it");
  return { electrons, twiceSpin };
}

export function readIntegralArrays(arrays: NamedArrays, warn: Warn): ListedIntegrals {
  const roles = assignRoles(arrays, warn);
  const array = (role: Role) => {
    const name = roles.get(role);
    if (!name) throw new InputError(`the ${role} are missing; expected arrays such as h1, eri and ecore`);
    return { name, ...within(name, () => arrays.read(name)) };
  };
  const numbers = (role: Role, most = 1): number[] => {
    if (!roles.has(role)) return [];
    const { name, values } = array(role);
    if (values.length < 2 || values.length > 2 * most || values.some((part, k) => k % 2 && Math.abs(part) > ROUNDING))
      throw new InputError(`expected ${most > 1 ? "one or two real numbers" : "one real number"} in ${name}`);
    return [...values.filter((_, k) => k % 2 === 0)];
  };
  const one = array("one-body integrals");
  const [n] = one.shape;
  if (String(one.shape) !== `${n},${n}` || n < 1 || numbers("orbitals").some((stated) => stated !== n))
    throw new InputError(
      `${one.name} has the shape (${one.shape.join(", ")}); expected one square matrix over all spatial orbitals. Unrestricted integrals need a FCIDUMP`,
    );
  checkLimit("two-body integrals", n ** 4, MOST_ENTRIES);
  checkRoomFor("integrals", n ** 4 / 8, BYTES_PER_ROW);
  const two = array("two-body integrals");
  const { place, real } = findOrder(two, n, two.name, warn);
  const integrals: Integral[] = [];
  const list = ({ values }: NumberArray, at: number, indices: number[]) => {
    const [re, im] = [values[2 * at], Math.abs(values[2 * at + 1]) > ROUNDING || !real ? values[2 * at + 1] : 0];
    if (re !== 0 || im !== 0) integrals.push({ line: 0, re, im, indices });
  };
  allIndices(n, (p, q, r, s) => {
    if (!real || (p >= q && r >= s && triangular(p, q) >= triangular(r, s)))
      list(two, place(p, q, r, s), [p + 1, q + 1, r + 1, s + 1]);
    return true;
  });
  for (let p = 0; p < n; p++)
    for (let q = 0; q <= p; q++) {
      const [a, b] = [2 * (p * n + q), 2 * (q * n + p)];
      if (Math.hypot(one.values[a] - one.values[b], one.values[a + 1] + one.values[b + 1]) > ROUNDING)
        throw new InputError(`${one.name} is not Hermitian at [${p}, ${q}]`);
      list(one, p * n + q, [p + 1, q + 1, 0, 0]);
    }
  const [core] = numbers("core energy");
  if (core === undefined) warn({ code: "no-core-array" });
  integrals.push({ line: 0, re: core ?? 0, im: 0, indices: [0, 0, 0, 0] });
  return { orbitals: n, ...countElectrons(numbers), integrals, complexOrbitals: !real };
}

const MOST_ENTRIES = 2 ** 26;
/** Less than a row takes on the heap. */
const BYTES_PER_ROW = 250;
