const SCRATCH = 1024;

function loadTwo(at: usize, stride: usize, adjacent: bool): v128 {
  return adjacent ? v128.load(at) : v128.load64_lane(at + stride, v128.load64_zero(at), 1);
}

function storeTwo(at: usize, stride: usize, value: v128, adjacent: bool): void {
  if (adjacent) v128.store(at, value);
  else {
    v128.store64_lane(at, value, 0);
    v128.store64_lane(at + stride, value, 1);
  }
}

function transferTiles(
  state: usize,
  bytes: usize,
  a: usize,
  b: usize,
  lane: usize,
  matrix: usize,
  adjacent: bool,
): void {
  const skip = (3 * a) | (3 * b) | (3 * lane) | 7;
  for (let base: usize = 0; base < bytes; base = ((base | skip) + 1) & ~skip) {
    for (let k: usize = 0; k < 16; k++) {
      const at = state + base + (k & 3) * a + (k >> 2) * b;
      v128.store(32 * k, loadTwo(at, lane, adjacent), SCRATCH);
      v128.store(32 * k, loadTwo(at + 2 * lane, lane, adjacent), SCRATCH + 16);
    }
    let entry = matrix;
    for (let k: usize = 0; k < 16; k++) {
      let low = f64x2.splat(0);
      let high = low;
      do {
        const from = load<u32>(entry, 8);
        const weight = v128.load_splat<f64>(entry);
        low = f64x2.add(low, f64x2.mul(weight, v128.load(from, SCRATCH)));
        high = f64x2.add(high, f64x2.mul(weight, v128.load(from, SCRATCH + 16)));
        entry += 16;
      } while (!load<u32>(entry - 4));
      const at = state + base + (k & 3) * a + (k >> 2) * b;
      storeTwo(at, lane, low, adjacent);
      storeTwo(at + 2 * lane, lane, high, adjacent);
    }
  }
}

/**
 * Applies a sparse 16×16 Pauli transfer matrix to qubits `first` and `second` of a vector of 4^qubits
 * doubles, for the four Paulis of a third qubit at once. An entry is (weight: f64, 32·column: u32,
 * ends its row: u32), and every row has at least one.
 */
export function transfer(state: usize, qubits: u32, first: u32, second: u32, matrix: usize): void {
  let third: u32 = 0;
  while (third === first || third === second) third++;
  const bytes: usize = 8 << (2 * qubits);
  const a: usize = 8 << (2 * first);
  const b: usize = 8 << (2 * second);
  if (third === 0) transferTiles(state, bytes, a, b, 8, matrix, true);
  else transferTiles(state, bytes, a, b, 8 << (2 * third), matrix, false);
}

function times(re: v128, im: v128, a: v128): v128 {
  return f64x2.add(f64x2.mul(re, a), f64x2.mul(im, v128.shuffle<f64>(a, a, 1, 0)));
}

/** Applies a 2×2 matrix, by rows as (re, im), to a qubit of a state vector where the qubits of `controls` are 1. */
export function gate(
  state: usize,
  qubits: u32,
  qubit: u32,
  controls: u32,
  a: f64,
  ai: f64,
  b: f64,
  bi: f64,
  c: f64,
  ci: f64,
  d: f64,
  di: f64,
): void {
  const step: usize = 16 << qubit;
  const skip: usize = step | (controls << 4) | 15;
  const start = state + (controls << 4);
  for (let offset: usize = 0; offset < <usize>(16 << qubits); offset = ((offset | skip) + 1) & ~skip) {
    const low = v128.load(start + offset);
    const high = v128.load(start + offset + step);
    const fromLow = times(f64x2.splat(a), f64x2(-ai, ai), low);
    v128.store(start + offset, f64x2.add(fromLow, times(f64x2.splat(b), f64x2(-bi, bi), high)));
    const fromHigh = times(f64x2.splat(d), f64x2(-di, di), high);
    v128.store(start + offset + step, f64x2.add(fromHigh, times(f64x2.splat(c), f64x2(-ci, ci), low)));
  }
}
