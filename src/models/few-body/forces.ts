// A force is a sum of radial functions, in MeV of r in fm, each times an operator on the pair's spins and isospins.

export interface ForcePart {
  readonly radial: (r: number) => number;
  /** A projector on the pair's spin, or S₁₂, or L·S. By default 1. */
  readonly spin?: 0 | 1 | "tensor" | "spin-orbit";
  /** A projector on the pair's isospin, or on two protons. By default 1. */
  readonly isospin?: 0 | 1 | "protons";
}

export type Force = readonly ForcePart[];

export const isCentral = ({ spin }: ForcePart): boolean => typeof spin !== "string";

/** e² in MeV fm. */
export const CHARGE_SQUARED = 1.4399645;

export const POINT_COULOMB: ForcePart = { radial: (r) => CHARGE_SQUARED / r, isospin: "protons" };

/** Volkov's first force (Nucl. Phys. 74, 33), without exchange, as few-body benchmarks take it. */
export const VOLKOV: Force = [
  { radial: (r) => 144.86 * Math.exp(-((r / 0.82) ** 2)) - 83.34 * Math.exp(-((r / 1.6) ** 2)) },
];

const minnesota = (depth: number, falloff: number) => (r: number) =>
  200 * Math.exp(-1.487 * r * r) - depth * Math.exp(-falloff * r * r);

/** Thompson, LeMere and Tang (Nucl. Phys. A 286, 53) with u = 1, so that it acts only in even waves. */
export const MINNESOTA: Force = [
  { radial: minnesota(178, 0.639), spin: 1, isospin: 0 },
  { radial: minnesota(91.85, 0.465), spin: 0, isospin: 1 },
];
