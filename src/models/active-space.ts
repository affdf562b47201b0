import { type FermionOperator, fermionOperator, type Ladder } from "../operators/fermion.js";
import type { Scalar } from "../operators/scalar.js";
import { InputError } from "../support/errors.js";
import { mapCounted } from "../support/progress.js";

/** Each is a count from the first orbital on, the frozen ones first, or a list of orbitals numbered from 0. */
export interface OrbitalChoice {
  readonly frozen?: number | readonly number[];
  readonly active?: number | readonly number[];
}

/** Frozen orbitals hold two electrons, and those in neither list none. Both lists rise. */
export interface ActiveSpace {
  readonly orbitals: number;
  readonly frozen: readonly number[];
  readonly active: readonly number[];
}

const firstOrbitals = (count: number) => Array.from({ length: count }, (_, orbital) => orbital);

export function chooseActiveSpace(orbitals: number, choice: OrbitalChoice = {}): ActiveSpace {
  const listed = (key: keyof OrbitalChoice) => {
    const list = choice[key];
    if (typeof list !== "object") return undefined;
    const outside = list.find((orbital) => !(Number.isInteger(orbital) && orbital >= 0 && orbital < orbitals));
    if (outside !== undefined)
      throw new InputError(`\`${key}\` has orbital ${outside}, but there are ${orbitals} orbitals, numbered from 0`);
    if (new Set(list).size < list.length) throw new InputError(`\`${key}\` lists an orbital twice`);
    return list.toSorted((a, b) => a - b);
  };
  const counted = (key: keyof OrbitalChoice, taken: readonly number[], byDefault?: number) => {
    const free = firstOrbitals(orbitals).filter((orbital) => !taken.includes(orbital));
    const count = Number(choice[key] ?? byDefault ?? free.length);
    if (!(Number.isInteger(count) && count >= 0 && count <= free.length))
      throw new InputError(`\`${key}\` is ${count}, but ${free.length} of the ${orbitals} orbitals are left for it`);
    return free.slice(0, count);
  };
  const frozen = listed("frozen") ?? counted("frozen", [], 0);
  const active = listed("active") ?? counted("active", frozen);
  const both = active.find((orbital) => frozen.includes(orbital));
  if (both !== undefined) throw new InputError(`orbital ${both} is both \`frozen\` and \`active\``);
  if (active.length === 0) throw new InputError("`frozen` and `active` leave no active orbital");
  return { orbitals, frozen, active };
}

/**
 * P·O·P for terms on the modes 2·orbital + spin of all orbitals, where P projects on the states of the space.
 * The active orbitals are numbered anew from 0.
 */
export function projectOnActive(
  terms: readonly (readonly [readonly Ladder[], Scalar])[],
  { frozen, active }: ActiveSpace,
): FermionOperator {
  const places = new Map(active.map((orbital, place) => [orbital, place]));
  const full = new Set(frozen);
  const projected = mapCounted("active space", terms, ([ladders, coefficient]): [Ladder[], Scalar][] => {
    const kept: Ladder[] = [];
    // The inactive modes that differ from their fixed occupation, as the ladders act from the right.
    const changed: number[] = [];
    let swaps = 0;
    for (const { mode, creates } of ladders.toReversed()) {
      const place = places.get(mode >> 1);
      if (place !== undefined) {
        kept.unshift({ mode: 2 * place + (mode & 1), creates });
        swaps += changed.length;
        continue;
      }
      const at = changed.indexOf(mode);
      const occupied = full.has(mode >> 1) === at < 0;
      if (occupied === creates) return [];
      if (at < 0) changed.push(mode);
      else swaps += changed.length - 1 - at;
      if (at >= 0) changed.splice(at, 1);
    }
    if (changed.length > 0) return [];
    const { re, im } = typeof coefficient === "number" ? { re: coefficient, im: 0 } : coefficient;
    return [[kept, swaps % 2 ? { re: -re, im: -im } : coefficient]];
  });
  return fermionOperator(projected.flat(), 2 * active.length);
}
