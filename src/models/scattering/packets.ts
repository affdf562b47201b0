// Wave packets outside the potential. There the Green's function differs from the free one by (S − 1)Ĥ⁺Ĥ⁺, so
//   S_ba = δ_ba − (2πAₐA_b)⁻¹ ∫₀^∞ exp(iEt) [C_ba − C⁰_ba](t) dt,   C_ba = g_bᵀ exp(−iHt) gₐ,
// for any packets g, real or complex, with Aₐ = (2πvₐ)^(−1/2) ∫ Ĥ⁺(kₐr) gₐ(r) dr.
// With charges, Ĥ⁺ is the Coulomb wave, C⁰ keeps the charged sphere, and the sphere's own S stands for δ_ba.
import { Complex } from "complex.js";
import { coulombHankel } from "../../numerics/coulomb.js";
import { gaussPanels } from "../../numerics/quadrature.js";
import { InputError } from "../../support/errors.js";
import { evenlySpaced, formatNumber, largest, sum } from "../../support/numbers.js";
import { type Asymptotics, lowestThreshold, openAt, wavenumberOf } from "./channels.js";
import { flightPath, sommerfeldParameter } from "./charges.js";
import type { Collision, Sampling, Wave } from "./collision.js";

/** (2πσ²)^(−1/4) exp(−(r − R)²/4σ²) times a wave, in one channel. */
interface Profile {
  readonly channel: number;
  /** σ */
  readonly width: number;
  readonly wavenumber: number;
}

/** One packet in each open channel, which between them serve a range of energies. */
export interface Packet extends Sampling {
  readonly kind: "packet";
  readonly energies: readonly [number, number];
  /** L, where the wall is. */
  readonly length: number;
  /** R */
  readonly centre: number;
  readonly profiles: readonly Profile[];
  /** A standing wave is real, and so one source. An incoming one takes three, but a shorter box. */
  readonly incoming: boolean;
  /** z: every Gaussian tail, in space, time or energy, is given up at about exp(−z²). */
  readonly sharpness: number;
}

/** The largest ratio of wavenumbers that one packet serves. */
const SPAN = 2.6;

/** The fewest ranges that hold the energies, each with one set of open channels. */
export function energyRangesOf(system: Asymptotics, energies: readonly number[]): [number, number][] {
  const rising = energies.toSorted((a, b) => a - b);
  const rangesFor = (span: number) => {
    const ranges: [number, number][] = [];
    for (const energy of rising) {
      const last = ranges.at(-1);
      const reaches = (from: number) =>
        openAt(system, energy).every(
          (a) =>
            system.channels[a].threshold < from &&
            wavenumberOf(system, a, energy) <= span * wavenumberOf(system, a, from),
        );
      if (last && reaches(last[0])) last[1] = energy;
      else ranges.push([energy, energy]);
    }
    return ranges;
  };
  // Narrow ranges take fewer moments, so the energies are shared out as evenly as that many packets allow.
  const fewest = rangesFor(SPAN).length;
  return evenlySpaced(1, SPAN, 17)
    .map(rangesFor)
    .reduce((best, ranges) => (best.length === fewest ? best : ranges));
}

const speedOf = (system: Asymptotics, channel: number, energy: number) =>
  2 * system.kinetic * wavenumberOf(system, channel, energy);

/** The window's width is the time between the scattered wave and the wall's echo, over this many z. */
const WIDTHS = 2.5;

/** It falls between the scattered wave's return and the wall's first echo, nearer the first, since the packet's
 * faster parts echo early. `shift` moves it, and narrows it.
 */
