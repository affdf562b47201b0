import type { Photoabsorption } from "../results/photoabsorption.js";
import type { Inversion } from "../spectral/inversion/invert.js";
import { type Charts, COLOURS, INK } from "./charts.js";
import { html, note, page, section, sideBySide } from "./html.js";
import { photoabsorptionSection } from "./photoabsorption.js";
import type { Trace } from "./traces.js";
import { axisTitle } from "./units.js";

/** The unit and the operator are known where the transform came from a result. */
export type ShownInversion = Inversion & { readonly energyUnit?: string; readonly photoabsorption?: Photoabsorption };

export function inversionReport(inversion: ShownInversion, charts: Charts): string {
  const { method, parameter, parameterName, energy: x, value, stability, caveat, transform } = inversion;
  const chosen = stability.findIndex((trial) => trial.parameter === parameter);
  const neighbours = stability.filter((_, k) => k !== chosen && Math.abs(k - chosen) <= 2);
  const traces: Trace[] = [
    ...neighbours.map((trial, k) => ({
      label: k === 0 ? "neighbouring parameters" : undefined,
      colour: "#f0b48a",
      x,
      y: trial.value,
    })),
    { label: "inverted", colour: COLOURS[1], x, y: value },
    { label: "transform", colour: INK, x: transform.energy, y: transform.value, style: "dashed" },
  ];
  const parameters = stability.map((trial) => trial.parameter);
  const against = (key: "change" | "residual", label: string) =>
    charts.lines(
      [
        { colour: COLOURS[0], x: parameters, y: stability.map((trial) => trial[key]), style: "joined dots" },
        { label: "chosen", colour: COLOURS[1], x: [parameter], y: [stability[chosen][key]], style: "dots" },
      ],
      {
        x: { label: parameterName, log: parameters[parameters.length - 1] > 100 },
        y: { label, log: true },
        width: 460,
        height: 280,
      },
    );
  return page(
    {
      title: "Inverted response",
      lead: html`By the ${method} method, with ${parameter} ${parameterName}.`,
      warnings: [caveat],
    },
    charts.lines(traces, {
      name: "inversion",
      x: { label: axisTitle("Energy", inversion) },
      y: { label: axisTitle("Response", inversion, true) },
      height: 380,
    }),
    photoabsorptionSection(inversion.photoabsorption, charts, "inversion-photoabsorption"),
    section(
      "Stability",
      sideBySide(against("change", "Relative change"), against("residual", "Misfit of the transform")),
      note(
        "Look for a stretch where the response hardly changes. Before it the fit is too stiff; after it, it follows the errors of the transform.",
      ),
    ),
  );
}
