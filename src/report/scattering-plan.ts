// What was sent at the potential, and how.

import type { ProbeRecord, ScatteringPlan } from "../results/scattering.js";
import { formatVerdict } from "../results/scattering-verdict.js";
import { formatNumber } from "../support/numbers.js";
import { type Content, facts, note, section, table } from "./html.js";
import { withUnit } from "./sections.js";

export const formatChannels = ({ collision: { channels } }: Pick<ScatteringPlan, "collision">): string =>
  channels.map(({ l, threshold }) => `l = ${l} with threshold ${formatNumber(threshold, 7)}`).join("; ");

export function formatProbe({ name, planned: { probe } }: ProbeRecord): string {
  const ends = probe.kind === "packet" ? [...new Set(probe.energies)] : [probe.energy];
  const kind = probe.kind === "packet" ? "packet for" : "source in the well at";
  return `${name}: ${kind} ${ends.length > 1 ? "energies" : "energy"} ${ends.map((end) => formatNumber(end)).join(" to ")}`;
}

export const formatSplitting = ({ evolution }: ScatteringPlan): string =>
  evolution.method === "exact" ? "exact, as a matrix" : `split operator on an even grid, control: ${evolution.control}`;

export function probesSection(result: ScatteringPlan): Content {
  const rows = result.probes.map((each) => {
    const { probe, states, sources } = each.planned;
    const packet = probe.kind === "packet" ? probe : undefined;
    const listed = (key: "width" | "wavenumber") =>
      packet?.profiles.map((profile) => formatNumber(profile[key], 3)).join(", ");
    return [
      ...[formatProbe(each), probe.length, packet?.centre, listed("width"), listed("wavenumber"), states, each.qubits],
      ...[sources.length, probe.timeStep, probe.moments, each.order, each.steps],
    ];
  });
  const { plan, budget, target } = result;
  return section(
    "Plan",
    table(
      [
        "",
        "Wall L",
        "Centre R",
        "Width σ",
        "k₀",
        "States",
        "Qubits",
        "Sources",
        "δt",
        "Moments",
        "Order",
        "Steps per δt",
      ],
      rows,
    ),
    facts([
      ["Evolution", formatSplitting(result)],
      ["Shots", plan.shots || "unlimited"],
      ["Widest band on S", target.energies.length > 0 && formatVerdict(result)],
      [`From evolution (${budget.evolutionIs})`, budget.evolution > 0 && budget.evolution],
      [`From shots (${budget.shotsIs})`, budget.shots > 0 && budget.shots],
    ]),
  );
}

export const collisionSection = (result: ScatteringPlan): Content =>
  section(
    "Collision",
    facts([
      ["Model", result.collision.model],
      [result.collision.model === "two-body" ? "ħ²/2μ" : "ħ²/m", result.collision.kinetic],
      ["Channels", formatChannels(result)],
      [
        withUnit("Bound levels", result),
        result.collision.boundLevels.map((level) => formatNumber(level, 6)).join(", ") || "none",
      ],
    ]),
    note("The bound levels are eigenvalues of the same Hamiltonian, found classically."),
  );
