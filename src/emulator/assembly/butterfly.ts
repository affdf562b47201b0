// Rotations of single qubits that no symmetry constrains, up to three in one pass over the amplitudes.
//
// Each is cos·(1 + tan·generator), with the cosines multiplied in once, which halves the products.
// For X rotations, amplitudes of odd index parity are held with their parts swapped, so that the
// factor −i costs no shuffle inside the pass.
import { alternate, mulAdd, mulSub, swapParts } from "./pair";

function fetch(at: usize, swapped: bool, scale: v128, scaled: bool): v128 {
  const a = scaled ? f64x2.mul(scale, v128.load(at)) : v128.load(at);
  return swapped ? inline.always(swapParts(a)) : a;
}

function put(at: usize, a: v128, swapped: bool): void {
  v128.store(at, swapped ? inline.always(swapParts(a)) : a);
}

function turn(a: v128, t: v128, b: v128, adds: bool): v128 {
  return adds ? inline.always(mulAdd(a, t, b)) : inline.always(mulSub(a, t, b));
}

function tangent(gate: usize, table: usize, imaginary: bool): v128 {
  const entry = table + load<u32>(gate, 4);
  const t = f64x2.splat(load<f64>(entry, 8) / load<f64>(entry));
  return imaginary ? t : inline.always(alternate(t));
}

/** `depth` gates on the amplitudes at `at` plus any subset of the offsets p, q and r. `x` is true for X rotations. */
function mixCube(
  at: usize,
  p: usize,
  q: usize,
  r: usize,
  tp: v128,
  tq: v128,
  tr: v128,
  scale: v128,
  scaled: bool,
  depth: i32,
  x: bool,
): void {
  const a0 = inline.always(fetch(at, false, scale, scaled));
  const a1 = inline.always(fetch(at + p, x, scale, scaled));
  const b0 = inline.always(turn(a0, tp, a1, x));
  const b1 = inline.always(turn(a1, tp, a0, !x));
  if (depth === 1) {
    inline.always(put(at, b0, false));
    inline.always(put(at + p, b1, x));
    return;
  }
  const a2 = inline.always(fetch(at + q, x, scale, scaled));
  const a3 = inline.always(fetch(at + q + p, false, scale, scaled));
  const b2 = inline.always(turn(a2, tp, a3, false));
  const b3 = inline.always(turn(a3, tp, a2, true));
  const c0 = inline.always(turn(b0, tq, b2, x));
  const c2 = inline.always(turn(b2, tq, b0, !x));
  const c1 = inline.always(turn(b1, tq, b3, false));
  const c3 = inline.always(turn(b3, tq, b1, true));
  if (depth === 2) {
    inline.always(put(at, c0, false));
    inline.always(put(at + p, c1, x));
    inline.always(put(at + q, c2, x));
    inline.always(put(at + q + p, c3, false));
    return;
  }
  const far = at + r;
  const a4 = inline.always(fetch(far, x, scale, scaled));
  const a5 = inline.always(fetch(far + p, false, scale, scaled));
  const b4 = inline.always(turn(a4, tp, a5, false));
  const b5 = inline.always(turn(a5, tp, a4, true));
  const a6 = inline.always(fetch(far + q, false, scale, scaled));
  const a7 = inline.always(fetch(far + q + p, x, scale, scaled));
  const b6 = inline.always(turn(a6, tp, a7, x));
  const b7 = inline.always(turn(a7, tp, a6, !x));
  const c4 = inline.always(turn(b4, tq, b6, false));
  const c6 = inline.always(turn(b6, tq, b4, true));
  inline.always(put(at, inline.always(turn(c0, tr, c4, x)), false));
  inline.always(put(far, inline.always(turn(c4, tr, c0, !x)), x));
  inline.always(put(at + q, inline.always(turn(c2, tr, c6, false)), x));
  inline.always(put(far + q, inline.always(turn(c6, tr, c2, true)), false));
  const c5 = inline.always(turn(b5, tq, b7, x));
  const c7 = inline.always(turn(b7, tq, b5, !x));
  inline.always(put(at + p, inline.always(turn(c1, tr, c5, false)), x));
  inline.always(put(far + p, inline.always(turn(c5, tr, c1, true)), false));
  inline.always(put(at + q + p, inline.always(turn(c3, tr, c7, x)), false));
  inline.always(put(far + q + p, inline.always(turn(c7, tr, c3, !x)), x));
}

/** One pass of `depth` gates, each a pair (element distance, table offset), over `width` contiguous bytes of each element. */
function pass(
  command: usize,
  start: usize,
  width: usize,
  gate: usize,
  table: usize,
  factor: f64,
  scaled: bool,
  depth: i32,
  x: bool,
): void {
  const elements = load<u32>(command, 32);
  const stride = load<u32>(command, 36);
  const second = depth > 1 ? gate + 8 : gate;
  const third = depth > 2 ? gate + 16 : gate;
  const mask = load<u32>(gate) | load<u32>(second) | load<u32>(third);
  const p = load<u32>(gate) * stride;
  const q = load<u32>(second) * stride;
  const r = load<u32>(third) * stride;
  const tp = tangent(gate, table, !x);
  const tq = tangent(second, table, !x);
  const tr = tangent(third, table, !x);
  const scale = f64x2.splat(factor);
  // Contiguous elements below the lowest gate join the inner loop.
  const run: u32 = stride === 16 ? mask & (0 - mask) : 1;
  const skip = mask | (run - 1);
  for (let element: u32 = 0; element < elements; element = ((element | skip) + 1) & ~skip) {
    let at = start + element * stride;
    const end = at + width * run;
    do {
      inline.always(mixCube(at, p, q, r, tp, tq, tr, scale, scaled, depth, x));
      at += 16;
    } while (at < end);
  }
}

function passes(command: usize, start: usize, width: usize, table: usize, x: bool): void {
  let gate: usize = load<u32>(command, 24);
  let left = load<u32>(command, 28);
  let factor = 1.0;
  for (let k: u32 = 0; k < left; k++) factor *= load<f64>(table + load<u32>(gate + 8 * k, 4));
  for (; left > 4; left -= 3, gate += 24) inline.always(pass(command, start, width, gate, table, 1, false, 3, x));
  if (left === 4) {
    inline.always(pass(command, start, width, gate, table, 1, false, 2, x));
    left -= 2;
    gate += 16;
  }
  if (left === 3) inline.always(pass(command, start, width, gate, table, factor, true, 3, x));
  else if (left === 2) inline.always(pass(command, start, width, gate, table, factor, true, 2, x));
  else inline.always(pass(command, start, width, gate, table, factor, true, 1, x));
}

export function butterflies(command: usize, state: usize, table: usize, imaginary: bool): void {
  const laneStride = load<u32>(command, 8);
  const lanes = load<u32>(command, 20);
  const together: u32 = laneStride === 16 ? lanes : 1;
  for (let lane: u32 = 0; lane < lanes; lane += together) {
    const start = state + load<u32>(command, 4) + lane * laneStride;
    if (imaginary) inline.always(passes(command, start, 16 * together, table, false));
    else inline.always(passes(command, start, 16 * together, table, true));
  }
}
