import { exactly } from "../support/uncertain.js";
import type { Evolution } from "./evolution.js";

/** Gives the exact moments, and has neither gates nor a cost. */
export const exactEvolution = (method: Evolution["name"]["method"]): Evolution => ({
  name: { method },
  emulate: (_, exact) => exact.moments().map(exactly),
});
