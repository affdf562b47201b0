// Commands, as 32-bit words after the kind. Offsets are in bytes.
//   DIAGONAL  row, -, list, count, table          list: a table offset for each column
//   PAIRS     rowU, rowV, list, count, table      list: (column in U, column in V, table offset)
//   SWEEP     start, laneStride, list, count, lanes, butterflies, their count, elements, elementStride
//             list: (element u, element v, table offset), applied in order to each lane
// A table entry is (cos, sin) for a rotation, and (-, matrix element) for a product with H.
import { COMMAND_WORDS, IMAGINARY, LEADING_DIAGONAL, PAIRS, SWEEP } from "../protocol";
import { butterflies } from "./butterfly";
import { alternate, couplingAt, mixPair, mulAdd, swapParts } from "./pair";

function diagonal(command: usize, state: usize, table: usize, output: usize, accumulate: bool): void {
  const values = table + load<u32>(command, 20);
  let list: usize = load<u32>(command, 12);
  const end = list + 4 * load<u32>(command, 16);
  for (let at = state + load<u32>(command, 4); list < end; list += 4, at += 16) {
    const entry = values + load<u32>(list);
    const a = v128.load(at);
    const s = v128.load_splat<f64>(entry, 8);
    if (accumulate) v128.store(at + output, inline.always(mulAdd(v128.load(at + output), s, a)));
    else {
      const turned = inline.always(alternate(inline.always(swapParts(a))));
      v128.store(at, inline.always(mulAdd(f64x2.mul(v128.load_splat<f64>(entry), a), s, turned)));
    }
  }
}

function pairs(command: usize, state: usize, table: usize, output: usize, imaginary: bool, accumulate: bool): void {
  const rowU = state + load<u32>(command, 4);
  const rowV = state + load<u32>(command, 8);
  const values = table + load<u32>(command, 20);
  let list: usize = load<u32>(command, 12);
  for (const end = list + 12 * load<u32>(command, 16); list < end; list += 12) {
    const entry = values + load<u32>(list, 8);
    const s = inline.always(couplingAt(entry, imaginary, accumulate));
    const c = v128.load_splat<f64>(entry);
    inline.always(mixPair(rowU + load<u32>(list), rowV + load<u32>(list, 4), c, s, output, imaginary, accumulate));
  }
}

/** The list on `lanes` lanes from `start`. Called with constant lanes, so that the lane loop unrolls. */
function sweepLanes(
  command: usize,
  start: usize,
  stride: usize,
  table: usize,
  output: usize,
  reversed: bool,
  lanes: i32,
  imaginary: bool,
  accumulate: bool,
): void {
  const count = load<u32>(command, 16);
  const advance: usize = reversed ? -12 : 12;
  let list: usize = load<u32>(command, 12) + (reversed ? 12 * (count - 1) : 0);
  for (const end = list + advance * count; list !== end; list += advance) {
    const entry = table + load<u32>(list, 8);
    const s = inline.always(couplingAt(entry, imaginary, accumulate));
    const c = v128.load_splat<f64>(entry);
    let u = start + load<u32>(list);
    let v = start + load<u32>(list, 4);
    inline.always(mixPair(u, v, c, s, output, imaginary, accumulate));
    if (lanes === 1) continue;
    u += stride;
    v += stride;
    inline.always(mixPair(u, v, c, s, output, imaginary, accumulate));
    u += stride;
    v += stride;
    inline.always(mixPair(u, v, c, s, output, imaginary, accumulate));
    inline.always(mixPair(u + stride, v + stride, c, s, output, imaginary, accumulate));
  }
}

function sweep(
  command: usize,
  state: usize,
  table: usize,
  output: usize,
  reversed: bool,
  imaginary: bool,
  accumulate: bool,
): void {
  const stride: usize = load<u32>(command, 8);
  let start = state + load<u32>(command, 4);
  let lanes = load<u32>(command, 20);
  for (; lanes >= 4; lanes -= 4, start += 4 * stride)
    inline.always(sweepLanes(command, start, stride, table, output, reversed, 4, imaginary, accumulate));
  for (; lanes > 0; lanes--, start += stride)
    inline.always(sweepLanes(command, start, stride, table, output, reversed, 1, imaginary, accumulate));
}

/** ψ ← exp(−iθG)ψ for the commands' groups. A `leadingTable` of 0 skips the leading diagonal. */
export function rotate(
  first: usize,
  end: usize,
  state: usize,
  table: usize,
  leadingTable: usize,
  reversed: bool,
): void {
  const size: usize = 4 * COMMAND_WORDS;
  for (let done: usize = 0; first + done < end; done += size) {
    const command = reversed ? end - size - done : first + done;
    const kind = load<i32>(command);
    if (kind === PAIRS) inline.always(pairs(command, state, table, 0, false, false));
    else if (kind === PAIRS + IMAGINARY) inline.always(pairs(command, state, table, 0, true, false));
    else if (kind < PAIRS) {
      const phases = kind === LEADING_DIAGONAL ? leadingTable : table;
      if (phases) inline.always(diagonal(command, state, phases, 0, false));
    } else if (load<u32>(command, 28) > 0) butterflies(command, state, table, kind !== SWEEP);
    else if (kind === SWEEP) inline.always(sweep(command, state, table, 0, reversed, false, false));
    else inline.always(sweep(command, state, table, 0, reversed, true, false));
  }
}

/** result += G·state for the commands' groups. */
export function accumulate(first: usize, end: usize, state: usize, result: usize, table: usize, leading: usize): void {
  const output = result - state;
  for (let command = first; command < end; command += 4 * COMMAND_WORDS) {
    const kind = load<i32>(command);
    if (kind === PAIRS) inline.always(pairs(command, state, table, output, false, true));
    else if (kind === PAIRS + IMAGINARY) inline.always(pairs(command, state, table, output, true, true));
    else if (kind < PAIRS)
      inline.always(diagonal(command, state, kind === LEADING_DIAGONAL ? leading : table, output, true));
    else if (kind === SWEEP) inline.always(sweep(command, state, table, output, false, false, true));
    else inline.always(sweep(command, state, table, output, false, true, true));
  }
}
