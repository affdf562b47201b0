// The lattice with its bonds, a picture for each coupling, so that a mistake in it can be seen.

import type { LatticeDrawing } from "../models/lattices/drawing.js";
import type { Inspection } from "../results/types.js";
import { formatNumber, largest } from "../support/numbers.js";
import { COLOURS } from "./charts.js";
import { type Content, html, note, section, sideBySide } from "./html.js";

type Coupling = LatticeDrawing["couplings"][number];
type Point = readonly [number, number];

const [WIDTH, MOST_HEIGHT, MARGIN] = [440, 320, 18];
const MOST_PICTURES = 12;

/** A third axis goes obliquely into the page. */
const project = ([x, y = 0, z = 0]: readonly number[]): Point => [x + 0.42 * z, -y - 0.27 * z];
const measureGap = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const write = (...values: number[]) => values.map((value) => value.toFixed(1)).join(" ");

function drawCoupling({ positions }: LatticeDrawing, coupling?: Coupling): Content {
  const bonds = coupling?.bonds ?? [];
  const all = [...positions, ...bonds.flatMap((bond) => bond.positions)].map(project);
  const from = [0, 1].map((axis) => -largest(all.map((point) => -point[axis])));
  const size = [0, 1].map((axis) => largest(all.map((point) => point[axis])) - from[axis]);
  const scale = Math.min((WIDTH - 2 * MARGIN) / size[0], (MOST_HEIGHT - 2 * MARGIN) / size[1], 160);
  const place = (position: readonly number[]): Point => {
    const [x, y] = project(position);
    return [(WIDTH - scale * size[0]) / 2 + scale * (x - from[0]), 1.5 * MARGIN + scale * (y - from[1])];
  };
  const homes = positions.map(place);
  const nearest = Math.min(40, ...homes.slice(1).map((home) => measureGap(home, homes[0])));
  const radius = Math.max(1.5, nearest / 4.4);
  const strongest = largest(bonds.map(({ strength }) => Math.abs(strength))) || 1;
  const drawSite = (site: number, [x, y]: Point, beyond = false) =>
    html`<g stroke-opacity="${beyond ? "0.4" : "1"}"><circle cx="${write(x)}" cy="${write(y)}" r="${write(radius)}" fill="var(--paper, white)" stroke="currentColor"/>${radius > 5 && html`<text x="${write(x)}" y="${write(y)}" dy="0.35em" text-anchor="middle" font-size="${write(1.15 * radius)}" fill="currentColor" opacity="${beyond ? "0.6" : "1"}">${site}</text>`}</g>`;
  const drawLink = (a: Point, b: Point, beyond: boolean) => {
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const length = measureGap(a, b) || 1;
    // A straight line would hide behind the sites that it passes.
    const passes = homes.some((home) => {
      const [before, after] = [measureGap(a, home), measureGap(home, b)];
      return Math.min(before, after) > 1 && before + after < length + 0.5;
    });
    const bend = passes || (beyond && size[1] === 0 && length > 1.5 * scale) ? Math.min(0.2, MARGIN / length) : 0;
    const [x, y] = [a[0] + dx / 2 + bend * dy, a[1] + dy / 2 - bend * dx];
    const [u, v] = [dx, dy].map((part) => (0.5 * radius * part) / length);
    return html`<path d="M${write(...a)}Q${write(x + bend * dy, y - bend * dx, ...b)}" ${beyond && html`stroke-dasharray="4 3"`}/><path d="M${write(x - u - v, y - v + u)}L${write(x + u / 2, y + v / 2, x - u + v, y - v - u)}" stroke-width="1.2"/>`;
  };
  const images = new Map<string, Content>();
  const marks = bonds.map(({ sites, positions, strength }) => {
    const points = positions.map(place);
    const beyond = sites.map((site, k) => measureGap(points[k], homes[site]) > 0.01);
    for (const [k, point] of points.entries())
      if (beyond[k]) images.set(write(...point), drawSite(sites[k], point, true));
    const shape =
      points.length === 1
        ? html`<circle cx="${write(points[0][0])}" cy="${write(points[0][1])}" r="${write(radius + 2)}"/>`
        : points.slice(1).map((point, k) => drawLink(points[k], point, beyond.includes(true)));
    return html`<g fill="none" stroke="${COLOURS[strength < 0 ? 1 : 0]}" stroke-width="${write((0.4 + (2.2 * Math.abs(strength)) / strongest) * Math.min(1, radius / 5))}"><title>${sites.join(", ")}: ${strength}</title>${shape}</g>`;
  });
  const strengths = bonds.map(({ strength }) => strength);
  const range = [...new Set([-largest(strengths.map((each) => -each)), largest(strengths)])].map((each) =>
    formatNumber(each),
  );
  const caption =
    coupling &&
    `${coupling.term} on ${bonds.length} ${bonds[0].sites.length > 1 ? "bond" : "site"}${bonds.length > 1 ? "s" : ""}, strength ${range.join(" to ")}`;
  return [
    html`<svg role="img" aria-label="${caption ?? "The sites"}" viewBox="0 0 ${write(WIDTH, scale * size[1] + 3 * MARGIN)}" style="width: 100%; max-width: 460px">${marks}${[...images.values()]}${homes.map((home, site) => drawSite(site, home))}</svg>`,
    caption && note(caption),
  ];
}

export function latticeSection({ lattice }: Inspection): Content {
  if (!lattice) return undefined;
  const { couplings } = lattice;
  if (couplings.length === 0) return section("Lattice", drawCoupling(lattice));
  return section(
    "Lattice",
    sideBySide(...couplings.slice(0, MOST_PICTURES).map((coupling) => drawCoupling(lattice, coupling))),
    note(
      "Arrows lead from i to j. Blue is positive and orange negative, and the width grows with the strength. A dashed bond crosses a periodic edge.",
      couplings.length > MOST_PICTURES && ` The first ${MOST_PICTURES} of ${couplings.length} couplings are drawn.`,
    ),
  );
}
