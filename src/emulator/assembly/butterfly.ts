// Rotations of single qubits that no symmetry constrains, two in one pass over the amplitudes.
// (Three spill registers, and gain little.)
//
// Each is cos·(1 + tan·generator), with the cosines multiplied in once, which halves the products.
// For X rotations, amplitudes of odd index parity are held with their parts swapped, so that the
// factor −i costs no shuffle inside the pass.
import { alternate, mulAdd, mulSub, No, swapParts, Yes } from "./pair";

function swappedFor<Imaginary>(a: v128): v128 {
  return isFloat<Imaginary>() ? a : swapParts(a);
}

function fetch<Scaled>(at: usize, scale: v128): v128 {
  return isFloat<Scaled>() ? f64x2.mul(scale, v128.load(at)) : v128.load(at);
}

/** The gates at distances p and q, on the four amplitudes from `at`. For Y rotations, t is minus the tangent. */
function mixSquare<Imaginary, Scaled>(at: usize, p: usize, q: usize, tp: v128, tq: v128, scale: v128): void {
  const a0 = fetch<Scaled>(at, scale);
  const a1 = swappedFor<Imaginary>(fetch<Scaled>(at + p, scale));
  const a2 = swappedFor<Imaginary>(fetch<Scaled>(at + q, scale));
  const a3 = fetch<Scaled>(at + q + p, scale);
  const y = isFloat<Imaginary>();
  const b0 = mulAdd(a0, tp, a1);
  const b1 = mulSub(a1, tp, a0);
  const b2 = y ? mulAdd(a2, tp, a3) : mulSub(a2, tp, a3);
  const b3 = y ? mulSub(a3, tp, a2) : mulAdd(a3, tp, a2);
  v128.store(at, mulAdd(b0, tq, b2));
  v128.store(at + q, swappedFor<Imaginary>(mulSub(b2, tq, b0)));
  v128.store(at + p, swappedFor<Imaginary>(y ? mulAdd(b1, tq, b3) : mulSub(b1, tq, b3)));
  v128.store(at + q + p, y ? mulSub(b3, tq, b1) : mulAdd(b3, tq, b1));
}

/** Over one row of `bytes` bytes; p and q are powers of two. */
function passAlong<Imaginary, Scaled>(
  start: usize,
  bytes: usize,
  p: usize,
  q: usize,
  tp: v128,
  tq: v128,
  scale: v128,
): void {
  const skip = p | q | 15;
  let offset: usize = 0;
  do {
    mixSquare<Imaginary, Scaled>(start + offset, p, q, tp, tq, scale);
    offset = ((offset | skip) + 1) & ~skip;
  } while (offset < bytes);
}

/** Over `width` bytes of four rows. */
function passAcross<Imaginary, Scaled>(
  start: usize,
  width: usize,
  p: usize,
  q: usize,
  tp: v128,
  tq: v128,
  scale: v128,
): void {
  const end = start + width;
  do {
    mixSquare<Imaginary, Scaled>(start, p, q, tp, tq, scale);
    start += 16;
  } while (start < end);
}

function tangent<Imaginary>(gate: usize, table: usize): v128 {
  const entry = table + load<u32>(gate, 4);
  const t = f64x2.splat(load<f64>(entry, 8) / load<f64>(entry));
  return isFloat<Imaginary>() ? f64x2.neg(t) : alternate(t);
}

/** A gate is a pair (element distance, table offset). If `second` is to stay out, it only lends its distance. */
function pass<Imaginary, Scaled>(
  command: usize,
  start: usize,
  width: usize,
  first: usize,
  second: usize,
  both: bool,
  table: usize,
  factor: f64,
): void {
  const elements = load<u32>(command, 32);
  const stride = load<u32>(command, 36);
  const p = load<u32>(first);
  const q = load<u32>(second);
  const tp = tangent<Imaginary>(first, table);
  const tq = both ? tangent<Imaginary>(second, table) : f64x2.splat(0);
  const scale = f64x2.splat(factor);
  if (stride === 16) passAlong<Imaginary, Scaled>(start, 16 * elements, 16 * p, 16 * q, tp, tq, scale);
  else
    for (let element: u32 = 0; element < elements; element = ((element | p | q) + 1) & ~(p | q))
      passAcross<Imaginary, Scaled>(start + element * stride, width, p * stride, q * stride, tp, tq, scale);
}

/** A SWEEP command with at least two butterflies. */
export function butterflies<Imaginary>(command: usize, state: usize, table: usize): void {
  const laneStride = load<u32>(command, 8);
  const lanes = load<u32>(command, 20);
  const gates: usize = load<u32>(command, 24);
  const end = gates + 8 * load<u32>(command, 28);
  let factor = 1.0;
  for (let gate = gates; gate < end; gate += 8) factor *= load<f64>(table + load<u32>(gate, 4));
  const together: u32 = laneStride === 16 ? lanes : 1;
  for (let lane: u32 = 0; lane < lanes; lane += together) {
    const start = state + load<u32>(command, 4) + lane * laneStride;
    // The first pass waits for memory anyway, so it takes the cosines.
    pass<Imaginary, Yes>(command, start, 16 * together, gates, gates + 8, true, table, factor);
    for (let gate = gates + 16; gate < end; gate += 16)
      pass<Imaginary, No>(
        command,
        start,
        16 * together,
        gate,
        gate + 8 < end ? gate + 8 : gates,
        gate + 8 < end,
        table,
        1,
      );
  }
}
