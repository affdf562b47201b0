// Trial states of a circuit's fit, as matrix product states of a small bond dimension.

import { superpose } from "../mps/amplitudes.js";
import { compileUnitaries, exponentiateTerms, runPasses } from "../mps/circuit.js";
import { compress, type Truncation } from "../mps/compress.js";
import { bestVersion, type GradedState } from "../mps/graded.js";
import { type Grades, ROUNDING_CUTOFF } from "../mps/grades.js";
import { type Mpo, spellTerms } from "../mps/operator.js";
import { localise, measureLocally } from "../mps/overlap.js";
import { type Mps, normalise } from "../mps/state.js";
import { cached, remembered } from "../support/memo.js";
import type { Fitting, Turn } from "./backend.js";

/** It only steers the search: the fidelity that is reported comes from the finished state. */
const ROUGH = { bond: 24, cutoff: 1e-7 };

export function fitMps(target: GradedState, grades: Grades): Fitting<GradedState, Mps> {
  const { bench, grade } = target;
  const start = (occupied: bigint) => superpose(bench, [[occupied, 1, 0]]);
  const run = (state: Mps, turns: readonly Turn[], truncation: Truncation) => {
    const unitaries = turns.map(({ terms, angle }) => exponentiateTerms(terms, angle).unitary);
    return runPasses(bench, compileUnitaries(bench.chain, unitaries), state, truncation).state;
  };
  const known = new Map<Turn["terms"], Mpo[]>();
  const place = (terms: Turn["terms"]) =>
    cached(known, terms, () =>
      localise(
        bench,
        spellTerms(bench.chain, terms).filter(({ shift }) => shift === 0),
      ),
    );
  return {
    target: normalise(compress(bench, bestVersion(target), ROUGH).state),
    start,
    turn: (trial, turns) => run(trial, turns, ROUGH),
    measure: (bra, sums, ket) => measureLocally(bench, bra, sums.map(place), ket),
    finish: (occupied, slices) => ({
      bench,
      grade,
      at: remembered((each: number) => ({
        state: run(start(occupied), slices.flat(), { ...grades.at(each), cutoff: ROUNDING_CUTOFF }),
        exact: false,
        excess: 0,
      })),
    }),
  };
}
