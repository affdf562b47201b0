// A source's circuits, with those that mitigation adds, and their shots.

import { costCurveOf } from "../../circuits/costs.js";
import type { Gate } from "../../circuits/gates.js";
import { type Estimator, forecastShots, isLost, mitigatedShots } from "../../noise/estimate.js";
import { forecastSurvival } from "../../noise/execute.js";
import { countable, type Family, familiesOf, type Mitigation } from "../../noise/families.js";
import { scaled } from "../../noise/model.js";
import type { Hardware } from "../../noise/operations.js";
import type { Plan } from "../../spectral/plan.js";
import type { HardwareOptions } from "../../study/hardware.js";
import type { Warn } from "../../support/errors.js";
import { largest, sum } from "../../support/numbers.js";
import type { Protocol, Task } from "../planning/protocol.js";
import { type CompiledTests, compiledTestsOf } from "./compiled.js";

export interface Experiment {
  readonly compiled: CompiledTests;
  /** For n = 0…N, what each part would get without mitigation. */
  readonly plainShots: readonly number[];
  /** With the preparation, as exported. */
  readonly families: readonly Family[];
  /** Without it where it is ideal. */
  readonly emulated: readonly Family[];
  readonly hardware: Hardware;
  readonly verified: boolean;
  readonly estimator: Estimator;
  /** For each family, for n = 0…N. */
  readonly shots: readonly (readonly number[])[];
  /** As many plain shots as should be as precise. */
  readonly effectiveShots: readonly number[];
  /** The moments whose normalising signal is forecast to drown in the shot noise. */
  readonly lost: readonly number[];
}

/** A source's share of the plan's shots on each circuit. */
export const shareOfShots = ({ shotsPerCircuit }: Plan, share: number): number[] =>
  shotsPerCircuit.map((shots) => Math.ceil(share * shots));

/** One for each source. There are none where the evolution is not a product formula. */
export function experimentsOf(
  { formulas, request }: Task,
  protocol: Protocol,
  hardware: HardwareOptions,
  warn: Warn,
): Experiment[] {
  const { mitigation, noise } = hardware;
  return compiledTestsOf(formulas, protocol, hardware, warn).map((compiled, k) =>
    experimentOf(compiled, shareOfShots(protocol.plan, formulas?.sources[k].share ?? 1), {
      mitigation,
      scale: noise?.scale ?? 1,
      keepTotal: typeof request.shots === "number",
    }),
  );
}

/** An estimate of the share of the signal that the gates' errors leave in the worst source, each moment by its weight. */
export function forecastSignal(experiments: readonly Experiment[], weights: readonly number[]): number {
  const shares = experiments.map(({ emulated: [test], hardware }) => {
    const survival = forecastSurvival(test, hardware);
    return sum(weights.map((weight, n) => n && weight * survival(n))) / sum(weights.slice(1));
  });
  return -largest(shares.map((share) => -share));
}

/** With `keepTotal`, mitigation shares the plain shots; otherwise it adds what it needs to be as precise. */
export function experimentOf(
  compiled: CompiledTests,
  plainShots: readonly number[],
  { mitigation, scale, keepTotal }: { mitigation: readonly Mitigation[]; scale: number; keepTotal: boolean },
): Experiment {
  const { tests, model, idealPreparation } = compiled;
  const without = (preparation: readonly Gate[]) => familiesOf({ ...tests, preparation }, mitigation);
  const families = familiesOf(tests, mitigation);
  const bare = mitigation.length > 0 || idealPreparation ? without([]) : families;
  const emulated = idealPreparation ? bare : families;
  const hardware = { model: scaled(model, scale), twirled: mitigation.includes("twirling") };
  const verified = mitigation.includes("echo-verification");
  const mirror = bare.find(({ role }) => role === "mirror");
  const [inTest, inMirror] = (mirror ? [bare[0], mirror] : []).map((family) => {
    const { counts } = costCurveOf(countable(family));
    return (moment: number) => counts(moment).twoQubit;
  });
  const estimator: Estimator = {
    families: families.map(({ role, fold }) => ({ role, fold })),
    mirrorPowers: mirror && plainShots.map((_, n) => (n > 0 && inMirror(n) > 0 ? inTest(n) / inMirror(n) : 1)),
    readout: mitigation.includes("readout") ? hardware.model.qubit(tests.qubits - 1).readout : undefined,
  };
  const survivals = emulated.map((family) =>
    family.role === "mirror" ? forecastSurvival(family, hardware) : undefined,
  );
  const read = Array.from({ length: tests.qubits }, (_, qubit) => hardware.model.qubit(qubit).readout);
  const readoutSurvival = read.reduce(
    (product, [up, down], qubit) => product * (qubit === tests.qubits - 1 ? 1 - up - down : verified ? 1 - up : 1),
    1,
  );
  const forecast = (family: number, moment: number) => readoutSurvival * (survivals[family]?.(moment) ?? 1);
  const shots =
    mitigation.length > 0 ? mitigatedShots(estimator, plainShots, forecast, keepTotal) : families.map(() => plainShots);
  const effectiveShots = mitigation.length > 0 ? forecastShots(estimator, shots, forecast) : plainShots;
  const lost = [...plainShots.keys()].filter(
    (n) => n > 0 && emulated.some(({ role }, f) => role === "mirror" && isLost(forecast(f, n), shots[f][n])),
  );
  return { compiled, plainShots, families, emulated, hardware, verified, estimator, shots, effectiveShots, lost };
}
