import type { Calibration } from "../../noise/device.js";

/** The `default_rep_delay` in the configurations of IBM's devices, which their calibrations leave out. */
const SHOT_DELAY = 250e-6;

/** From the names of the gates that a calibration lists for its couplers. An ECR gate is taken for a cx. */
export const describeIbmDevice = (gates: readonly string[]): Pick<Calibration, "twoQubitGate" | "shotDelay"> => ({
  twoQubitGate: gates.every((gate) => gate.startsWith("cz")) ? "cz" : "cx",
  shotDelay: SHOT_DELAY,
});
