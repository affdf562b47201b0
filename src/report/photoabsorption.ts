import type { Photoabsorption } from "../results/photoabsorption.js";
import { largest } from "../support/numbers.js";
import { type Charts, COLOURS } from "./charts.js";
import { type Content, note, section } from "./html.js";
import { line, shown } from "./summary/line.js";
import type { Trace } from "./traces.js";

export function photoabsorptionLine(crossSection?: Photoabsorption): string[] {
  if (!crossSection) return [];
  const { energy, value, band, basisError } = crossSection;
  const peak = value.indexOf(largest(value));
  return line(
    "photons",
    `the ${band ? "smoothed " : ""}absorption cross section is largest at ${shown(energy[peak], 4)} MeV`,
    `with ${shown(value[peak])}${band ? ` ± ${shown(band[peak], 2)}` : ""} mb`,
    basisError && `and ± ${shown(basisError[peak], 2)} mb from the basis`,
  );
}

export function photoabsorptionSection(
  crossSection: Photoabsorption | undefined,
  charts: Charts,
  name = "photoabsorption",
): Content {
  if (!crossSection) return undefined;
  const { energy: x, value, band, basisError } = crossSection;
  const [colour, second] = COLOURS;
  const around = (half: readonly number[]) => ({
    lower: value.map((v, k) => v - half[k]),
    upper: value.map((v, k) => v + half[k]),
  });
  const traces: Trace[] = [
    ...(band ? [{ label: "band", colour, x, band: around(band) }] : []),
    ...(basisError ? [{ label: "basis error, estimated", colour: second, x, band: around(basisError) }] : []),
    { label: "cross section", colour, x, y: value },
  ];
  return section(
    "Photoabsorption",
    charts.lines(traces, {
      name,
      x: { label: "Photon energy (MeV)" },
      y: { label: "Cross section (mb)" },
      height: 380,
    }),
    note("This is 4π²αω times the dipole response above, so it has that curve's resolution."),
  );
}
