// In a small sector of a dense Hamiltonian, rows and columns leave lists of a few entries. There it is faster to
// write out every pair of amplitudes, in runs of one matrix element.

import type { TermGroup } from "../../circuits/formula.js";
import { bit } from "../../operators/bits.js";
import type { Block, Space } from "../basis/space.js";
import { IMAGINARY, PAIRS, RUN } from "../runtime/protocol.js";
import { factorize } from "./factorize.js";
import { rowPairsOf } from "./phases.js";
import { addCommand, ENTRY, type Job, newJob, type Program, type ProgramBuilder } from "./program.js";
import { RowCommands } from "./row-commands.js";
import { byMask, Side } from "./sparse-matrix.js";

/** Beyond this the factorised program is as fast on two threads. A place must fit in 16 bits. */
const MOST_AMPLITUDES = 8192;
const MOST_VISITS = 2e7;
/** Shorter runs do not pay for a command of their own. */
const SHORTEST_RUN = 8;

export const suitsFlat = (groups: readonly TermGroup[], { length, dimension, qubits }: Space): boolean =>
  length <= MOST_AMPLITUDES &&
  groups.length * dimension <= MOST_VISITS &&
  groups.length > 8 * qubits &&
  8 * dimension < 2 ** qubits;

/** Where flips take the rows and the columns of a space. */
export const sidesOf = (space: Space) => ({
  rowPairs: byMask((flip) => rowPairsOf(space, flip)),
  columns: new Side(space.columnStrings),
});

type Sides = ReturnType<typeof sidesOf>;

/** As `compile`, for at most 65536 amplitudes. It uses one thread: so few take longer to move to another than to rotate. */
export function compileFlat(groups: readonly TermGroup[], space: Space, builder: ProgramBuilder): Program {
  const sides = sidesOf(space);
  const job = newJob();
  for (const group of groups) {
    if (group.x === 0n) {
      const diagonal = new RowCommands(group, space, builder, sides.columns.partners(0n), group === groups[0]);
      for (const { rows } of space.blocks) for (const row of rows) diagonal.emit(job, row, row);
    } else addRuns(job, pairsByElement(group, space, sides), group.imaginary ? IMAGINARY : 0, builder);
  }
  builder.addStage([job]);
  return builder.finish();
}

function addRuns(job: Job, byElement: Map<number, number[]>, imaginary: number, builder: ProgramBuilder): void {
  const singles: number[] = [];
  for (const [element, pairs] of byElement) {
    const entry = builder.offsetOf(element);
    if (pairs.length >= SHORTEST_RUN)
      addCommand(job, pairs.length, RUN + imaginary, 0, 0, builder.store(pairs), pairs.length, entry);
    else for (const pair of pairs) singles.push(ENTRY * (pair & 0xffff), ENTRY * (pair >>> 16), entry);
  }
  const count = singles.length / 3;
  if (count > 0) addCommand(job, count, PAIRS + imaginary, 0, 0, builder.store(singles), count);
}

/** The places that the group couples, two in a word. */
export function pairsByElement(group: TermGroup, space: Space, sides: Sides): Map<number, number[]> {
  const below = bit(space.cut) - 1n;
  const partners = sides.columns.partners(group.x & below);
  const { rows, columns, element } = factorize(group, space);
  const lists = new Map<number, number[]>();
  /** (column, its partner, its class) */
  const coupledColumns = (from: Block, to: Block) => {
    const key = from.firstColumn * space.columnStrings.size + to.firstColumn;
    let list = lists.get(key);
    if (list) return list;
    list = [];
    for (let column = 0; column < from.columns; column++) {
      const partner = partners[from.firstColumn + column] - to.firstColumn;
      if (partner >= 0 && partner < to.columns) list.push(column, partner, columns.of(from.firstColumn + column));
    }
    lists.set(key, list);
    return list;
  };
  const found = new Map<number, number[]>();
  for (const [u, v] of sides.rowPairs(group.x & ~below)) {
    const list = coupledColumns(u.block, v.block);
    const rowClass = rows.of(u.string);
    for (let k = 0; k < list.length; k += 3) {
      const from = u.offset + list[k];
      const to = v.offset + list[k + 1];
      const value = from < to ? element(list[k + 2], rowClass) : 0;
      if (value === 0) continue;
      const pairs = found.get(value);
      if (pairs) pairs.push(from | (to << 16));
      else found.set(value, [from | (to << 16)]);
    }
  }
  return found;
}
