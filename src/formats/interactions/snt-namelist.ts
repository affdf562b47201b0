// The `!namelist key = value` lines, with which a .snt file sets KSHELL's input.

import type { Stated } from "../../models/shell/interaction.js";
import { InputError, within } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { type Namelist, readAssignments, valuesOf } from "../text/namelist.js";
import { parseInteger, parseReal } from "../text/numbers.js";
import { linesOf } from "../text/text.js";

const READ = ["EFF_CHARGE", "E1_CHARGE", "E3_CHARGE", "GL", "GS", "HW_TYPE", "BETA_CM"];
/** These steer only KSHELL's solver and what it prints. */
const SOLVER = [
  "N_EIGEN",
  "N_RESTART_VEC",
  "MAX_LANC_VEC",
  "MAXITER",
  "TOL",
  "N_BLOCK",
  "MODE_LV_HDD",
  "ORBS_RATIO",
  "IS_CALC_TBME",
];
const CONSEQUENCES = new Map([
  ["MASS", "A counts the core and the valence nucleons, so energies can differ from KSHELL's"],
]);

export function readSntNamelist(text: string, warn: Warn): Stated {
  const namelist: Namelist = new Map();
  for (const { number, text: line } of linesOf(text)) {
    const assignments = /^\s*!namelist\s([^!#]*)/i.exec(line)?.[1];
    if (assignments !== undefined) within(`line ${number}`, () => readAssignments(assignments, namelist, warn));
    else if (/^[\s!#]+namelist\s+\w[^=]*=/i.test(line)) warn({ code: "namelist-in-comment", line: number, text: line });
  }
  for (const key of namelist.keys()) {
    if (!READ.includes(key) && !SOLVER.includes(key))
      warn({ code: "namelist-key-unused", key, consequence: CONSEQUENCES.get(key) });
  }
  return within("!namelist", () => {
    const pair = (key: string) => {
      const values = valuesOf(namelist, key, 2);
      return values && within(key, () => [parseReal(values[0]), parseReal(values[1])] as const);
    };
    const hwType = valuesOf(namelist, "HW_TYPE", 1)?.map((value) => parseInteger(value, "HW_TYPE"))[0];
    if (hwType !== undefined && hwType !== 1 && hwType !== 2)
      throw new InputError(`expected 1 or 2 for HW_TYPE, got ${hwType}`);
    // KSHELL takes two zeros as its own default.
    const unlessZero = (key: string) => (pair(key)?.some(Boolean) ? pair(key) : undefined);
    const lawson = valuesOf(namelist, "BETA_CM", 1)?.map((value) => within("BETA_CM", () => parseReal(value)))[0];
    return {
      hwType,
      lawson,
      charges: pair("EFF_CHARGE"),
      e1Charges: unlessZero("E1_CHARGE"),
      e3Charges: unlessZero("E3_CHARGE"),
      gl: pair("GL"),
      gs: pair("GS"),
    };
  });
}
