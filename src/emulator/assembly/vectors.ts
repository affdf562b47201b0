// Operations on bytes from…to of whole vectors, in multiples of 32. Two sums at a time hide the latency of an addition.
import { mulAdd, swapParts } from "./pair";

export function scale(from: usize, to: usize, y: usize, factor: f64): void {
  const by = f64x2.splat(factor);
  const end = y + to;
  for (let at = y + from; at < end; at += 32) {
    v128.store(at, f64x2.mul(by, v128.load(at)));
    v128.store(at, f64x2.mul(by, v128.load(at, 16)), 16);
  }
}

function combined(a: v128, b: v128, direct: v128, crossed: v128, kept: v128): v128 {
  return mulAdd(mulAdd(f64x2.mul(direct, a), crossed, swapParts(a)), kept, b);
}

/** y ← (re + i·im)·x + keep·y, leaving the squares of y's parts in `sums`. A `turn` of −1 conjugates x. */
export function combine(
  from: usize,
  to: usize,
  x: usize,
  y: usize,
  re: f64,
  im: f64,
  keep: f64,
  turn: f64,
  sums: usize,
): void {
  const direct = f64x2(re, turn * re);
  const crossed = f64x2(-turn * im, im);
  const kept = f64x2.splat(keep);
  let even = f64x2.splat(0);
  let odd = even;
  for (let at = from; at < to; at += 32) {
    const first = combined(v128.load(x + at), v128.load(y + at), direct, crossed, kept);
    const second = combined(v128.load(x + at, 16), v128.load(y + at, 16), direct, crossed, kept);
    v128.store(y + at, first);
    v128.store(y + at, second, 16);
    even = mulAdd(even, first, first);
    odd = mulAdd(odd, second, second);
  }
  v128.store(sums, f64x2.add(even, odd));
}

/** The sums of x.re·y.re, x.im·y.im, x.re·y.im and x.im·y.re. */
export function products(from: usize, to: usize, x: usize, y: usize, sums: usize): void {
  let direct = f64x2.splat(0);
  let crossed = direct;
  for (let at = from; at < to; at += 32) {
    const a0 = v128.load(x + at);
    const b0 = v128.load(y + at);
    const a1 = v128.load(x + at, 16);
    const b1 = v128.load(y + at, 16);
    direct = f64x2.add(direct, mulAdd(f64x2.mul(a0, b0), a1, b1));
    crossed = f64x2.add(crossed, mulAdd(f64x2.mul(a0, swapParts(b0)), a1, swapParts(b1)));
  }
  v128.store(sums, direct);
  v128.store(sums, crossed, 16);
}
