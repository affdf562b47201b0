// Commands, as 32-bit words after the kind. Offsets are in bytes.
//   DIAGONAL  row, -, list, count, table            list: a table offset for each column
//   PAIRS     rowU, rowV, list, count, table, and if there is a second pair of rows: 1, its rowU, its rowV
//             list: (column in U, column in V, table offset), applied in order
//   SWEEP     start, laneStride, list, count, lanes, butterflies, their count, elements, elementStride
//             list: (element u, element v, table offset), applied in order to each lane
//   RUN       -, -, list, count, table offset      list: two 16-bit places for each pair; no pairs overlap
//   ROWS      bytes in a row, -, list, count        list: (row u, row v, table offset), applied in order to every column
// A table entry is (cos, sin) for a rotation, and (-, matrix element) for a product with H.
import { COMMAND_WORDS, IMAGINARY, LEADING_DIAGONAL, PAIRS, ROWS, RUN } from "../runtime/protocol";
import { butterflies } from "./butterfly";
import { ENTRY_BYTES, entryStep, mixEqualPairs, mixFourLines, mixLines, mixRows } from "./lists";
import { alternate, loadSign, mulAdd, No, swapParts, Yes } from "./pair";

function diagonal<Accumulates>(command: usize, state: usize, table: usize, output: usize): void {
  const values = table + load<u32>(command, 20);
  const sign = loadSign();
  let list: usize = load<u32>(command, 12);
  const end = list + 4 * load<u32>(command, 16);
  for (let at = state + load<u32>(command, 4); list < end; list += 4, at += 16) {
    const entry = values + load<u32>(list);
    const a = v128.load(at);
    const s = v128.load_splat<f64>(entry, 8);
    if (isFloat<Accumulates>()) v128.store(at + output, mulAdd(v128.load(at + output), s, a));
    else v128.store(at, mulAdd(f64x2.mul(v128.load_splat<f64>(entry), a), s, alternate(swapParts(a), sign)));
  }
}

/** The first entry of a command's list in the order of this sweep. */
function firstEntry<Reversed>(command: usize): usize {
  return load<u32>(command, 12) + (isFloat<Reversed>() ? ENTRY_BYTES * (load<u32>(command, 16) - 1) : 0);
}

function listEnd<Reversed>(command: usize): usize {
  return firstEntry<Reversed>(command) + entryStep<Reversed>() * load<u32>(command, 16);
}

function pairs<Imaginary, Accumulates, Reversed>(command: usize, state: usize, table: usize, output: usize): void {
  const rowU = state + load<u32>(command, 4);
  const rowV = state + load<u32>(command, 8);
  const values = table + load<u32>(command, 20);
  const list = firstEntry<Reversed>(command);
  const end = listEnd<Reversed>(command);
  if (load<u32>(command, 24)) {
    const nextU = load<u32>(command, 28) - load<u32>(command, 4);
    const nextV = load<u32>(command, 32) - load<u32>(command, 8);
    mixLines<Imaginary, Accumulates, Reversed, Yes>(list, end, values, rowU, rowV, nextU, nextV, output);
  } else mixLines<Imaginary, Accumulates, Reversed, No>(list, end, values, rowU, rowV, 0, 0, output);
}

function sweep<Imaginary, Accumulates, Reversed>(command: usize, state: usize, table: usize, output: usize): void {
  const list = firstEntry<Reversed>(command);
  const end = listEnd<Reversed>(command);
  const stride: usize = load<u32>(command, 8);
  let start = state + load<u32>(command, 4);
  let lanes = load<u32>(command, 20);
  for (; lanes >= 4; lanes -= 4, start += 4 * stride)
    mixFourLines<Imaginary, Accumulates, Reversed>(list, end, table, start, stride, output);
  for (; lanes > 0; lanes--, start += stride)
    mixLines<Imaginary, Accumulates, Reversed, No>(list, end, table, start, start, 0, 0, output);
}

function coupled<Imaginary, Accumulates, Reversed>(command: usize, state: usize, table: usize, output: usize): void {
  const kind = load<i32>(command) & ~IMAGINARY;
  if (kind === PAIRS) pairs<Imaginary, Accumulates, Reversed>(command, state, table, output);
  else if (kind === RUN) {
    const list = load<u32>(command, 12);
    const entry = table + load<u32>(command, 20);
    mixEqualPairs<Imaginary, Accumulates>(list, list + 4 * load<u32>(command, 16), entry, state, output);
  } else if (kind === ROWS) {
    const list = firstEntry<Reversed>(command);
    mixRows<Imaginary, Accumulates, Reversed>(
      list,
      listEnd<Reversed>(command),
      table,
      state,
      load<u32>(command, 4),
      output,
    );
  } else if (!isFloat<Accumulates>() && load<u32>(command, 28) > 1) butterflies<Imaginary>(command, state, table);
  else sweep<Imaginary, Accumulates, Reversed>(command, state, table, output);
}

/**
 * ψ ← exp(−iθG)ψ for the commands' groups; or, if it accumulates, adds Gψ to the vector that lies `output`
 * bytes on. A `leadingTable` of 0 skips the leading diagonal.
 */
export function execute<Accumulates, Reversed>(
  first: usize,
  end: usize,
  state: usize,
  output: usize,
  table: usize,
  leadingTable: usize,
): void {
  const size: usize = 4 * COMMAND_WORDS;
  for (let done: usize = 0; first + done < end; done += size) {
    const command = isFloat<Reversed>() ? end - size - done : first + done;
    const kind = load<i32>(command);
    if (kind < PAIRS) {
      const values = kind === LEADING_DIAGONAL ? leadingTable : table;
      if (values) diagonal<Accumulates>(command, state, values, output);
    } else if (kind & IMAGINARY) coupled<Yes, Accumulates, Reversed>(command, state, table, output);
    else coupled<No, Accumulates, Reversed>(command, state, table, output);
  }
}
