// One row for each kind of study.

import { isOfFunctionals } from "../results/functionals.js";
import { isOfScattering } from "../results/scattering.js";
import { isScatteringStudy } from "../study/scattering.js";
import type { Study } from "../study/schema/study.js";
import { linearFunctionals } from "./functionals/observable.js";
import type { Observable } from "./observable.js";
import { responseFunction } from "./response/observable.js";
import { scatteringMatrix } from "./scattering/observable.js";

interface Row {
  readonly observable: Observable;
  /** Absent where only a program can ask for it. */
  answers?(study: Study): boolean;
  /** Whether a plan, a manifest, a measurement or a result is one of its own. */
  owns(record: object): boolean;
}

const OBSERVABLES: readonly Row[] = [
  { observable: scatteringMatrix, answers: isScatteringStudy, owns: isOfScattering },
  { observable: linearFunctionals(), owns: isOfFunctionals },
];

/** A study that asks for nothing else is of a response function. */
export const observableFor = (study: Study): Observable =>
  OBSERVABLES.find(({ answers }) => answers?.(study))?.observable ?? responseFunction();

export const observableBehind = (record: object): Observable =>
  OBSERVABLES.find(({ owns }) => owns(record))?.observable ?? responseFunction();
