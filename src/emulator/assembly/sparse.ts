// A real sparse matrix times many lines of amplitudes. A few lines at a time are packed side by side, real ones twice
// as densely, so that one entry of the matrix serves a whole cache line. Offsets are in bytes.
//   command   matrix, sources, their count, targets, their count, lanes, their count
//   sources   the offset within a line of each element that is read; targets likewise
//   matrix    for each target: the bytes of its entries, and those: (offset among the packed sources, value)
//   lanes     source line, target line, sign; filled up to a multiple of four with the sign 0
import { COMMAND_WORDS, PACKED_BYTES } from "../runtime/protocol";
import { mulAdd, No, Yes } from "./pair";

const LANE: usize = 12;

function signAt(lane: usize): f64 {
  return <f64>load<i32>(lane, 8);
}

function twoReals(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** Half a cache line for each source: four real lanes, or two complex ones. */
function packHalf<Real>(command: usize, lanes: usize, to: usize, x0: usize, x1: usize, x2: usize, x3: usize): void {
  const real = isFloat<Real>();
  const low = f64x2(signAt(lanes), signAt(real ? lanes + LANE : lanes));
  const high = f64x2(signAt(lanes + (real ? 2 : 1) * LANE), signAt(lanes + (real ? 3 : 1) * LANE));
  let list: usize = load<u32>(command, 4);
  for (const end = list + 4 * load<u32>(command, 8); list < end; list += 4, to += PACKED_BYTES) {
    const at = load<u32>(list);
    const first = real ? twoReals(x0 + at, x1 + at) : v128.load(x0 + at);
    const second = real ? twoReals(x2 + at, x3 + at) : v128.load(x1 + at);
    v128.store(to, f64x2.mul(low, first));
    v128.store(to, f64x2.mul(high, second), 16);
  }
}

function unpackHalf<Real>(command: usize, from: usize, y0: usize, y1: usize, y2: usize, y3: usize): void {
  let list: usize = load<u32>(command, 12);
  for (const end = list + 4 * load<u32>(command, 16); list < end; list += 4, from += PACKED_BYTES) {
    const at = load<u32>(list);
    if (isFloat<Real>()) {
      store<f64>(y0 + at, load<f64>(y0 + at) + load<f64>(from));
      store<f64>(y1 + at, load<f64>(y1 + at) + load<f64>(from, 8));
      store<f64>(y2 + at, load<f64>(y2 + at) + load<f64>(from, 16));
      store<f64>(y3 + at, load<f64>(y3 + at) + load<f64>(from, 24));
    } else {
      v128.store(y0 + at, f64x2.add(v128.load(y0 + at), v128.load(from)));
      v128.store(y1 + at, f64x2.add(v128.load(y1 + at), v128.load(from, 16)));
    }
  }
}

function multiplyPacked<Whole>(at: usize, packed: usize, to: usize, last: usize): void {
  const whole = isFloat<Whole>();
  do {
    const end = at + 4 + load<u32>(at);
    let from = packed + load<u32>(at, 4);
    let value = v128.load_splat<f64>(at, 8);
    let sum0 = f64x2.mul(value, v128.load(from));
    let sum1 = f64x2.mul(value, v128.load(from, 16));
    let sum2 = whole ? f64x2.mul(value, v128.load(from, 32)) : sum0;
    let sum3 = whole ? f64x2.mul(value, v128.load(from, 48)) : sum0;
    for (at += 16; at < end; at += 12) {
      from = packed + load<u32>(at);
      value = v128.load_splat<f64>(at, 4);
      sum0 = mulAdd(sum0, value, v128.load(from));
      sum1 = mulAdd(sum1, value, v128.load(from, 16));
      if (whole) {
        sum2 = mulAdd(sum2, value, v128.load(from, 32));
        sum3 = mulAdd(sum3, value, v128.load(from, 48));
      }
    }
    v128.store(to, sum0);
    v128.store(to, sum1, 16);
    if (whole) {
      v128.store(to, sum2, 32);
      v128.store(to, sum3, 48);
    }
    to += PACKED_BYTES;
  } while (to < last);
}

function pack<Real>(command: usize, lanes: usize, to: usize, x: usize): void {
  packHalf<Real>(
    command,
    lanes,
    to,
    x + load<u32>(lanes),
    x + load<u32>(lanes, 12),
    x + load<u32>(lanes, 24),
    x + load<u32>(lanes, 36),
  );
}

function unpack<Real>(command: usize, lanes: usize, from: usize, y: usize): void {
  unpackHalf<Real>(
    command,
    from,
    y + load<u32>(lanes, 4),
    y + load<u32>(lanes, 16),
    y + load<u32>(lanes, 28),
    y + load<u32>(lanes, 40),
  );
}

/** y += matrix·x for each command. */
export function multiply<Real>(first: usize, end: usize, x: usize, y: usize, scratch: usize): void {
  const half: usize = (isFloat<Real>() ? 4 : 2) * LANE;
  for (let command = first; command < end; command += 4 * COMMAND_WORDS) {
    const sums = scratch + PACKED_BYTES * load<u32>(command, 8);
    const last = sums + PACKED_BYTES * load<u32>(command, 16);
    let lanes: usize = load<u32>(command, 20);
    for (const lanesEnd = lanes + LANE * load<u32>(command, 24); lanes < lanesEnd; lanes += 2 * half) {
      pack<Real>(command, lanes, scratch, x);
      if (lanes + half < lanesEnd) {
        pack<Real>(command, lanes + half, scratch + 32, x);
        multiplyPacked<Yes>(load<u32>(command), scratch, sums, last);
        unpack<Real>(command, lanes, sums, y);
        unpack<Real>(command, lanes + half, sums + 32, y);
      } else {
        multiplyPacked<No>(load<u32>(command), scratch, sums, last);
        unpack<Real>(command, lanes, sums, y);
      }
    }
  }
}
