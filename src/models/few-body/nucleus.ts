// What the force conserves, and so which channels a ground state has.

import { antisymmetrise, type Channel, listChannels, type Wave } from "./channels.js";
import { makeCoordinates, range } from "./coordinates.js";
import { Elements } from "./elements.js";
import { type Force, isCentral } from "./forces.js";

export interface NucleusOptions {
  readonly protons: number;
  readonly neutrons: number;
  readonly force: Force;
  /** ħ²/m in MeV fm². */
  readonly kinetic: number;
}

export interface LightNucleus {
  readonly elements: Elements;
  readonly central: boolean;
  readonly twiceJ: number;
  readonly twiceTz: number;
  /** Of the ground state. The first is symmetric in space. */
  readonly channels: readonly Channel[];
}

const S_WAVE: Wave = { vectors: 0, L: 0 };
const P_WAVE: Wave = { vectors: 2, L: 1 };
const D_WAVE: Wave = { vectors: 2, L: 2 };

/** The deuteron, ³H, ³He or ⁴He. */
export function describeNucleus({ protons, neutrons, force, kinetic }: NucleusOptions): LightNucleus {
  const nucleons = protons + neutrons;
  const coordinates = makeCoordinates(nucleons);
  const [twiceJ, twiceTz] = [4 - nucleons, protons - neutrons];
  const central = force.every(isCentral);
  const list = (waves: Wave[], twiceT = [Math.abs(twiceTz)]) =>
    listChannels(nucleons, waves, { twiceJ, twiceTz, twiceT });
  const products = list([S_WAVE]);
  const symmetric = antisymmetrise(products, coordinates);
  // Where the force tells no nucleons apart, the lowest state is symmetric in space.
  const mixed = nucleons > 2 && force.some(({ spin, isospin }) => spin !== undefined || isospin !== undefined);
  const charged = force.some(({ isospin }) => isospin === "protons");
  const higherIsospins = range(nucleons + 1).filter((twiceT) => twiceT > Math.abs(twiceTz));
  const channels = [
    symmetric,
    ...(mixed ? products : []),
    ...(charged ? list([S_WAVE], higherIsospins) : []),
    ...(central ? [] : list(nucleons > 2 ? [P_WAVE, D_WAVE] : [D_WAVE])),
  ];
  return { elements: new Elements(coordinates, force, kinetic), central, twiceJ, twiceTz, channels };
}
