// One curve, band or set of points of a chart.

import type * as PlotModule from "@observablehq/plot";
import { leastBy } from "../support/numbers.js";
import type { Axis } from "./axes.js";
import { type Content, html } from "./html.js";

export interface Trace {
  readonly label?: string;
  readonly colour: string;
  readonly x: readonly number[];
  readonly y?: readonly number[];
  readonly band?: { readonly lower: readonly number[]; readonly upper: readonly number[] };
  /** Error bars, for points that stand alone. */
  readonly bars?: Trace["band"];
  readonly style?: "line" | "dashed" | "dots" | "joined dots" | "steps";
}

const MOST_POINTS = 3000;

/** The indices to draw: all of them, or the extremes of each stretch, so that no peak is lost. */
function thinned(values: readonly number[]): number[] {
  const all = [...values.keys()];
  const stretch = Math.ceil((2 * values.length) / MOST_POINTS);
  if (values.length <= MOST_POINTS) return all;
  return Array.from({ length: Math.ceil(values.length / stretch) }, (_, k) =>
    all.slice(k * stretch, (k + 1) * stretch),
  ).flatMap((indices) =>
    [1, -1].map((sign) => leastBy(indices, (index) => sign * values[index])).sort((a, b) => a - b),
  );
}

/** `weight` scales the lines and dots. */
export function marksOf(
  Plot: typeof PlotModule,
  { colour, x: xs, y: ys, band, bars, style = "line" }: Trace,
  { x, y }: { x: Axis; y: Axis },
  weight: number,
) {
  const shown = (values: readonly number[]) =>
    thinned(values).filter((k) => Number.isFinite(values[k]) && !(y.log && values[k] <= 0) && !(x.log && xs[k] <= 0));
  const curve = style === "steps" ? "step-after" : "linear";
  const at = { x: (k: number) => xs[k], y: (k: number) => ys?.[k] };
  const between = ({ lower, upper }: NonNullable<Trace["band"]>) => ({
    x: at.x,
    y1: (k: number) => lower[k],
    y2: (k: number) => upper[k],
  });
  return [
    band && Plot.areaY(shown(band.lower), { ...between(band), fill: colour, fillOpacity: 0.2, curve }),
    bars && Plot.ruleX(shown(bars.lower), { ...between(bars), stroke: colour }),
    ys &&
      style !== "dots" &&
      Plot.line(shown(ys), {
        ...at,
        stroke: colour,
        strokeWidth: weight * (style === "dashed" ? 1.3 : 1.8),
        strokeDasharray: style === "dashed" ? "5 4" : undefined,
        curve,
      }),
    ys &&
      style.endsWith("dots") &&
      Plot.dot(shown(ys), { ...at, fill: colour, r: weight * (xs.length > 150 ? 1.4 : 2.8) }),
  ].filter((mark) => !!mark);
}

/** For a page. */
export function legendEntryOf({ label, colour, y, style }: Trace): Content {
  const swatch = y
    ? `border-top:${style === "dots" ? "4px dotted" : style === "dashed" ? "2px dashed" : "2px solid"} ${colour}`
    : `height:11px;opacity:.25;background:${colour}`;
  return label !== undefined && html`<span><i style="${swatch}"></i>${label}</span>`;
}
