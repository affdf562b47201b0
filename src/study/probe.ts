// What is done to the initial state: the excitations with their channels, or a correlator.

import type { SystemModel } from "../models/system.js";
import { type Operator, widthOf } from "../operators/algebra.js";
import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";

export interface Excitation<Kind extends Operator = Operator> {
  readonly operator: Kind;
  readonly elastic: boolean;
  /** A hole's lines count with the opposite sign of the energy. */
  readonly mirrored?: boolean;
  /** Its place in `channels`, where there are any. */
  readonly channel?: number;
}

interface Channel {
  readonly name: string;
  /** In units of 2π/L on each axis. */
  readonly q?: readonly number[];
  /** On a path through the zone: the name of its point, or "" between those. */
  readonly point?: string;
}

/** ⟨Aⱼ(t)A_c⟩ of one Hermitian operator on every site j, and its sum over j with the factors of each channel. */
export interface SiteCorrelator<Kind extends Operator = Operator> {
  readonly kind: "sites";
  readonly operators: readonly Kind[];
  /** c */
  readonly from: number;
  readonly elastic: boolean;
  readonly waves: readonly (Channel & { readonly factors: readonly number[] })[];
}

/** The retarded Green's function on these modes, ⟨left†(t) right⟩, or the two-point function from one site. */
type Correlator =
  | SiteCorrelator
  | { readonly kind: "green"; readonly modes: readonly number[] }
  | { readonly kind: "general"; readonly left: Operator; readonly right: Operator };

export interface Probe {
  /** Their responses are added, with no interference. With none and no correlator, the state itself is the source. */
  readonly excitations: readonly Excitation[];
  /** Where a curve is wanted for each. Their names differ, and each has at least one excitation. */
  readonly channels?: readonly Channel[];
  /** With it, there are no excitations. */
  readonly correlator?: Correlator;
}

/** How a program says it: with at most one of `excitation`, `sum`, `each` and `green`. */
export interface ProbeOptions {
  /** It need not be Hermitian. */
  readonly excitation?: Operator;
  /** One curve: their responses added, with no interference. */
  readonly sum?: readonly Operator[];
  /** A curve for each operator, or for each named sum. */
  readonly each?: readonly (Operator | (Channel & { readonly sum: readonly Operator[] }))[];
  /** The modes of a retarded Green's function. */
  readonly green?: readonly number[];
  /** A in ⟨A†(t)B⟩, where B is the `excitation`. */
  readonly left?: Operator;
  /** false takes the elastic line out of each source. */
  readonly elastic?: boolean;
}

export interface Curve extends Channel {
  readonly excitations: readonly Excitation[];
}

/** A channel for each curve. Equal names get their place from 0. */
export function probeByChannel(curves: readonly Curve[]): Probe {
  const counts = new Map<string, number>();
  for (const { name } of curves) counts.set(name, (counts.get(name) ?? 0) + 1);
  return {
    excitations: curves.flatMap(({ excitations }, channel) => excitations.map((each) => ({ ...each, channel }))),
    channels: curves.map(({ name, q, point }, k) => ({
      name: counts.get(name) === 1 ? name : `${name} [${k}]`,
      ...(q && { q }),
      ...(point !== undefined && { point }),
    })),
  };
}

export function resolveProbe(options: ProbeOptions): Probe {
  const { excitation, sum, each, green, left, elastic = true } = options;
  const given = (["excitation", "sum", "each", "green"] as const).filter((key) => options[key]);
  if (given.length > 1) throw new InputError(`a problem takes one of \`${given[0]}\` and \`${given[1]}\`, not both`);
  if ((green || left) && !elastic) throw new InputError(KEEPS_ELASTIC);
  if (left) {
    if (!excitation) throw new InputError("`left` needs an `excitation`, the B of ⟨A†(t)B⟩");
    return { excitations: [], correlator: { kind: "general", left, right: excitation } };
  }
  if (green) return { excitations: [], correlator: { kind: "green", modes: green } };
  if ((sum ?? each)?.length === 0) throw new InputError(`\`${given[0]}\` is empty; list at least one operator`);
  const excite = (operators: readonly Operator[]) => operators.map((operator) => ({ operator, elastic }));
  if (!each) return { excitations: excite(sum ?? (excitation ? [excitation] : [])) };
  return probeByChannel(
    each.map((entry, k) => {
      if ("kind" in entry) return { name: `channel ${k}`, excitations: excite([entry]) };
      if (entry.sum.length === 0) throw new InputError(`each[${k}].sum is empty; list at least one operator`);
      return { ...entry, excitations: excite(entry.sum) };
    }),
  );
}

export const KEEPS_ELASTIC = "a correlator keeps its elastic part, so leave out `elastic: false`";

export function checkCorrelator({ correlator }: Probe, { system, source }: SystemModel): void {
  if (!correlator || correlator.kind === "sites") return;
  if (source) throw new InputError("this Hamiltonian brings its own source, so it takes no correlator");
  const width = system.qubits;
  if (correlator.kind === "general") {
    for (const side of ["left", "right"] as const)
      if (widthOf(correlator[side]) > width)
        throw new InputError(
          `\`${side}\` acts on qubit ${widthOf(correlator[side]) - 1}, but the Hamiltonian has ${width} qubits, numbered from 0`,
        );
    return;
  }
  const { modes } = correlator;
  const outside = modes.find((mode) => !(Number.isInteger(mode) && mode >= 0 && mode < width));
  if (outside !== undefined)
    throw new InputError(`\`green\` has mode ${outside}, but the Hamiltonian has ${width} modes, numbered from 0`);
  checkLimit("modes of `green`", modes.length, LIMITS.greenModes);
  if (modes.length === 0) throw new InputError("`green` needs at least one mode");
  if (new Set(modes).size < modes.length) throw new InputError("`green` lists a mode twice");
}
