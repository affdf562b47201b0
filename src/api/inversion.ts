import { z } from "zod";
import * as inversion from "../spectral/inversion/invert.js";
import { CUSTOM_KERNEL, KERNEL_NAMES, type Kernel, type KernelName } from "../spectral/kernel.js";
import { check, numbers } from "./arguments.js";
import { takeKernel } from "./study.js";

type Options = Omit<inversion.InversionOptions, "kernel" | typeof CUSTOM_KERNEL> & {
  readonly kernel: KernelName | Kernel;
};

const real = z.number().optional();
const optionsSchema = z.looseObject({
  resolution: z.number(),
  tail: real,
  threshold: real,
  thresholdPower: real,
  parameter: real,
});

/** From a transform back to the response. The points may come in any order. */
export function invert(
  transform: { readonly energy: readonly number[]; readonly value: readonly number[] },
  options: Options,
): inversion.Inversion {
  check("transform", z.looseObject({ energy: numbers, value: numbers }), transform);
  check("options", optionsSchema, options);
  const { kernel } = options;
  if (typeof kernel === "object")
    return inversion.invert(transform, {
      ...options,
      kernel: "custom",
      [CUSTOM_KERNEL]: takeKernel("options.kernel", kernel),
    });
  check("options.kernel", z.enum(KERNEL_NAMES), kernel);
  return inversion.invert(transform, { ...options, kernel });
}
