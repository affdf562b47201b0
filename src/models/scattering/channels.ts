export interface Channel {
  readonly l: number;
  readonly threshold: number;
  /** Of a partial wave with spin. */
  readonly j?: number;
}

/** A uniform sphere, with strength/r outside it. A radius of 0 is a point. */
export interface Coulomb {
  readonly strength: number;
  readonly radius: number;
}

/** What a collision looks like from far away. */
export interface Asymptotics {
  /** h = ħ²/2μ, so that E = threshold + h k². */
  readonly kinetic: number;
  readonly channels: readonly Channel[];
  /** The same in every channel. S is then measured against Coulomb waves. */
  readonly coulomb?: Coulomb;
}

/** The indices of the channels whose threshold is below the energy. */
export const openAt = ({ channels }: Asymptotics, energy: number): number[] =>
  [...channels.keys()].filter((a) => channels[a].threshold < energy);

/** k in an open channel, and the rate of decay κ in a closed one. */
export const wavenumberOf = ({ kinetic, channels }: Asymptotics, channel: number, energy: number): number =>
  Math.sqrt(Math.abs(energy - channels[channel].threshold) / kinetic);

export const lowestThreshold = ({ channels }: Asymptotics): number =>
  Math.min(...channels.map(({ threshold }) => threshold));
