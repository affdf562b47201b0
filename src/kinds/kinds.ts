// One row for each kind of record: what the command, the sweeps and the workbench show and store of an observable.

import type { CommonPlan } from "../results/common.js";
import {
  functionalsManifestSchema,
  functionalsResultSchema,
  isOfFunctionals,
  requestChangesSchema,
} from "../results/functionals.js";
import { isOfScattering } from "../results/scattering.js";
import { checkStored } from "../results/stored.js";
import { isScatteringStudy } from "../study/scattering.js";
import type { Study } from "../study/schema/study.js";
import { commonKind } from "./common.js";
import type { Kind } from "./kind.js";
import { responseKind } from "./response.js";
import { scatteringKind } from "./scattering.js";

interface Row {
  readonly kind: Kind;
  answers?(study: Study): boolean;
  owns(record: unknown): boolean;
}

/** A kind is only ever handed the records that its row owns. */
const widen = <Plan extends CommonPlan, Result extends Plan>(kind: Kind<Plan, Result>) => kind as unknown as Kind;

const ROWS: readonly Row[] = [
  { kind: widen(scatteringKind), answers: isScatteringStudy, owns: isOfScattering },
  {
    kind: {
      ...commonKind,
      holds: "a program's functionals",
      checkResult: (document) => checkStored(document, "result", functionalsResultSchema),
      checkManifest: (document) => checkStored(document, "manifest", functionalsManifestSchema),
      changes: { block: "request", schema: requestChangesSchema, listed: true },
    },
    owns: isOfFunctionals,
  },
];

/** What no row claims is of a response function. */
const RESPONSE = widen(responseKind);

export const kindFor = (study: Study): Kind => ROWS.find(({ answers }) => answers?.(study))?.kind ?? RESPONSE;

export const kindBehind = (record: unknown): Kind => ROWS.find(({ owns }) => owns(record))?.kind ?? RESPONSE;

const listKeys = (part: "columns" | "tables") => [
  ...new Set([RESPONSE, ...ROWS.map(({ kind }) => kind)].flatMap((kind) => Object.keys(kind[part]))),
];

/** The columns of a sweep and the tables of a result, of all kinds. */
export const METRICS = listKeys("columns");
export const TABLE_NAMES = listKeys("tables");

/** The CSV files of a plan or a result by name, each with the way to write it. */
export function listTables(record: CommonPlan): [string, () => string][] {
  const kind = kindBehind(record);
  if (!("moments" in record)) return [["resources.csv", () => kind.writeResources(record)]];
  return Object.entries(kind.tables).flatMap(([name, find]) => {
    const write = find(record);
    return write ? [[name, write]] : [];
  });
}

export const writeTables = (record: CommonPlan): Record<string, string> =>
  Object.fromEntries(listTables(record).map(([name, write]) => [name, write()]));