export function windowOf(
  system: Asymptotics,
  { length, centre, incoming, sharpness }: Omit<Packet, keyof Sampling>,
  energy: number,
  [a, b]: readonly [number, number],
  shift: -1 | 0 | 1 = 0,
) {
  const path = (c: number, r: number) => flightPath(system, c, energy, r);
  // The outgoing half of a standing wave has a head start to the wall.
  const echo = Math.min(
    ...openAt(system, energy).map(
      (c) => (2 * (path(c, length) - (incoming ? 0 : path(c, centre)))) / speedOf(system, c, energy),
    ),
  );
  const middle =
    path(a, centre) / speedOf(system, a, energy) + path(b, centre) / speedOf(system, b, energy) + 0.44 * echo;
  const width = echo / (WIDTHS * sharpness);
  return { fall: middle + 0.03 * shift * echo, width: shift ? 0.93 * width : width, stop: middle + sharpness * width };
}

/** At the packet, the Coulomb energy is at most this share of the kinetic energy far away. */
const COULOMB_SHARE = 0.3;

export interface PacketWishes {
  /** What each neglected tail may add to S, roughly. */
  readonly tolerance: number;
  readonly incoming: boolean;
  /** From 1: a longer box, a farther packet and a shorter time step. */
  readonly stretch: number;
  /** Pins L, before the stretch. */
  readonly length?: number;
}

export function packetFor(collision: Collision, energies: readonly [number, number], wishes: PacketWishes): Packet {
  const { kinetic, channels } = collision;
  const { tolerance, incoming, stretch } = wishes;
  const z = Math.sqrt(Math.log(1 / tolerance));
  const open = openAt(collision, energies[0]);
  const profiles = open.map((channel): Profile => {
    const [low, high] = energies.map((energy) => wavenumberOf(collision, channel, energy));
    const wavenumber = (low + high) / 2;
    return { channel, wavenumber, width: Math.min((incoming ? 1.5 : 2.2) / wavenumber, 1.7 / (high - low)) };
  });
  // The farther a part of the packet is from its centre, the more of the potential it may overlap.
  const nearest = profiles.flatMap(({ channel, width }) => {
    const k = wavenumberOf(collision, channel, energies[0]);
    const closest = (2 * sommerfeldParameter(collision, channel, energies[0])) / k;
    const barrier = Math.max((0.7 * channels[channel].l) / k + Math.max(0, closest), collision.coulomb?.radius ?? 0);
    const clear = (depth: number) => Math.max(collision.reach(kinetic * k * tolerance * Math.exp(depth ** 2)), barrier);
    return [
      ...evenlySpaced(0, z, 8).map((depth) => clear(depth) + 2 * depth * width),
      Math.abs(closest) / COULOMB_SHARE,
    ];
  });
  const centre = largest(nearest) * stretch ** 0.4;
  // The window must be slow enough not to feel a threshold, and fall well clear of the packet and of its echo.
  const flights = energies.map((energy) => {
    const speeds = open.map((a) => speedOf(collision, a, energy));
    const gap = Math.min(...open.map((a) => energy - channels[a].threshold));
    const passage = largest(profiles.map(({ width }, k) => (Math.sqrt(8) * width) / speeds[k]));
    return largest(speeds) * z * Math.hypot((1.7 * z) / gap, passage);
  });
  const flight = largest(flights);
  const outer = centre + 2 * z * largest(profiles.map(({ width }) => width));
  const length = wishes.length
    ? wishes.length * stretch
    : Math.max(
        outer,
        stretch * (incoming ? Math.max(flight, 2.6 * largest(nearest)) : flight) + (incoming ? 0 : centre),
      );
  if (length < outer)
    throw new InputError(
      `scattering.box: the packet for the energy ${formatNumber(energies[0])} reaches to r = ${formatNumber(outer)}, past the wall at ${formatNumber(length)}`,
    );
  const shape = { kind: "packet", energies, length, centre, profiles, incoming, sharpness: z } as const;
  const top = topOf(collision, profiles, 0.85 * z * stretch ** 0.2);
  const timeStep = (2 * Math.PI) / (top - lowestThreshold(collision));
  const stop = largest(open.map((a) => windowOf(collision, shape, energies[0], [a, a]).stop));
  return { ...shape, timeStep, moments: Math.floor(stop / timeStep) };
}

