import { z } from "zod";
import type { Calibration } from "../noise/device.js";
import { InputError } from "../support/errors.js";
import { inSeconds } from "../support/units.js";
import { isRecord } from "./document.js";

const figures = z.array(z.looseObject({ name: z.string(), unit: z.string().nullish(), value: z.number().nullish() }));
const properties = z.looseObject({
  qubits: z.array(figures),
  gates: z.array(z.looseObject({ gate: z.string(), qubits: z.array(z.int()), parameters: figures })),
});

export const isBackendFile = (document: unknown): boolean =>
  isRecord(document) && ("backend_name" in document || "gates" in document);

/** IBM's backend properties, as `backend.properties().to_dict()` gives them. */
export function readBackendProperties(document: unknown): Calibration {
  if (isRecord(document) && "coupling_map" in document && !("qubits" in document))
    throw new InputError(
      "this is a backend's configuration, which has no error rates; give its properties (props_….json) instead",
    );
  const { data, error } = properties.safeParse(document);
  if (!data)
    throw new InputError(
      `not IBM backend properties: at ${error.issues[0].path.join(".")}, ${error.issues[0].message}`,
    );
  const find = (list: z.infer<typeof figures> | undefined, name: string) => list?.find((each) => each.name === name);
  const number = (list: z.infer<typeof figures> | undefined, name: string) => find(list, name)?.value ?? undefined;
  const time = (list: z.infer<typeof figures> | undefined, name: string) => {
    const value = number(list, name);
    return value === undefined ? undefined : inSeconds(value, find(list, name)?.unit ?? "");
  };
  return {
    qubits: data.qubits.map((own, index) => {
      const pulse = ["sx", "u2", "x"].flatMap((name) =>
        data.gates.filter(({ gate, qubits }) => gate === name && qubits[0] === index),
      )[0]?.parameters;
      return {
        index,
        operational: number(own, "operational") !== 0,
        t1: time(own, "T1"),
        t2: time(own, "T2"),
        zeroToOne: number(own, "prob_meas1_prep0") ?? number(own, "readout_error"),
        oneToZero: number(own, "prob_meas0_prep1") ?? number(own, "readout_error"),
        readoutDuration: time(own, "readout_length"),
        error: number(pulse, "gate_error"),
        duration: time(pulse, "gate_length"),
      };
    }),
    couplers: data.gates
      .filter(({ gate, qubits }) => qubits.length === 2 && ["cx", "cz", "ecr"].includes(gate))
      .map(({ qubits: [from, to], parameters }) => ({
        from,
        to,
        error: number(parameters, "gate_error"),
        duration: time(parameters, "gate_length"),
      })),
  };
}
