// TRIQS's operators, whose modes have labels in place of numbers.

import { InputError } from "../../support/errors.js";
import { largest } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";

/** `c_dag('up',0)`, `c(1)` or `n("down_1", 0)` */
export const TRIQS_FACTOR = /\b(c_dag|c|n)\(((?:[\d\s,]|'[^'\n]{0,40}'|"[^"\n]{0,40}"){1,80})\)/y;

export const isTriqs = (text: string): boolean => /\bc_dag\(|\b[cn]\(\s*["']/.test(text);

export const normaliseLabel = (written: string): string => written.replaceAll('"', "'").replace(/('[^']*')|\s/g, "$1");

/** Whatever other labels the text has: an integer is the mode, and a spin with an orbital is mode 2·orbital + spin. */
const RULES = [
  /^(?<mode>\d+)$/,
  /^'(?<spin>up|down|dn|do)',(?<orbital>\d+)$/i,
  /^'(?<spin>up|down|dn|do)[-_](?<orbital>\d+)',0$/i,
];

/** The mode of each label. `partial` says that the text may lack some of the Hamiltonian's labels. */
export function numberTriqsModes(text: string, partial: boolean, warn: Warn): Map<string, number> {
  // TRIQS 2 printed 0.5 + 0j as (0.50j).
  const joined = /\(-?[\d.]{1,40}j\)(?=\*c)/.exec(text);
  if (joined)
    throw new InputError(
      `${joined[0]} may be two parts that an old TRIQS printed with no sign between them; write it as (a+bj)`,
    );
  const factors = text.matchAll(new RegExp(TRIQS_FACTOR.source, "g"));
  const labels = [...new Set(Array.from(factors, (factor) => normaliseLabel(factor[2])))];
  const digits = (text.match(/\d+\.\d+/g) ?? []).map((number) => number.replace(".", "").replace(/^0+/, "").length);
  if (largest(digits) === 6) warn({ code: "triqs-rounds" });
  const rule = RULES.find((each) => labels.every((label) => each.test(label)));
  const modes = labels.map((label) => {
    const { mode, spin = "", orbital } = rule?.exec(label)?.groups ?? {};
    return mode ? Number(mode) : 2 * Number(orbital) + (/^up$/i.test(spin) ? 0 : 1);
  });
  if (rule && new Set(modes).size === modes.length) return new Map(labels.map((label, k) => [label, modes[k]]));
  if (partial)
    throw new InputError(
      "these TRIQS labels are numbered only within the Hamiltonian; give the modes by number, as in c_dag(3)",
    );
  labels.sort(new Intl.Collator("en", { numeric: true }).compare);
  warn({ code: "labels-numbered", labels });
  return new Map(labels.map((label, k) => [label, k]));
}
