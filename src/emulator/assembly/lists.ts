// The inner loops over lists of (u, v, table offset).
//
// On hosts that guard against speculative store bypass, a load waits for the address of every store before it. So the
// short loops read the next entry before they store, up to one entry past the list, and all take their bases as
// arguments, which keeps those in registers.
import { couplingAt, loadSign, mixPair } from "./pair";

export const ENTRY_BYTES: usize = 12;

export function entryStep<Reversed>(): usize {
  return isFloat<Reversed>() ? <usize>-12 : ENTRY_BYTES;
}

/** One pair of lines, or `Twice` also the pair that lies `toU` and `toV` bytes on. */
export function mixLines<Imaginary, Accumulates, Reversed, Twice>(
  list: usize,
  end: usize,
  table: usize,
  lineU: usize,
  lineV: usize,
  toU: usize,
  toV: usize,
  output: usize,
): void {
  const sign = loadSign();
  let u = lineU + load<u32>(list);
  let v = lineV + load<u32>(list, 4);
  do {
    const entry = table + load<u32>(list, 8);
    const s = couplingAt<Imaginary, Accumulates>(entry, sign);
    const c = v128.load_splat<f64>(entry);
    if (isFloat<Twice>()) {
      mixPair<Imaginary, Accumulates>(u, v, c, s, output);
      u += toU;
      v += toV;
    }
    list += entryStep<Reversed>();
    const nextU = load<u32>(list);
    const nextV = load<u32>(list, 4);
    mixPair<Imaginary, Accumulates>(u, v, c, s, output);
    u = lineU + nextU;
    v = lineV + nextV;
  } while (list !== end);
}

export function mixFourLines<Imaginary, Accumulates, Reversed>(
  list: usize,
  end: usize,
  table: usize,
  start: usize,
  stride: usize,
  output: usize,
): void {
  const sign = loadSign();
  do {
    const entry = table + load<u32>(list, 8);
    const s = couplingAt<Imaginary, Accumulates>(entry, sign);
    const c = v128.load_splat<f64>(entry);
    let u = start + load<u32>(list);
    let v = start + load<u32>(list, 4);
    mixPair<Imaginary, Accumulates>(u, v, c, s, output);
    u += stride;
    v += stride;
    mixPair<Imaginary, Accumulates>(u, v, c, s, output);
    u += stride;
    v += stride;
    mixPair<Imaginary, Accumulates>(u, v, c, s, output);
    mixPair<Imaginary, Accumulates>(u + stride, v + stride, c, s, output);
    list += entryStep<Reversed>();
  } while (list !== end);
}

/** Each entry couples two whole rows of `bytes` bytes. */
export function mixRows<Imaginary, Accumulates, Reversed>(
  list: usize,
  end: usize,
  table: usize,
  state: usize,
  bytes: usize,
  output: usize,
): void {
  const sign = loadSign();
  do {
    const entry = table + load<u32>(list, 8);
    const s = couplingAt<Imaginary, Accumulates>(entry, sign);
    const c = v128.load_splat<f64>(entry);
    let u = state + load<u32>(list);
    let v = state + load<u32>(list, 4);
    const last = u + bytes - 16;
    for (; u < last; u += 32, v += 32) {
      mixPair<Imaginary, Accumulates>(u, v, c, s, output);
      mixPair<Imaginary, Accumulates>(u + 16, v + 16, c, s, output);
    }
    if (u === last) mixPair<Imaginary, Accumulates>(u, v, c, s, output);
    list += entryStep<Reversed>();
  } while (list !== end);
}

function placeAt(state: usize, place: u32): usize {
  return state + (place << 4);
}

/** The list has two 16-bit places for each pair, and no pairs overlap. */
export function mixEqualPairs<Imaginary, Accumulates>(
  list: usize,
  end: usize,
  entry: usize,
  state: usize,
  output: usize,
): void {
  const s = couplingAt<Imaginary, Accumulates>(entry, loadSign());
  const c = v128.load_splat<f64>(entry);
  for (const last = end - 12; list < last; list += 16) {
    const u0 = placeAt(state, load<u16>(list));
    const v0 = placeAt(state, load<u16>(list, 2));
    const u1 = placeAt(state, load<u16>(list, 4));
    const v1 = placeAt(state, load<u16>(list, 6));
    mixPair<Imaginary, Accumulates>(u0, v0, c, s, output);
    const u2 = placeAt(state, load<u16>(list, 8));
    const v2 = placeAt(state, load<u16>(list, 10));
    mixPair<Imaginary, Accumulates>(u1, v1, c, s, output);
    const u3 = placeAt(state, load<u16>(list, 12));
    const v3 = placeAt(state, load<u16>(list, 14));
    mixPair<Imaginary, Accumulates>(u2, v2, c, s, output);
    mixPair<Imaginary, Accumulates>(u3, v3, c, s, output);
  }
  for (; list < end; list += 4)
    mixPair<Imaginary, Accumulates>(placeAt(state, load<u16>(list)), placeAt(state, load<u16>(list, 2)), c, s, output);
}
