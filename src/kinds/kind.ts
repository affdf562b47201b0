// How the records of one observable are shown and stored. The command, the sweeps and the workbench ask only this.

import type { z } from "zod";
import type { ExportedCircuits } from "../pipeline/observable.js";
import type { Charts } from "../report/charts.js";
import type { CommonPlan } from "../results/common.js";
import type { Tables } from "../results/table-set.js";
import type { Study } from "../study/schema/study.js";

type Columns<Shown> = Readonly<Record<string, (record: Shown) => number | boolean | null | undefined>>;

export interface Curve {
  readonly energy: readonly number[];
  readonly value: readonly number[];
  readonly band?: number;
  readonly energyUnit?: string;
  readonly channels?: { name: string; q?: readonly number[]; value: readonly number[]; band: number }[];
}

export interface Kind<Plan extends CommonPlan = CommonPlan, Result extends Plan = Plan> {
  /** What a result holds, as a sentence would name it. */
  readonly holds: string;
  /** The lines that the command prints. */
  summariseInspection(inspection: Pick<Plan, "study">): string[];
  summarise(record: Plan | Result): string[];
  report(record: Plan | Result, charts: Charts): string;
  /** The workbench's few figures, and what its verdict leaves out, to end that sentence. */
  headline(record: Plan & Partial<Result>): { figures: Record<string, number | undefined>; caveat: string };

  readonly tables: Tables<Result>;
  /** Those that a run of this study may write, to check before it begins. */
  expectTables(study: Study): string[];
  /** A plan's resources.csv. */
  writeResources(plan: Plan): string;

  /** What a point of a sweep keeps. */
  readonly columns: Columns<Plan & Partial<Result>>;
  curve?(record: Plan & Partial<Result>): Curve | undefined;

  checkResult(document: unknown): Result;
  checkManifest(document: unknown): Plan & ExportedCircuits;
  /** Throws the faults of a table of moments that can be seen without a plan. */
  checkTable?(text: string): void;
  /** What `reconstruct` may change: keys under `block`, which are `listed` where they are not all of a study's. */
  readonly changes: { readonly block: string; readonly schema: z.ZodObject; readonly listed: boolean };

  /** A plan emulates its steps, so many pinned steps make it slow. */
  readonly emulatesToPlan: boolean;
  /** An export of too many gates is refused, where otherwise its plan warns. */
  readonly limitsExport: boolean;
}
