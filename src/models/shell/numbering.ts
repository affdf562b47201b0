// Energies do not depend on the orbits' n, so a wrong count of it shows only in the radial integrals.

import type { Warn } from "../../warnings/warning.js";
import { type Interaction, majorShell, orbitName } from "./interaction.js";

/** The major shell of the nucleon with this number from 1, where oscillator shells fill in order. */
function findShell(nucleon: number): number {
  let shell = 0;
  while (((shell + 1) * (shell + 2) * (shell + 3)) / 3 < nucleon && shell < 100) shell++;
  return shell;
}

/**
 * Warns where n seems to count from 1, which lifts every orbit by two major shells. An orbit with a node is no
 * sign by itself: 1p3/2 follows a core of 28.
 */
export function checkNumbering({ orbits, core }: Pick<Interaction, "orbits" | "core">, warn: Warn): void {
  if (orbits.some(({ n }) => n === 0)) return;
  for (const [kind, count] of core.entries()) {
    const [lowest] = orbits
      .filter(({ proton }) => proton === (kind === 0))
      .sort((a, b) => majorShell(a) - majorShell(b));
    // Holes lie in the core's last shell, and particles in the one that its next nucleon would enter.
    const expected = findShell(count < 0 ? -count : count + 1);
    if (lowest && majorShell(lowest) >= expected + (count < 0 ? 1 : 2)) {
      warn({
        code: "nodes-counted-from-one",
        orbit: orbitName(lowest),
        shell: majorShell(lowest),
        count: Math.abs(count),
        protons: kind === 0,
        expected,
      });
      return;
    }
  }
}
