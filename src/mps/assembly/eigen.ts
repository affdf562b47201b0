// Left eigenvectors of a Hermitian matrix, by Householder's reflections and implicit QL. Only the vectors that are
// kept are reflected back. The work space holds n values, n couplings, n phases, a row, and the n × n real rotations.
import { COMPLEX } from "../protocol";
import { addScaled, bytes, clearBytes, inner, scaleBytes, times, word } from "./multiply";

/** The matrices have a trace near 1, so a row with a smaller square is zero. */
const VANISHING = 1e-60;

function imaginary(at: u32, complex: bool): f64 {
  return complex ? load<f64>(at, 8) : 0;
}

/** Leaves each reflection's vector, of squared norm 2, in the row that it cleared. */
function tridiagonalise(matrix: u32, n: u32, work: u32, complex: bool): void {
  const size: u32 = complex ? 16 : 8;
  const p = work + 32 * n;
  let phase = f64x2(1, 0);
  for (let k: u32 = 0; k < n; k++) {
    const v = matrix + (k * n + k + 1) * size;
    const count = n - k - 1;
    const length = count * size;
    store<f64>(work + 8 * k, load<f64>(v - size));
    v128.store(work + 16 * (n + k), phase);
    const square = f64x2.extract_lane(inner(v, v, length, false), 0);
    const norm = square > VANISHING ? Math.sqrt(square) : 0;
    store<f64>(work + 8 * (n + k), norm);
    if (norm === 0) {
      clearBytes(v, length);
      continue;
    }
    const lead = Math.sqrt(load<f64>(v) * load<f64>(v) + imaginary(v, complex) * imaginary(v, complex));
    const re = lead > 1e-100 ? load<f64>(v) / lead : 1;
    const im = lead > 1e-100 ? imaginary(v, complex) / lead : 0;
    phase = times(phase, -re, -im);
    store<f64>(v, re * (lead + norm));
    if (complex) store<f64>(v, im * (lead + norm), 8);
    scaleBytes(v, length, 1 / Math.sqrt(norm * (norm + lead)));
    clearBytes(p, length);
    for (let i: u32 = 0; i < count; i++)
      addScaled(p, v + (i + 1) * n * size, length, load<f64>(v + i * size), imaginary(v + i * size, complex));
    addScaled(p, v, length, -0.5 * f64x2.extract_lane(inner(p, v, length, false), 0), 0);
    for (let i: u32 = 0; i < count; i++) {
      const row = v + (i + 1) * n * size;
      addScaled(row, p, length, -load<f64>(v + i * size), imaginary(v + i * size, complex));
      addScaled(row, v, length, -load<f64>(p + i * size), imaginary(p + i * size, complex));
    }
  }
}

function rotateRows(upper: u32, length: u32, cos: f64, sin: f64): void {
  const lower = upper + length;
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  let k: u32 = 0;
  for (; k + 16 <= length; k += 16) {
    const x = v128.load(upper + k);
    const y = v128.load(lower + k);
    v128.store(lower + k, f64x2.add(f64x2.mul(s, x), f64x2.mul(c, y)));
    v128.store(upper + k, f64x2.sub(f64x2.mul(c, x), f64x2.mul(s, y)));
  }
  if (k === length) return;
  const x = load<f64>(upper + k);
  const y = load<f64>(lower + k);
  store<f64>(lower + k, sin * x + cos * y);
  store<f64>(upper + k, cos * x - sin * y);
}

