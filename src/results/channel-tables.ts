// Tidy tables: one row for each value.

import { writeColumns, writeCsv } from "../formats/text/table.js";
import { largest } from "../support/numbers.js";
import type { Tables } from "./table-set.js";
import type { ChannelRecord, RunResult } from "./types.js";

function writeChannels(channels: readonly ChannelRecord[]): string {
  const axes = largest(channels.map(({ q = [] }) => q.length));
  const components = ["qx", "qy", "qz"].slice(0, axes);
  return writeCsv(
    ["channel", "name", ...components, "energy", "value", "lower", "upper", "exact"],
    channels.flatMap(({ name, q, spectrum }, channel) =>
      (spectrum?.energy ?? []).map((energy, k) => {
        const { value = [], band = 0, exact } = spectrum ?? {};
        return [
          channel,
          name,
          ...components.map((_, axis) => q?.[axis]),
          energy,
          value[k],
          value[k] - band,
          value[k] + band,
          exact?.[k],
        ];
      }),
    ),
  );
}

function writeGreen({
  green,
  selfEnergy,
  oneBody,
}: Required<Pick<RunResult, "green" | "selfEnergy" | "oneBody">>): string {
  const { modes } = oneBody;
  return writeCsv(
    ["mode_i", "mode_j", "energy", "re", "im", "band", "self_energy_re", "self_energy_im", "self_energy_band"],
    modes.flatMap((first, i) =>
      modes.flatMap((second, j) =>
        green.energy.map((energy, k) => [
          first,
          second,
          energy,
          green.re[k][i][j],
          green.im[k][i][j],
          green.band,
          selfEnergy.re[k][i][j],
          selfEnergy.im[k][i][j],
          selfEnergy.band[k] ?? undefined,
        ]),
      ),
    ),
  );
}

export const CHANNEL_TABLES: Tables<RunResult> = {
  "channels.csv": ({ channels }) => channels && (() => writeChannels(channels)),
  "two-point.csv": ({ twoPoint, plan }) =>
    twoPoint &&
    (() =>
      writeCsv(
        ["t", "site", "re", "im"],
        twoPoint.re.flatMap((row, n) => row.map((re, site) => [n * plan.timeStep, site, re, twoPoint.im[n][site]])),
      )),
  "green.csv": ({ green, selfEnergy, oneBody }) =>
    green && selfEnergy && oneBody && (() => writeGreen({ green, selfEnergy, oneBody })),
  "correlation.csv": ({ correlation: { time } = {} }) =>
    time && (() => writeColumns({ t: time.t, re: time.re, im: time.im, error: time.error })),
};
