// Sweeps, queues and the files that a command writes.
import { formatNumber } from "../../support/numbers.js";

export const RUNNING_WARNINGS = {
  "redis-may-evict": ({ host, policy }: { host: string; policy: string }) =>
    `Redis at ${host} may drop jobs under maxmemory-policy ${policy}; set it to noeviction`,
  "no-worker": () => "no worker is connected yet; start some with: fourier-moments worker --queue URL",
  "damaged-point": ({ path }: { path: string }) => `${path} is damaged, so its point counts as missing`,
  "foreign-figure": ({ path }: { path: string }) =>
    `${path} is not our figure of that name, and is left as it is; the report offers the new one`,
  "curves-left-out": ({ count }: { count: number }) =>
    `curves.csv is left out, since it would have ${formatNumber(count)} rows; the files in points/ hold the curves, and a smaller target.points shortens them`,
  "queue-refuses": ({ reason }: { reason: string }) => reason,
  "tab-memory": () =>
    "the command has more memory than a tab; if the source state fits there, its plan will differ from this one",
  uncoded: ({ sentence }: { sentence: string }) => sentence,
  "uncoded-verdict": ({ sentence }: { sentence: string }) => sentence,
};
