import { costCurveOf, type Durations } from "../../circuits/costs.js";
import type { HadamardTests } from "../../circuits/gates.js";
import { translateTests } from "../../circuits/native.js";
import { placeOnDevice } from "../../noise/layout.js";
import { type NoiseModel, uniformModel } from "../../noise/model.js";
import type { PlanResult } from "../../results/types.js";
import type { HardwareOptions } from "../../study/hardware.js";
import type { Warn } from "../../warnings/warning.js";

/** One source's Hadamard tests, placed, routed and translated for the device if there is one. */
export interface RoutedTests {
  readonly tests: HadamardTests;
  /** Before `noise.scale`. */
  readonly model: NoiseModel;
  readonly durations: Durations;
  readonly layout?: PlanResult["layout"];
}

/** `moments` is that of the longest circuit. */
export function routeOnProcessor(
  plain: HadamardTests,
  moments: number,
  { processor, durations }: Pick<HardwareOptions, "processor" | "durations">,
  warn: Warn,
): RoutedTests {
  if (!("device" in processor)) return { tests: plain, model: uniformModel(processor, durations.readout), durations };

  const { twoQubitGate, shotDelay } = processor.device;
  const { tests, physical, couplings, model } = placeOnDevice(processor, plain, warn);
  const ancilla = plain.qubits - 1;
  const longest = (each: HadamardTests) => costCurveOf(each).counts(moments).twoQubit;
  return {
    tests: translateTests(tests, twoQubitGate),
    model,
    durations: {
      oneQubit: model.qubit(ancilla).gate.duration,
      twoQubit: model.pair(ancilla, couplings[ancilla][0]).duration,
      readout: model.readoutDuration,
      delay: durations.delay ?? shotDelay,
    },
    layout: { qubits: physical, addedTwoQubitGates: longest(tests) - longest(plain) },
  };
}
