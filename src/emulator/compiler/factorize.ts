import type { TermGroup } from "../../circuits/formula.js";
import { bit, type Key, keyOf, popcount } from "../../operators/bits.js";
import { oneNorm } from "../../operators/hermitian.js";
import { CANCELLED } from "../../symmetry/charges.js";
import { signOf, toWords } from "../basis/bit-strings.js";
import type { Space } from "../basis/space.js";
import { WordTable } from "../basis/word-table.js";

/** Σ weight · (−1)^(z · string) */
type SignSum = { z: bigint; weight: number }[];

/** Sorts the strings of one side by the values that a group's factors take on them. */
export class Classes {
  private readonly ids: Int32Array;
  private readonly distinct: WordTable;
  private readonly factors: { mask: Int32Array; weight: number }[][];
  private readonly scratch: Float64Array;
  private readonly scratchWords: Int32Array;
  readonly values: Float64Array;

  constructor(
    private readonly strings: WordTable,
    factors: readonly SignSum[],
  ) {
    this.factors = factors.map((sum) => sum.map(({ z, weight }) => ({ mask: toWords(z, strings.width), weight })));
    this.ids = new Int32Array(strings.size).fill(-1);
    const terms = factors.reduce((count, sum) => count + sum.length, 0);
    this.distinct = new WordTable(2 * factors.length, Math.min(strings.size, 2 ** terms));
    this.values = new Float64Array(this.distinct.words.buffer);
    this.scratch = new Float64Array(factors.length);
    this.scratchWords = new Int32Array(this.scratch.buffer);
  }

  of(string: number): number {
    if (this.ids[string] < 0) {
      for (let r = 0; r < this.factors.length; r++) {
        let sum = 0;
        for (const { mask, weight } of this.factors[r]) sum += weight * signOf(this.strings, string, mask);
        this.scratch[r] = sum;
      }
      this.ids[string] = this.distinct.intern(this.scratchWords);
    }
    return this.ids[string];
  }
}

/** A group's matrix elements as a short sum of (function of the column) × (function of the row). */
export interface Factorized {
  readonly columns: Classes;
  readonly rows: Classes;
  /** ⟨state with x flipped|group|state⟩, divided by i for an imaginary group. */
  element(columnClass: number, rowClass: number): number;
}

export function factorize({ x, terms }: TermGroup, space: Space): Factorized {
  const below = bit(space.cut) - 1n;
  const byRow = new Map<Key, { z: bigint; columnSum: SignSum }>();
  const above = ~below;
  for (const { z, weight } of terms) {
    const rowZ = z & above;
    const key = keyOf(rowZ);
    const entry = byRow.get(key) ?? { z: rowZ, columnSum: [] };
    byRow.set(key, entry);
    entry.columnSum.push({ z: z & below, weight: popcount(x & z) & 2 ? -weight : weight });
  }
  // Row masks whose column sums are proportional share one product.
  const products = new Map<string, { columnSum: SignSum; rowSum: SignSum }>();
  for (const { z, columnSum } of byRow.values()) {
    const lead = columnSum.reduce((most, { weight }) => (Math.abs(weight) > Math.abs(most) ? weight : most), 0);
    const unit = columnSum.map((term) => ({ z: term.z, weight: term.weight / lead }));
    const key = unit.map((term) => `${keyOf(term.z)}:${term.weight}`).join();
    const product = products.get(key) ?? { columnSum: unit, rowSum: [] };
    products.set(key, product);
    product.rowSum.push({ z, weight: lead });
  }
  const factors = [...products.values()];
  const columns = new Classes(
    space.columnStrings,
    factors.map(({ columnSum }) => columnSum),
  );
  const rows = new Classes(
    space.rowStrings,
    factors.map(({ rowSum }) => rowSum),
  );
  const [rank, ofColumn, ofRow] = [factors.length, columns.values, rows.values];
  const noise = x === 0n ? 0 : CANCELLED * oneNorm(terms);
  return {
    columns,
    rows,
    element(columnClass, rowClass) {
      let sum = 0;
      for (let r = 0, c = columnClass * rank, u = rowClass * rank; r < rank; r++) sum += ofColumn[c + r] * ofRow[u + r];
      return Math.abs(sum) > noise ? sum : 0;
    },
  };
}
