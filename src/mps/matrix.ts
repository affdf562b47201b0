/** A view of the kernels' memory. The address and the strides count doubles. */
export interface Matrix {
  readonly at: number;
  readonly rows: number;
  readonly cols: number;
  readonly down: number;
  readonly right: number;
  readonly conjugate: boolean;
}

/** The blocks of a tensor, by the charge of a bond. One that is missing is zero. */
export type Blocks = Map<number, Matrix>;

/** Lists of blocks outside the kernels' memory, as plain data. */
export interface Stored {
  readonly complex: boolean;
  readonly data: Float64Array;
  /** For each list, the charge, the rows and the columns of each block in turn. */
  readonly shapes: readonly (readonly number[])[];
}

export const view = (
  at: number,
  rows: number,
  cols: number,
  down: number,
  right: number,
  conjugate = false,
): Matrix => ({
  at,
  rows,
  cols,
  down,
  right,
  conjugate,
});

export const transpose = (a: Matrix): Matrix => view(a.at, a.cols, a.rows, a.right, a.down, a.conjugate);

export const adjoint = (a: Matrix): Matrix => view(a.at, a.cols, a.rows, a.right, a.down, !a.conjugate);

export const cut = (a: Matrix, row: number, rows: number, col = 0, cols = a.cols): Matrix =>
  view(a.at + row * a.down + col * a.right, rows, cols, a.down, a.right, a.conjugate);

export function mapBlocks(blocks: Blocks, each: (block: Matrix, charge: number) => Matrix | undefined): Blocks {
  const mapped: Blocks = new Map();
  for (const [charge, block] of blocks) {
    const made = each(block, charge);
    if (made) mapped.set(charge, made);
  }
  return mapped;
}