/** One QL sweep with Wilkinson's shift on rows first…last. */
function chaseBulge(d: u32, n: u32, first: i32, last: i32): void {
  const e = d + 8 * n;
  const head = load<f64>(d + 8 * first);
  const link = load<f64>(e + 8 * first);
  const ratio = (load<f64>(d + 8 * first, 8) - head) / (2 * link);
  let pivot = load<f64>(d + 8 * last) - head + link / (ratio + copysign<f64>(Math.sqrt(ratio * ratio + 1), ratio));
  let sin = 1.0;
  let cos = 1.0;
  let carried = 0.0;
  for (let k = last - 1; k >= first; k--) {
    const bulge = sin * load<f64>(e + 8 * k);
    const coupling = cos * load<f64>(e + 8 * k);
    const radius = Math.sqrt(bulge * bulge + pivot * pivot);
    const lower = load<f64>(d + 8 * k, 8) - carried;
    store<f64>(e + 8 * k, radius, 8);
    if (radius === 0) {
      store<f64>(d + 8 * k, lower, 8);
      store<f64>(e + 8 * last, 0);
      return;
    }
    sin = bulge / radius;
    cos = pivot / radius;
    const mixed = (load<f64>(d + 8 * k) - lower) * sin + 2 * cos * coupling;
    carried = sin * mixed;
    store<f64>(d + 8 * k, lower + carried, 8);
    pivot = cos * mixed - coupling;
    rotateRows(d + 48 * n + 8 * n * k, 8 * n, cos, sin);
  }
  store<f64>(d + 8 * first, load<f64>(d + 8 * first) - carried);
  store<f64>(e + 8 * first, pivot);
  store<f64>(e + 8 * last, 0);
}

/** The eigenvalues come first in the work space, falling. The row of each takes the place of the couplings. */
export function diagonalise(command: u32): void {
  const n = word(command, 2);
  const d = bytes(command, 10);
  const e = d + 8 * n;
  tridiagonalise(bytes(command, 7), n, d, (word(command, 1) & COMPLEX) !== 0);
  clearBytes(d + 48 * n, 8 * n * n);
  let norm = 0.0;
  for (let k: u32 = 0; k < n; k++) {
    store<f64>(d + 48 * n + 8 * (n + 1) * k, 1);
    norm = max(norm, abs(load<f64>(d + 8 * k)) + load<f64>(e + 8 * k));
  }
  for (let first = 0; first < <i32>n; first++)
    for (let sweep = 0; sweep < 200; sweep++) {
      let last = first;
      while (last < <i32>n - 1 && abs(load<f64>(e + 8 * last)) > 1e-16 * norm) last++;
      if (last === first) break;
      chaseBulge(d, n, first, last);
    }
  for (let k: u32 = 0; k < n; k++) {
    const value = load<f64>(d + 8 * k);
    let place = k;
    for (; place > 0 && load<f64>(d + 8 * place - 8) < value; place--) {
      store<f64>(d + 8 * place, load<f64>(d + 8 * place - 8));
      store<f64>(e + 8 * place, load<f64>(e + 8 * place - 8));
    }
    store<f64>(d + 8 * place, value);
    store<f64>(e + 8 * place, <f64>k);
  }
}

export function findEigenvectors(command: u32): void {
  const complex = (word(command, 1) & COMPLEX) !== 0;
  const size: u32 = complex ? 16 : 8;
  const n = word(command, 4);
  const work = bytes(command, 10);
  const rows = word(command, 2);
  const out = bytes(command, 5);
  for (let row: u32 = 0; row < rows; row++) {
    const z = work + 48 * n + 8 * n * <u32>load<f64>(work + 8 * (n + row));
    for (let k: u32 = 0; k < n; k++) {
      const value = f64x2.mul(v128.load(work + 16 * (n + k)), v128.load64_splat(z + 8 * k));
      put(out + (row * n + k) * size, value, complex);
    }
  }
  for (let k = <i32>n - 2; k >= 0; k--) {
    const v = bytes(command, 7) + (k * n + k + 1) * size;
    const length = (n - k - 1) * size;
    for (let row: u32 = 0; row < rows; row++) {
      const y = out + (row * n + k + 1) * size;
      const along = inner(y, v, length, complex);
      addScaled(y, v, length, -f64x2.extract_lane(along, 0), -f64x2.extract_lane(along, 1));
    }
  }
}

function put(at: u32, value: v128, complex: bool): void {
  if (complex) v128.store(at, value);
  else store<f64>(at, f64x2.extract_lane(value, 0));
}
