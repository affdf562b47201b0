import { COMMAND_WORDS } from "../runtime/protocol";

function gathered(x: usize, table: usize, place: u32, element: u32): v128 {
  return f64x2.mul(v128.load(x + (place << 4)), v128.load_splat<f64>(table + (element << 3)));
}

/**
 * y += matrix·x for a matrix on the whole vector. A command is a list, its end, a table of doubles, and the first of four
 * successive targets. The list has a 16-bit source and a 16-bit place in the table for each target in turn.
 */
export function gather(first: usize, last: usize, x: usize, y: usize): void {
  for (let command = first; command < last; command += 4 * COMMAND_WORDS) {
    const end: usize = load<u32>(command, 4);
    const table: usize = load<u32>(command, 8);
    const target = y + load<u32>(command, 12);
    let sum0 = v128.load(target);
    let sum1 = v128.load(target, 16);
    let sum2 = v128.load(target, 32);
    let sum3 = v128.load(target, 48);
    for (let at: usize = load<u32>(command); at < end; at += 16) {
      sum0 = f64x2.add(sum0, gathered(x, table, load<u16>(at), load<u16>(at, 2)));
      sum1 = f64x2.add(sum1, gathered(x, table, load<u16>(at, 4), load<u16>(at, 6)));
      sum2 = f64x2.add(sum2, gathered(x, table, load<u16>(at, 8), load<u16>(at, 10)));
      sum3 = f64x2.add(sum3, gathered(x, table, load<u16>(at, 12), load<u16>(at, 14)));
    }
    // Vectors are allocated in whole cache lines, so the last four targets exist.
    v128.store(target, sum0);
    v128.store(target, sum1, 16);
    v128.store(target, sum2, 32);
    v128.store(target, sum3, 48);
  }
}
