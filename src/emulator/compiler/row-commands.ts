// Commands for any group, a row or a pair of rows at a time.

import type { TermGroup } from "../../circuits/formula.js";
import type { Block, Row, Space } from "../basis/space.js";
import { DIAGONAL, IMAGINARY, LEADING_DIAGONAL, PAIRS } from "../runtime/protocol.js";
import { type Factorized, factorize } from "./factorize.js";
import { addCommand, ENTRY, type Job, type ProgramBuilder } from "./program.js";

/** The columns that a group couples between two blocks, with a table for each class of rows. */
interface ColumnList {
  readonly address: number;
  readonly count: number;
  readonly classes: readonly number[];
  /** −1 where every element is zero. */
  readonly tables: Map<number, number>;
}

export class RowCommands {
  private readonly factors: Factorized;
  private readonly lists = new Map<number, ColumnList>();

  constructor(
    private readonly group: TermGroup,
    private readonly space: Space,
    private readonly builder: ProgramBuilder,
    private readonly columnPartners: Int32Array,
    private readonly leading: boolean,
  ) {
    this.factors = factorize(group, space);
  }

  /** Adds the group's action between rows u and v, which are the same row if it flips only columns. */
  emit(job: Job, u: Row, v: Row): void {
    const list = this.listFor(u.block, v.block, u === v);
    if (list.count === 0) return;
    const table = this.tableFor(list, this.factors.rows.of(u.string));
    if (table < 0) return;
    const diagonal = this.leading ? LEADING_DIAGONAL : DIAGONAL;
    const kind = this.group.x === 0n ? diagonal : PAIRS + (this.group.imaginary ? IMAGINARY : 0);
    addCommand(job, list.count, kind, ENTRY * u.offset, ENTRY * v.offset, list.address, list.count, table);
  }

  private listFor(from: Block, to: Block, sameRow: boolean): ColumnList {
    const key = from.firstColumn * this.space.columnStrings.size + to.firstColumn;
    const cached = this.lists.get(key);
    if (cached) return cached;
    const words: number[] = [];
    const places = new Map<number, number>();
    let count = 0;
    for (let column = 0; column < from.columns; column++) {
      const partner = this.columnPartners[from.firstColumn + column] - to.firstColumn;
      if (partner < (sameRow ? column : 0) || partner >= to.columns) continue;
      const columnClass = this.factors.columns.of(from.firstColumn + column);
      const place = places.get(columnClass) ?? places.size;
      places.set(columnClass, place);
      if (this.group.x !== 0n) words.push(ENTRY * column, ENTRY * partner);
      words.push(ENTRY * place);
      count++;
    }
    const list = { address: this.builder.store(words), count, classes: [...places.keys()], tables: new Map() };
    this.lists.set(key, list);
    return list;
  }

  private tableFor({ classes, tables }: ColumnList, rowClass: number): number {
    let table = tables.get(rowClass);
    if (table === undefined) {
      const elements = this.leading ? this.builder.leadingElements : this.builder.elements;
      const start = elements.length;
      table = -1;
      for (let k = 0; k < classes.length; k++) {
        const value = this.factors.element(classes[k], rowClass);
        if (value !== 0) table = ENTRY * start;
        elements.push(value);
      }
      if (table < 0) elements.length = start;
      tables.set(rowClass, table);
    }
    return table;
  }
}
