// Ticks, and margins that are wide enough for them. There may be no browser to measure text, so its width is estimated.

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** Whether a vertical axis reaches down to 0, whatever the values. */
  readonly fromZero?: boolean;
  /** Whether only whole numbers have a meaning on it. */
  readonly whole?: boolean;
  /** Names for the positions 0, 1, … An empty one has no tick. */
  readonly categories?: readonly string[];
}

/** In the SVG's own units. */
export interface Size {
  readonly width: number;
  readonly height: number;
  readonly font: number;
}

export interface Ticks {
  readonly type: "linear" | "log";
  readonly marks: readonly { readonly at: number; readonly text: string }[];
  /** Where a value lies along the axis, from 0 to 1. */
  place(value: number): number;
}

export interface Layout extends Size {
  readonly x: Ticks;
  readonly y: Ticks;
  /** Of the x axis's labels, in degrees. */
  readonly slant: number;
  readonly margins: Readonly<Record<"marginLeft" | "marginRight" | "marginTop" | "marginBottom", number>>;
}

/** On the wide side for sans-serif fonts. */
export const textWidth = (text: string, font: number): number => 0.62 * font * text.length;

export const shortened = (text: string, letters: number): string =>
  text.length > letters ? `${[...text].slice(0, letters - 1).join("")}…` : text;

const superscript = (power: number) => String(power).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");

/** All of an axis's numbers are written alike: with a power of ten, or with the same decimals. */
function written(values: readonly number[], log: boolean): Ticks["marks"] {
  const sizes = values.filter(Boolean).map(Math.abs);
  const powers = Math.max(...sizes) >= 1e5 || (log ? Math.min(...sizes) : Math.max(...sizes)) < 1e-3;
  const decimalsOf = (value: number) => value.toFixed(12).replace(/0+$/, "").split(".")[1].length;
  const text = (value: number) => {
    if (value === 0) return "0";
    if (!powers) return log ? String(value) : value.toFixed(Math.max(...values.map(decimalsOf)));
    const [factor, power] = value.toExponential().split("e");
    return `${factor === "1" && log ? "" : `${factor}×`}10${superscript(Number(power))}`;
  };
  return values.map((at) => ({ at, text: text(at).replace(/^-/, "−") }));
}

function roundValues(low: number, high: number, count: number): number[] {
  if (!(high - low > 1e-11 * Math.abs(high))) return Number.isFinite(low) ? [Number(low.toPrecision(6))] : [];
  const rough = (high - low) / Math.max(2.5, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => 1.4 * factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(13)),
  );
}

/** About `count` ticks. A log axis that spans less than a factor of five is drawn linear. */
export function ticksOf(axis: Omit<Axis, "label">, values: readonly number[], count: number): Ticks {
  const { log, whole, categories } = axis;
  if (categories)
    return {
      type: "linear",
      marks: categories.flatMap((name, at) => (name ? [{ at, text: shortened(name, 28) }] : [])),
      place: (at) => (at + 0.5) / categories.length,
    };
  const shown = values.filter((value) => Number.isFinite(value) && !(log && value <= 0));
  const low = shown.reduce((least, value) => Math.min(least, value), Number.POSITIVE_INFINITY);
  const high = shown.reduce((most, value) => Math.max(most, value), Number.NEGATIVE_INFINITY);
  const decades = Math.log10(high) - Math.log10(low);
  if (!(log && decades > 0.7))
    return {
      type: "linear",
      marks: written(
        roundValues(low, high, count).filter((at) => !whole || Number.isInteger(at)),
        false,
      ),
      place: (at) => (at - low) / (high - low || 1),
    };
  const stride = Math.ceil(decades / Math.max(2, count));
  const marks = Array.from({ length: Math.ceil(decades / stride) + 2 }, (_, k) =>
    (decades < 2.5 ? [1, 2, 5] : [1]).map((step) => Number(`${step}e${Math.floor(Math.log10(low)) + k * stride}`)),
  )
    .flat()
    .filter((mark) => mark >= 0.999 * low && mark <= 1.001 * high);
  return { type: "log", marks: written(marks, true), place: (at) => Math.log10(at / low) / decades };
}

/** Whether no labels touch on an axis of this length, where each takes up its `extent`. */
const fit = ({ marks, place }: Ticks, length: number, extent: (text: string) => number) =>
  marks.every(
    ({ at, text }, k) =>
      k === 0 || (place(at) - place(marks[k - 1].at)) * length >= (extent(text) + extent(marks[k - 1].text)) / 2,
  );

/** Every n-th tick, for the least n at which they fit. A log axis first gives up those between its decades. */
export function spaced(ticks: Ticks, length: number, extent: (text: string) => number): Ticks {
  const decades = ticks.marks.filter(({ at }) => /^1e/.test(at.toExponential()));
  const marks = ticks.type === "log" && decades.length > 1 && !fit(ticks, length, extent) ? decades : ticks.marks;
  for (let stride = 1; ; stride++) {
    const kept = { ...ticks, marks: marks.filter((_, k) => k % stride === 0) };
    if (fit(kept, length, extent)) return kept;
  }
}

const SLANT = 35;
const [SINE, COSINE] = [Math.sin, Math.cos].map((each) => each((SLANT * Math.PI) / 180));

/** Grows in height where the y axis's title or slanted labels need it. */
export function layoutOf(
  axes: { x: Axis; y: Axis },
  values: { x: readonly number[]; y: readonly number[] },
  { width, height: wanted, font }: Size,
): Layout {
  const widthOf = (text: string) => textWidth(text, font);
  const widest = ({ marks }: Ticks) => marks.reduce((most, { text }) => Math.max(most, widthOf(text)), 0);
  const [marginTop, below] = [0.8 * font, 3 * font + 8];
  const frameHeight = Math.max(wanted - marginTop - below, 0.85 * widthOf(axes.y.label));
  const y = spaced(ticksOf(axes.y, values.y, frameHeight / (3.4 * font)), frameHeight, () => 1.5 * font);
  const beside = 1.6 * font + 13 + widest(y);
  const all = ticksOf(axes.x, values.x, (width - beside) / (5.5 * font));
  const marginRight = Math.max(font, axes.x.categories ? 0 : widest(all) / 2);
  const level = (text: string) => widthOf(text) + 0.6 * font;
  // Numbers can be read between their neighbours, where names cannot.
  const slanted =
    !!axes.x.categories && widest(all) > widthOf("0.00001") && !fit(all, width - beside - marginRight, level);
  const marginLeft = Math.max(beside, slanted ? COSINE * widthOf(all.marks[0].text) : 0, slanted ? widest(all) / 2 : 0);
  const x = spaced(all, width - marginLeft - marginRight, slanted ? () => (1.3 * font) / SINE : level);
  const marginBottom = below + (slanted ? 0.9 * SINE * widest(x) : 0);
  return {
    width,
    height: Math.round(marginTop + frameHeight + marginBottom),
    font,
    x,
    y,
    slant: slanted ? -SLANT : 0,
    margins: {
      marginLeft: Math.round(marginLeft),
      marginRight: Math.round(marginRight),
      marginTop: Math.round(marginTop),
      marginBottom: Math.round(marginBottom),
    },
  };
}
