// A central potential, with or without a spin-orbit force: each partial wave is a collision of its own.
import type { Asymptotics, Channel } from "./channels.js";
import type { Collision } from "./collision.js";

/** By rising l, and within it by rising j. */
export const listPartialWaves = (largestL: number, spin: number): Channel[] =>
  Array.from({ length: largestL + 1 }, (_, l) =>
    spin === 0 ? [{ l, threshold: 0 }] : [l - spin, l + spin].filter((j) => j > 0).map((j) => ({ l, threshold: 0, j })),
  ).flat();

/** l·s */
export const spinOrbitFactor = ({ l, j = l }: Channel): number => (j === l ? 0 : j > l ? l / 2 : -(l + 1) / 2);

/** The partial waves as the channels of one collision, which do not couple. */
export interface PartialWaves extends Asymptotics, Pick<Collision, "boundLevels"> {
  readonly waves: readonly Collision[];
}

export function joinPartialWaves(waves: readonly Collision[]): PartialWaves {
  const [{ kinetic, coulomb }] = waves;
  return {
    kinetic,
    coulomb,
    channels: waves.flatMap(({ channels }) => channels),
    waves,
    boundLevels() {
      const found = waves.map((wave) => wave.boundLevels());
      const levels = found
        .flatMap(({ levels }, channel) => levels.map((energy) => ({ energy, channel })))
        .sort((one, other) => one.energy - other.energy);
      return {
        levels: levels.map(({ energy }) => energy),
        channels: levels.map(({ channel }) => channel),
        doubts: [
          ...new Map(found.flatMap(({ doubts }) => doubts).map((each) => [JSON.stringify(each), each])).values(),
        ],
        marginal: found.find(({ marginal }) => marginal)?.marginal,
      };
    },
  };
}

/** What is evolved apart: the whole collision, or each partial wave with its place among the channels. */
export const splitCollision = (whole: Collision | PartialWaves): { collision: Collision; channel?: number }[] =>
  "waves" in whole ? whole.waves.map((collision, channel) => ({ collision, channel })) : [{ collision: whole }];

/** The channels that a probe was evolved in. */
export const restrictTo = (system: Asymptotics, { channel }: { readonly channel?: number }): Asymptotics =>
  channel === undefined ? system : { ...system, channels: [system.channels[channel]] };
