// What an active space needs of an FCIDUMP's rows.

import type { ActiveSpace } from "../../models/active-space.js";
import type { Warn } from "../../warnings/warning.js";
import { eightfoldClass } from "./fcidump-size.js";

interface Row {
  readonly re: number;
  /** From 1, with 0 for none. */
  readonly indices: readonly number[];
}

/** Of the rows that stand for both (ij|kl) and (ji|kl), the two that differ most. They tell complex orbitals from real. */
function symmetryWitnesses<T extends Row>(rows: readonly T[], size: number, inBlocks: boolean): T[] {
  const seen = new Map<number, T>();
  const isAligned = ({ indices: [i, j, k, l] }: T) => i > j === k > l;
  let witnesses: T[] = [];
  let most = -1;
  for (const row of rows) {
    const [i, j, k, l] = row.indices;
    if (i === 0 && inBlocks) seen.clear();
    if (i === j || k === l) continue;
    const { key } = eightfoldClass(row.indices, size);
    const other = seen.get(key);
    if (!other) seen.set(key, row);
    else if (isAligned(other) !== isAligned(row) && Math.abs(other.re - row.re) > most)
      [witnesses, most] = [[other, row], Math.abs(other.re - row.re)];
  }
  return witnesses;
}

/**
 * Drops the two-body rows that cannot act in the space, before symmetry and spin multiply them.
 * `perOrbital` is 2 where the indices are spin orbitals.
 */
export function rowsWithin<T extends Row>(
  rows: readonly T[],
  space: ActiveSpace,
  { perOrbital, inBlocks }: { perOrbital: number; inBlocks: boolean },
): readonly T[] {
  if (space.active.length === space.orbitals) return rows;
  const [frozen, active] = [new Set(space.frozen), new Set(space.active)];
  const witnesses = symmetryWitnesses(rows, perOrbital * space.orbitals, inBlocks);
  return rows.filter((row) => {
    if (row.indices.includes(0) || witnesses.includes(row)) return true;
    const inactive = row.indices
      .map((index) => Math.floor((index - 1) / perOrbital))
      .filter((orbital) => !active.has(orbital));
    // A frozen orbital that loses an electron must get it back.
    return inactive.every((p) => frozen.has(p) && inactive.filter((q) => q === p).length % 2 === 0);
  });
}

/** Orbitals that are listed by symmetry, or a list numbered from 1, tend to leave a deep orbital empty. */
export function warnOfDeepHoles(
  { orbitals, frozen, active }: ActiveSpace,
  oneBodyEnergy: (orbital: number) => number,
  warn: Warn,
): void {
  const deep = Math.max(...frozen.map(oneBodyEnergy), Math.min(...active.map(oneBodyEnergy)));
  const holes = Array.from({ length: orbitals }, (_, p) => p).filter(
    (p) => !frozen.includes(p) && !active.includes(p) && oneBodyEnergy(p) < deep - 1e-6,
  );
  if (holes.length > 0) warn({ code: "deep-hole", holes });
}
