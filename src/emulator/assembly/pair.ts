// An amplitude is one v128: (re, im).

// Flags are type parameters, tested with isFloat, so that each variant is compiled without branches.
export type Yes = f64;
export type No = i32;

export function swapParts(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

const SIGN_SLOT = 512;

export function storeSign(): void {
  v128.store(SIGN_SLOT, i64x2(0, i64.MIN_VALUE));
}

/** The sign bit of an imaginary part. It comes from memory because V8 rebuilds a constant inside each loop. */
export function loadSign(): v128 {
  return v128.load(SIGN_SLOT);
}

/** (s, −s), so that s·(−i)·a = alternate(s) · swapParts(a). */
export function alternate(s: v128, sign: v128 = loadSign()): v128 {
  return v128.xor(s, sign);
}

export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function mulSub(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/** The second double of a table entry, in the form that `mixPair` takes. */
export function couplingAt<Imaginary, Accumulates>(entry: usize, sign: v128): v128 {
  const s = v128.load_splat<f64>(entry, 8);
  return isFloat<Imaginary>() === isFloat<Accumulates>() ? alternate(s, sign) : s;
}

/**
 * Rotates the amplitudes at u and v by cosine c and sine s; or, if it accumulates, adds the matrix
 * element s times them to the vector that lies `output` bytes on.
 */
export function mixPair<Imaginary, Accumulates>(u: usize, v: usize, c: v128, s: v128, output: usize): void {
  const imaginary = isFloat<Imaginary>();
  const accumulate = isFloat<Accumulates>();
  const a = v128.load(u);
  const b = v128.load(v);
  const swapped = imaginary === accumulate;
  const toU = f64x2.mul(s, swapped ? swapParts(b) : b);
  const toV = f64x2.mul(s, swapped ? swapParts(a) : a);
  if (accumulate) {
    v128.store(u + output, f64x2.add(v128.load(u + output), toU));
    const old = v128.load(v + output);
    v128.store(v + output, imaginary ? f64x2.sub(old, toV) : f64x2.add(old, toV));
  } else {
    v128.store(u, imaginary ? f64x2.sub(f64x2.mul(c, a), toU) : f64x2.add(f64x2.mul(c, a), toU));
    v128.store(v, f64x2.add(f64x2.mul(c, b), toV));
  }
}
