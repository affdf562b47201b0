import { annihilate, create, type FermionOperator, fermionOperator } from "../operators/fermion.js";
import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import type { Warn } from "../warnings/warning.js";
import { type ActiveSpace, chooseActiveSpace, projectOnActive } from "./active-space.js";
import type { ComplexMatrix } from "./matrix.js";

function listElements({ rows, columns, values }: ComplexMatrix) {
  if (rows !== columns) throw new InputError(`expected a square matrix, got ${rows} rows of ${columns}`);
  return Array.from({ length: rows * rows }, (_, k) => ({
    to: Math.floor(k / rows),
    from: k % rows,
    value: { re: values[2 * k], im: values[2 * k + 1] },
  })).filter(({ value }) => value.re !== 0 || value.im !== 0);
}

/** Σ M[p][q] c†p cq over the modes themselves. */
export function modeOperator(matrix: ComplexMatrix, modes: number): FermionOperator {
  const elements = listElements(matrix);
  if (matrix.rows !== modes)
    throw new InputError(`the matrix has ${matrix.rows} rows, expected one for each of the ${modes} modes`);
  return fermionOperator(
    elements.map(({ to, from, value }) => [[create(to), annihilate(from)], value] as const),
    modes,
  );
}

/** The space in which an operator on this many orbitals is numbered: that of all orbitals, or of the active ones. */
export function matchNumbering(size: number, space: ActiveSpace): ActiveSpace {
  const { orbitals, active } = space;
  if (size === orbitals) return space;
  if (size === active.length) return chooseActiveSpace(size);
  throw new InputError(
    `it is given for ${size} orbitals, expected ${orbitals}${active.length < orbitals ? `, or the ${active.length} active ones` : ""}`,
  );
}

/** Σ M[p][q] c†pσ cqσ within the active space, from the matrices for spin up and down. `warn` hears what is lost. */
export function orbitalOperator(bySpin: readonly ComplexMatrix[], space: ActiveSpace, warn: Warn): FermionOperator {
  const elements = bySpin.flatMap((matrix, spin) => listElements(matrix).map((element) => ({ ...element, spin })));
  const [{ rows }, down] = bySpin;
  if (down.rows !== rows) throw new InputError(`\`up\` has ${rows} rows, and \`down\` has ${down.rows}`);
  const numbering = matchNumbering(rows, space);
  if (numbering !== space && space.frozen.length > 0) warn({ code: "frozen-mean-missing" });

  const [frozen, active] = [new Set(numbering.frozen), new Set(numbering.active)];
  const possible = elements.filter(
    ({ to, from }) => to !== from && !frozen.has(to) && (frozen.has(from) || active.has(from)),
  );
  const lost = possible.filter(({ to, from }) => !(active.has(to) && active.has(from)));
  const squaredNorm = (some: typeof elements) => sum(some.map(({ value: { re, im } }) => re * re + im * im));
  const share = squaredNorm(lost) / squaredNorm(possible);
  if (share > 1e-12) warn({ code: "transitions-left-out", share });
  return projectOnActive(
    elements.map(({ to, from, spin, value }) => [[create(2 * to + spin), annihilate(2 * from + spin)], value] as const),
    numbering,
  );
}
