import { InputError } from "../../support/errors.js";
import { clebschGordan, sphericalHarmonic } from "./angular.js";
import { type Interaction, listModes, type Mode, uncoupled } from "./interaction.js";

export interface SurfaceDeltaOptions {
  /** The same orbits serve protons and neutrons. */
  readonly orbits: readonly {
    readonly n: number;
    readonly l: number;
    readonly twiceJ: number;
    readonly energy: number;
  }[];
  readonly core: readonly [number, number];
  /** A₀ and A₁ in MeV, for pairs of isospin 0 and 1. Positive attracts. */
  readonly strengths: readonly [number, number];
}

/** The pair |ab; J, M = J⟩ where both directions coincide, as amplitudes of Y_L and spin S, keyed "S L M_L". */
function atContact(a: readonly Mode[], b: readonly Mode[], j: number): Map<string, number> {
  const amplitudes = new Map<string, number>();
  for (const p of a)
    for (const q of b.filter(({ twiceM }) => twiceM + p.twiceM === 2 * j)) {
      // Radial functions that are positive at the origin have the sign (−1)ⁿ at the surface.
      const coupling = (-1) ** (p.n + q.n) * clebschGordan(p.twiceJ, p.twiceM, q.twiceJ, q.twiceM, 2 * j);
      for (const one of uncoupled(p))
        for (const two of uncoupled(q))
          for (const spin of [0, 1])
            for (let l = Math.abs(p.l - q.l); l <= p.l + q.l; l += 2) {
              const key = `${spin} ${l} ${one.m + two.m}`;
              const overlap =
                clebschGordan(1, one.spin, 1, two.spin, 2 * spin) * sphericalHarmonic(l, q.l, two.m, p.l, one.m);
              amplitudes.set(key, (amplitudes.get(key) ?? 0) + coupling * one.amplitude * two.amplitude * overlap);
            }
    }
  return amplitudes;
}

/** The schematic interaction V = −4π A_T δ(Ω₁ − Ω₂), with equal radial functions at the surface. */
export function surfaceDelta({ orbits: shell, core, strengths }: SurfaceDeltaOptions): Interaction {
  const odd = shell.find(({ l, twiceJ }) => Math.abs(twiceJ - 2 * l) !== 1);
  if (odd) throw new InputError(`an orbit has l = ${odd.l} and twiceJ = ${odd.twiceJ}, expected 2l − 1 or 2l + 1`);
  const orbits = [true, false].flatMap((proton) => shell.map(({ n, l, twiceJ }) => ({ n, l, twiceJ, proton })));
  const modes = listModes(orbits);
  const within = (orbit: number) => modes.filter((mode) => mode.orbit === orbit);
  const pairs = orbits.flatMap((first, a) =>
    orbits.slice(a).flatMap((second, offset) => {
      const [lowest, highest] = [Math.abs(first.twiceJ - second.twiceJ) / 2, (first.twiceJ + second.twiceJ) / 2];
      return Array.from({ length: highest - lowest + 1 }, (_, k) => lowest + k)
        .filter((j) => offset > 0 || j % 2 === 0)
        .map((j) => ({
          orbits: [a, a + offset],
          j,
          protons: Number(first.proton) + Number(second.proton),
          norm: first.proton === second.proton && offset > 0 ? Math.SQRT2 : 1,
          contact: atContact(within(a), within(a + offset), j),
        }));
    }),
  );
  const twoBody = pairs.flatMap((bra, k) =>
    pairs.slice(k).flatMap((ket) => {
      if (ket.j !== bra.j || ket.protons !== bra.protons) return [];
      // At contact, spin 0 goes with isospin 1; spin 1 needs isospin 0, and so a proton with a neutron.
      const isospinStrength = (key: string) => (key[0] === "0" ? strengths[1] : bra.protons === 1 ? strengths[0] : 0);
      const overlap = [...bra.contact].reduce(
        (sum, [key, value]) => sum + isospinStrength(key) * value * (ket.contact.get(key) ?? 0),
        0,
      );
      return overlap === 0
        ? []
        : [
            {
              orbits: [...bra.orbits, ...ket.orbits],
              j: bra.j,
              value: () => -4 * Math.PI * bra.norm * ket.norm * overlap,
            },
          ];
    }),
  );
  return {
    orbits,
    core,
    twoBody,
    oneBody: orbits.map((_, a) => ({ a, b: a, value: () => shell[a % shell.length].energy })),
  };
}
