// Collisions, their packets and the band on S.
import { formatAgainst, formatNumber } from "../../support/numbers.js";

type Systematic = { cause: string; what: string; moves: number; threeBody: boolean; onGrid: boolean; pinned: boolean };

function explainSystematic({ cause, threeBody, onGrid, pinned }: Systematic): string {
  if (threeBody) return "three bodies are not resolved any finer";
  if (cause !== "basis")
    return `${pinned ? "the box is pinned, or " : ""}a threshold or a narrow resonance is too near`;
  return onGrid
    ? `the circuits' even grid is ${pinned ? "pinned, and " : ""}too coarse to resolve this potential`
    : "the potential is too rough for the basis to resolve";
}

export const SCATTERING_WARNINGS = {
  "no-direct-integration": () => "the potential reaches too far for a direct integration to compare with",
  "potential-table-missing": ({ table }: { table: string }) =>
    `this file does not hold the table ${table}, so S at a new energy is not checked by direct integration, and a narrow resonance would pass unnoticed; run the study again at these energies`,
  "width-unresolved": ({ energy }: { energy: number }) =>
    `the width of the resonance at ${formatNumber(energy)} is not resolved from 0; it needs more shots or steps`,
  "noise-moves-s": ({ bias, error }: { bias: number; error: number }) =>
    `noise moves S by up to ${formatAgainst(bias, error)}, which is over the target ${error} and not in the band`,
  "state-at-threshold": ({ marginal }: { marginal: number }) =>
    `a state lies at the lowest threshold, too near to tell whether it is bound; the levels reach to ${formatNumber(marginal, 2)} below the threshold`,
  "few-bound-levels": ({ count, levels }: { count: number; levels: number }) =>
    `of the ${count} levels asked for, ${levels} are bound; the rest is continuum`,
  "large-export": ({ gates }: { gates: number }) =>
    `all the circuits together have about ${formatNumber(gates, 2)} gates, each a line of text; a larger scattering.error needs fewer`,
  "systematic-over-target": (data: Systematic) =>
    `varying the ${data.cause} moves ${data.what} by ${formatNumber(data.moves, 2)}, which is not in the band: ${explainSystematic(data)}`,
  "packets-unresolved": ({ energy, count, deviation }: { energy: number; count: number; deviation: number }) =>
    `at the energy ${formatNumber(energy, 7)}${count > 1 ? `, the worst of ${count},` : ""} even exact moments give an S that is ${formatNumber(deviation, 2)} from the direct integration's: the packets do not resolve S there. If a resonance is too narrow for the packets, scattering.resonances finds it`,
  "band-over-target": ({
    what,
    band,
    error,
    shots,
    steps,
  }: {
    what: string;
    band: number;
    error: number;
    shots: boolean;
    steps: boolean;
  }) =>
    `the band on ${what} is ${formatAgainst(band, error)}, over the target ${Number(error.toPrecision(6))}; it needs more ${steps ? (shots ? "shots or steps" : "steps") : "shots"}`,
  "last-wave-matters": ({ l, energy, size }: { l: number; energy: number; size: number }) =>
    `the last partial wave, l = ${l}, still has |S − 1| = ${formatNumber(size, 2)} at the energy ${formatNumber(energy)}, so the waves past it may matter, and they are not in the band; raise hamiltonian.partialWaves`,
  "coulomb-levels-cut": ({ binding }: { binding: number }) =>
    `an attractive Coulomb force binds levels without end; those bound by less than ${formatNumber(binding, 3)} are not listed`,
  "singlet-unused": () => "hamiltonian.singlet is not used: the quartet feels only the triplet force",
  "sharp-force": ({ at }: { at: number }) =>
    `a force has a step or a narrow peak near r = ${formatNumber(at, 3)}, which the basis of three bodies does not resolve; S may be off by more than its band and its systematics`,
  "circuit-key-unused": ({ key }: { key: string }) => `${key} is not used: exact evolution has no circuits`,
  "box-unused": () => "scattering.box is not used: it pins the packets' wall, and no energies are asked for",
  "reference-unused": () => "reference is not used: the direct integration is of two bodies, at scattering.energies",
  "level-unsettled": ({ binding, share }: { binding: number; share: number }) =>
    `the level that is bound by ${formatNumber(binding, 3)} is not settled: another basis moves it by more than ${share} of that`,
  "three-body-state-at-threshold": ({ within }: { within: number }) =>
    `a three-body state lies within ${formatNumber(within, 2)} of the deuteron's threshold, and reaches past the box for bound levels; its level may be too high or missing`,
};
