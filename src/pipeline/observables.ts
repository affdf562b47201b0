// One row for each kind of study.

import { isOfScattering } from "../results/scattering.js";
import { isScatteringStudy } from "../study/scattering.js";
import type { Study } from "../study/schema/study.js";
import type { Observable } from "./observable.js";
import { responseFunction } from "./response/observable.js";
import { scatteringMatrix } from "./scattering/observable.js";

interface Row {
  readonly observable: Observable;
  answers(study: Study): boolean;
  /** Whether a plan, a manifest, a measurement or a result is one of its own. */
  owns(record: object): boolean;
}

const OBSERVABLES: readonly Row[] = [
  { observable: scatteringMatrix, answers: isScatteringStudy, owns: isOfScattering },
];

/** A study that asks for nothing else is of a response function. */
export const observableFor = (study: Study): Observable =>
  OBSERVABLES.find(({ answers }) => answers(study))?.observable ?? responseFunction();

export const observableBehind = (record: object): Observable =>
  OBSERVABLES.find(({ owns }) => owns(record))?.observable ?? responseFunction();