/** The highest energy that the packets reach at a wavenumber of k₀ + spread/σ. */
export const topOf = ({ kinetic, channels }: Asymptotics, profiles: readonly Profile[], spread: number): number =>
  largest(
    profiles.map(
      ({ channel, wavenumber, width }) => channels[channel].threshold + kinetic * (wavenumber + spread / width) ** 2,
    ),
  );

/** g(r). It is lowered by its last value, so that it ends without a jump. */
function packetAt({ centre, incoming, sharpness }: Packet, { width, wavenumber }: Profile, r: number): Complex {
  const gaussian = Math.exp(-(((r - centre) / (2 * width)) ** 2));
  const envelope = Math.max(0, gaussian - Math.exp(-(sharpness ** 2))) / (2 * Math.PI * width ** 2) ** 0.25;
  const [cos, sin] = [Math.cos(wavenumber * (r - centre)), Math.sin(wavenumber * (r - centre))];
  // A sine has no part at rest, which would linger in the window.
  return incoming ? new Complex(envelope * cos, -envelope * sin) : new Complex(Math.SQRT2 * envelope * sin, 0);
}

/** A of one of the packet's profiles. */
export function amplitudeOf(system: Asymptotics, packet: Packet, profile: Profile, energy: number): Complex {
  const { channel, width } = profile;
  const [k, half] = [wavenumberOf(system, channel, energy), 2 * packet.sharpness * width];
  const { nodes, weights } = gaussPanels(evenlySpaced(packet.centre - half, packet.centre + half, 13), 10);
  const eta = sommerfeldParameter(system, channel, energy);
  const terms = nodes.map((r, i) =>
    coulombHankel(system.channels[channel].l, eta, k * r).value.mul(packetAt(packet, profile, r).mul(weights[i])),
  );
  const integral = new Complex(sum(terms.map(({ re }) => re)), sum(terms.map(({ im }) => im)));
  return integral.div(Math.sqrt(2 * Math.PI * speedOf(system, channel, energy)));
}

/** A real state whose ordinary moments are measured. */
export interface PacketSource {
  readonly name: string;
  readonly wave: Wave;
  /** The factor on its ‖u‖²m in C_ba. */
  shareIn(a: number, b: number): Complex;
}

/**
 * Each channel alone gives Cₐₐ, and (gₐ + g_b)/√2 gives C_ba + (Cₐₐ + C_bb)/2. A complex g is split into
 * uⱼ = Re(exp(−iπj/3) g), with C = (4/3) Σ exp(2πij/3) uⱼᵀ exp(−iHt) uⱼ.
 */
export function sourcesOf(packet: Packet): PacketSource[] {
  const { profiles, incoming } = packet;
  const pairs = profiles.flatMap((first, k) => profiles.slice(k).map((second) => [...new Set([first, second])]));
  return pairs.flatMap((pair) =>
    (incoming ? [0, 1, 2] : [0]).map((j): PacketSource => {
      const turn = new Complex({ abs: 1 / Math.sqrt(pair.length), arg: (-Math.PI * j) / 3 });
      const weight = new Complex({ abs: incoming ? 4 / 3 : 1, arg: (2 * Math.PI * j) / 3 });
      const held = pair.map(({ channel }) => channel);
      return {
        name: `c${held.join("c")}${incoming ? `u${j}` : ""}`,
        wave(channel, r) {
          const profile = pair[held.indexOf(channel)];
          return profile ? packetAt(packet, profile, r).mul(turn).re : 0;
        },
        shareIn(a, b) {
          const wanted = new Set([a, b]);
          return weight.mul(held.every((c) => wanted.has(c)) ? (held.length === wanted.size ? 1 : -0.5) : 0);
        },
      };
    }),
  );
}
