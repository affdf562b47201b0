import { type Charts, COLOURS } from "./charts.js";
import { type Content, page, section } from "./html.js";
import type { Trace } from "./traces.js";

/** A figure of a page of one's own. */
export interface Figure {
  readonly title: string;
  readonly x: { readonly label: string; readonly log?: boolean };
  readonly y: { readonly label: string; readonly log?: boolean };
  readonly curves: readonly {
    readonly label: string;
    readonly x: readonly number[];
    readonly y: readonly number[];
    readonly style?: "line" | "dashed" | "dots";
  }[];
}

export function curvesReport(title: string, figures: readonly Figure[], charts: Charts): string {
  const draw = ({ title: heading, x, y, curves }: Figure, index: number): Content =>
    section(
      heading,
      charts.lines(
        curves.map((curve, k): Trace => ({ ...curve, colour: COLOURS[k % COLOURS.length] })),
        { name: `figure-${index + 1}`, x, y },
      ),
    );
  return page({ title, lead: "" }, figures.map(draw));
}
