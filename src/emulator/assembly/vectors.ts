import { alternate, mulAdd, swapParts } from "./pair";

/** y ← (re + i·im)·x + keep·y on bytes from…to, leaving the squares of y's parts in `sums`. */
export function combine(from: usize, to: usize, x: usize, y: usize, re: f64, im: f64, keep: f64, sums: usize): void {
  const direct = f64x2.splat(re);
  const crossed = alternate(f64x2.splat(-im));
  const kept = f64x2.splat(keep);
  let squares = f64x2.splat(0);
  for (let at = from; at < to; at += 16) {
    const a = v128.load(x + at);
    const scaled = mulAdd(f64x2.mul(direct, a), crossed, swapParts(a));
    const sum = mulAdd(scaled, kept, v128.load(y + at));
    v128.store(y + at, sum);
    squares = mulAdd(squares, sum, sum);
  }
  v128.store(sums, squares);
}

/** The sums of x.re·y.re, x.im·y.im, x.re·y.im and x.im·y.re. */
export function products(from: usize, to: usize, x: usize, y: usize, sums: usize): void {
  let direct = f64x2.splat(0);
  let crossed = f64x2.splat(0);
  for (let at = from; at < to; at += 16) {
    const a = v128.load(x + at);
    const b = v128.load(y + at);
    direct = mulAdd(direct, a, b);
    crossed = mulAdd(crossed, a, swapParts(b));
  }
  v128.store(sums, direct);
  v128.store(sums, crossed, 16);
}
