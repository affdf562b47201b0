import earlyFaultTolerant from "../../noise-models/early-fault-tolerant.json";
import ideal from "../../noise-models/ideal.json";
import readoutOnly from "../../noise-models/readout-only.json";
import superconducting from "../../noise-models/superconducting.json";
import trappedIon from "../../noise-models/trapped-ion.json";

export const PRESETS: Readonly<Record<string, unknown>> = {
  ideal,
  "readout-only": readoutOnly,
  superconducting,
  "trapped-ion": trappedIon,
  "early-fault-tolerant": earlyFaultTolerant,
};

export const isPreset = (name: string): boolean => Object.hasOwn(PRESETS, name);
