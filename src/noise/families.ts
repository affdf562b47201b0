// The circuits that an experiment runs: the Hadamard tests, and those that mitigation adds.
import { type Control, STRATEGIES } from "../circuits/controls/index.js";
import { countGates } from "../circuits/costs.js";
import { type Gates, type HadamardTests, inverse, inverseGate, joined, listed } from "../circuits/gates.js";
import { hasLightCone, trimToLightCone } from "../circuits/light-cone.js";
import { PARTS } from "../numerics/moments.js";

export const CANCELLATION = "probabilistic-error-cancellation";

export const MITIGATIONS = [
  "readout",
  "zero-noise-extrapolation",
  "renormalization",
  "twirling",
  "echo-verification",
  "post-selection",
  CANCELLATION,
] as const;
export type Mitigation = (typeof MITIGATIONS)[number];

/** Why a mitigation does not work under a control, as a sentence for the user. */
export function mitigationObstacle(mitigation: Mitigation, control: Control): string | undefined {
  if (mitigation === "post-selection" && control !== "two-point")
    return "post-selection needs every qubit to be read, and so evolution.control: two-point";
  if (mitigation !== "echo-verification") return undefined;
  if (control === "two-point")
    return "echo-verification needs the system back in its first state, and two-point circuits read it";
  return STRATEGIES[control].reversesTime
    ? `echo-verification needs the ancilla's 0 branch to stay put, and under control ${control} it runs backwards; use one of the two`
    : undefined;
}

/**
 * `re` and `im` are the Hadamard tests. `mirror` goes forward and back, and would give 1 without noise.
 * Echo verification needs it as renormalization does, to tell what fraction of the runs should pass.
 */
export const ROLES = ["re", "im", "mirror"] as const;
export type Role = (typeof ROLES)[number];

/** The circuits of all moments with one role and one noise level. */
export interface Family {
  readonly role: Role;
  /** Each gate G is run as G(G†G)^k, this many gates in all. */
  readonly fold: number;
  readonly tests: HadamardTests;
  /** Runs after the cycles, as often as they did. */
  readonly unwinding?: Gates;
}

/** The factors of zero-noise extrapolation, unless a study gives its own. */
export const FOLDS = [1, 3, 5];

/** Lazy, because a plan may count circuits that are far too large to list. */
const lazily = (make: () => Gates): Gates => ({ forEach: (visit) => make().forEach(visit) });

const folded = (gates: Gates, fold: number): Gates =>
  fold === 1
    ? gates
    : {
        forEach: (visit) =>
          gates.forEach((gate) => {
            for (let k = 0; k < fold; k++) visit(k % 2 ? inverseGate(gate) : gate);
          }),
      };

export function familiesOf(
  plain: HadamardTests,
  mitigation: readonly Mitigation[],
  folds: readonly number[] = FOLDS,
): Family[] {
  const verified = mitigation.includes("echo-verification");
  const undo = verified ? lazily(() => inverse(plain.preparation)) : [];
  const main = { ...plain, closing: joined(plain.closing, undo) };
  // At infinite temperature the imaginary part vanishes.
  const parts = plain.sites?.random ? PARTS.slice(0, 1) : PARTS;
  const families: Omit<Family, "fold">[] = parts.map((role) => ({ role, tests: main }));
  if (verified || mitigation.includes("renormalization")) {
    const [opening, cycle, closing] = [plain.opening, plain.cycle, plain.closing].map(
      (gates) => countGates(gates).twoQubit,
    );
    // As many two-qubit gates as the test itself has, as nearly as whole cycles allow.
    const cycles = (n: number) => Math.max(0, Math.round((plain.cycles(n) + (closing - opening) / (cycle || 1)) / 2));
    const tests = {
      ...plain,
      cycles,
      closing: joined(
        lazily(() => inverse(plain.opening)),
        undo,
      ),
      readout: () => [],
    };
    families.push({ role: "mirror", tests, unwinding: lazily(() => inverse(plain.cycle)) });
  }

  return (mitigation.includes("zero-noise-extrapolation") ? folds : [1]).flatMap((fold) =>
    families.map(({ role, tests, unwinding }) => ({
      role,
      fold,
      unwinding: unwinding && folded(unwinding, fold),
      tests: {
        ...tests,
        preparation: folded(tests.preparation, fold),
        opening: folded(tests.opening, fold),
        cycle: folded(tests.cycle, fold),
        closing: folded(tests.closing, fold),
        readout: (moment, part) => listed(folded(tests.readout(moment, part), fold)),
      },
    })),
  );
}

/** The family's circuit for one moment, in the form that `circuitOf` and `costsOf` take. */
export function testsAt({ tests, unwinding }: Family, moment: number): HadamardTests {
  if (!unwinding) return hasLightCone(tests) ? trimToLightCone(tests)(moment) : tests;
  const back: Gates = {
    forEach(visit) {
      const gates = listed(unwinding);
      for (let k = 0; k < tests.cycles(moment); k++) gates.forEach(visit);
    },
  };
  return { ...tests, closing: joined(back, tests.closing) };
}

/** Tests with the family's gate counts. A mirror's depth comes out as if each cycle were undone at once. */
export const countable = ({ tests, unwinding }: Family): HadamardTests =>
  unwinding ? { ...tests, cycle: joined(tests.cycle, unwinding) } : tests;

export const partOf = ({ role }: { readonly role: Role }) => (role === "im" ? "im" : "re");
