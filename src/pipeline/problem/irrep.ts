import type { Warn } from "../../warnings/warning.js";
import type { HeldProblem } from "./held.js";

/** Warns where states, which `name` stands for, have another spatial symmetry than their FCIDUMP states. */
export function checkIrrep(
  { problem: { irrep }, backend }: HeldProblem,
  states: readonly unknown[],
  name: string,
  warn: Warn,
): void {
  if (!irrep) return;
  const { modes, wanted, first } = irrep;
  const parities = [1, 2, 4].map((bit) => ({
    modulus: 2 as const,
    weights: modes.map((each) => (each & bit ? 1 : 0)),
  }));
  const irreps = states.map((state) =>
    parities.reduce((sum, parity, k) => sum + 2 ** k * (backend.sharpValue(state, parity) ?? Number.NaN), 0),
  );
  if (irreps.every((each) => each === wanted)) return;
  const labels = [...new Set(irreps)].sort().map((each) => each + first);
  const found = irreps.some(Number.isNaN)
    ? "no single symmetry by ORBSYM"
    : `the symmetry ${labels.join(" and ")} in ORBSYM's numbering${first === 0 ? ", where 0 is that of ISYM = 1" : ""}`;
  warn({ code: "other-irrep", wanted, name, found });
}
