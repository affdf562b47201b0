import { add, adjoint, multiply, scale } from "../../operators/algebra.js";
import { type FermionOperator, fermionOperator } from "../../operators/fermion.js";
import { InputError } from "../../support/errors.js";
import { listModes, majorShell, type Orbit, orbitName, type ProtonNeutron } from "./interaction.js";
import { multipole, oneBodyOperator } from "./one-body.js";

/** The orbits outside the valence space that one quantum can reach. The core fills them by shell, the highest j first. */
function outerOrbits(valence: readonly Orbit[], core: ProtonNeutron): { full: Orbit[]; empty: Orbit[] } {
  const names = new Set(valence.map(orbitName));
  const top = Math.max(...valence.map(majorShell));
  const [full, empty]: Orbit[][] = [[], []];
  for (const proton of [true, false]) {
    let left = core[proton ? 0 : 1];
    for (let shell = 0; shell <= top + 1; shell++)
      for (let twiceJ = 2 * shell + 1; twiceJ > 0; twiceJ -= 2) {
        const l = shell - 2 * Math.floor((2 * shell + 1 - twiceJ) / 4);
        const orbit = { n: (shell - l) / 2, l, twiceJ, proton };
        if (names.has(orbitName(orbit))) continue;
        if (left > 0 && left <= twiceJ)
          throw new InputError(
            `\`lawson\` needs a core of closed orbits, and this one ends within ${orbitName(orbit)}; check the core`,
          );
        if (left > 0) full.push(orbit);
        else if (shell < top) empty.push(orbit);
        left -= twiceJ + 1;
      }
  }
  return { full, empty };
}

/**
 * Lawson's term β·A·(H_cm/ħω − 3/2) = β Σ_μ B†_μ B_μ within the valence space, where B = Σᵢ aᵢ takes one
 * oscillator quantum from a nucleon.
 */
export function lawsonTerm(valence: readonly Orbit[], core: ProtonNeutron, beta: number): FermionOperator {
  const { full, empty } = outerOrbits(valence, core);
  const modes = listModes([...valence, ...full, ...empty]);
  const [inside, filled] = [listModes(valence).length, listModes([...valence, ...full]).length];
  const dipole = multipole(1);
  const [first, ...others] = [-1, 0, 1].flatMap((mu) => {
    // r/b = (a + a†)/√2, and r_μ = √(4π/3) r Y₁μ.
    const { terms } = oneBodyOperator(modes, (to, from) =>
      majorShell(to) < majorShell(from) && to.m - from.m === mu ? Math.sqrt((8 * Math.PI) / 3) * dipole(to, from) : 0,
    );
    const within = terms.filter(({ ladders }) => ladders.every(({ mode }) => mode < inside));
    const lowering: FermionOperator = { kind: "fermion", modes: inside, terms: within };
    // A nucleon that drops into an empty orbit, or out of the core, is brought back by the same element.
    const returns = terms.flatMap(({ ladders: [to, from], coefficient }): [string, number][] => {
      const weight = coefficient.abs() ** 2;
      if (from.mode < inside && to.mode >= filled) return [[`${from.mode}^ ${from.mode}`, weight]];
      const fromCore = to.mode < inside && from.mode >= inside && from.mode < filled;
      return fromCore ? [[`${to.mode} ${to.mode}^`, weight]] : [];
    });
    return [multiply(adjoint(lowering), lowering), fermionOperator(returns, inside)];
  });
  return scale(add(first, ...others), beta);
}
