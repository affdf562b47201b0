// The whole matrix of a small sector, target by target, so that a product with H stores each amplitude once.

import type { TermGroup } from "../../circuits/formula.js";
import type { Space } from "../basis/space.js";
import { SPARSE_LANES } from "../runtime/protocol.js";
import { pairsByElement, sidesOf } from "./flat.js";
import { addCommand, ENTRY, newJob, type Program, type ProgramBuilder } from "./program.js";

const MOST_ELEMENTS = 2 ** 16;

/** For real groups off the diagonal, on at most 65536 amplitudes. `assembly/sparse.ts` has the format. */
export function compileFlatProduct(groups: readonly TermGroup[], space: Space, builder: ProgramBuilder): Program {
  const sides = sidesOf(space);
  const jobs = Array.from({ length: Math.ceil(space.length / SPARSE_LANES) }, newJob);
  const entries = Array.from({ length: SPARSE_LANES * jobs.length }, (): number[] => []);
  // Short lists are filled up with the element 0.
  const elements = [0];
  const flush = () => {
    const table = builder.store(new Uint32Array(Float64Array.from(elements).buffer));
    jobs.forEach((job, k) => {
      const lanes = entries.slice(SPARSE_LANES * k, SPARSE_LANES * (k + 1));
      const words = new Uint32Array(SPARSE_LANES * Math.max(...lanes.map(({ length }) => length)));
      lanes.forEach((list, lane) => {
        for (let j = 0; j < list.length; j++) words[SPARSE_LANES * j + lane] = list[j];
        list.length = 0;
      });
      const start = builder.store(words);
      if (words.length > 0)
        addCommand(job, words.length / 2, start, start + words.byteLength, table, ENTRY * SPARSE_LANES * k);
    });
    elements.length = 1;
  };
  for (const group of groups)
    for (const [element, pairs] of pairsByElement(group, space, sides)) {
      if (elements.length === MOST_ELEMENTS) flush();
      const index = (elements.push(element) - 1) << 16;
      for (const pair of pairs) {
        entries[pair & 0xffff].push(index | (pair >>> 16));
        entries[pair >>> 16].push(index | (pair & 0xffff));
      }
    }
  flush();
  builder.addStage(jobs);
  return builder.finish();
}
