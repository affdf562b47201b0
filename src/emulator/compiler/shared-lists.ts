// Commands for groups that flip row qubits and otherwise see the rows through one sign only, as two-body
// terms across the cut do. Few different things can then happen to a pair of rows, so a whole run of such
// groups becomes one list, which serves two pairs of rows at a time.

import type { TermGroup } from "../../circuits/formula.js";
import { WordTable } from "../basis/word-table.js";
import { IMAGINARY, PAIRS } from "../runtime/protocol.js";
import type { Factorized } from "./factorize.js";
import type { RowPair } from "./phases.js";
import { addCommand, ENTRY, type Job, type ProgramBuilder } from "./program.js";

export const seesOneRowSign = ({ x, terms }: TermGroup, rowQubits: bigint): boolean =>
  terms.every(({ z }) => ((z ^ terms[0].z) & rowQubits & ~x) === 0n);

export class SharedLists {
  private readonly ids: WordTable;
  private readonly key: Int32Array;
  private readonly lists: [address: number, count: number][] = [];

  /** The groups are all real or all imaginary. */
  constructor(
    private readonly groups: readonly (Factorized & { readonly group: TermGroup; readonly partners: Int32Array })[],
    private readonly builder: ProgramBuilder,
    mostPairs: number,
  ) {
    this.key = new Int32Array(groups.length + 2);
    this.ids = new WordTable(this.key.length, mostPairs);
  }

  /** Equal for the pairs of rows that share a list. */
  idOf([u, v]: RowPair): number {
    const { groups, key: classes } = this;
    for (let g = 0; g < groups.length; g++) classes[g] = groups[g].rows.of(u.string);
    classes[groups.length] = u.block.firstColumn;
    classes[groups.length + 1] = v.block.firstColumn;
    const id = this.ids.intern(classes);
    if (id < this.lists.length) return id;
    const words: number[] = [];
    groups.forEach(({ partners, columns, element }, g) => {
      for (let column = 0; column < u.block.columns; column++) {
        const partner = partners[u.block.firstColumn + column] - v.block.firstColumn;
        const value =
          partner >= 0 && partner < v.block.columns ? element(columns.of(u.block.firstColumn + column), classes[g]) : 0;
        if (value !== 0) words.push(ENTRY * column, ENTRY * partner, this.builder.offsetOf(value));
      }
    });
    return this.lists.push([this.builder.store(words), words.length / 3]) - 1;
  }

  /** For one or two pairs of rows with the given id. */
  emit(job: Job, id: number, pairs: readonly RowPair[]): void {
    const [address, count] = this.lists[id];
    if (count === 0) return;
    const [[u, v], [nextU, nextV] = [u, v]] = pairs;
    const kind = PAIRS + (this.groups[0].group.imaginary ? IMAGINARY : 0);
    const second = [pairs.length - 1, ENTRY * nextU.offset, ENTRY * nextV.offset];
    addCommand(job, count * pairs.length, kind, ENTRY * u.offset, ENTRY * v.offset, address, count, 0, ...second);
  }
}
