import { formatNumber } from "../support/numbers.js";

/** Text that is already markup. Anything else is escaped on its way into a page. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false || content === null) return "";
  if (Array.isArray(content)) return content.map(markupOf).join("");
  return (typeof content === "number" ? formatNumber(content) : String(content)).replace(
    /[&<>"']/g,
    (mark) => `&#${mark.charCodeAt(0)};`,
  );
}

export const html = (strings: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(strings.reduce((text, next, k) => text + markupOf(contents[k - 1]) + next));

/** Columns that are empty in every row are left out. */
export function table(header: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const used = [...header.keys()].filter((column) => rows.some((row) => row[column] !== undefined));
  // A number may come formatted, with its error or its unit.
  const isNumber = (cell: Content) =>
    typeof cell === "number" || (typeof cell === "string" && /^-?[\d.,]+(?:e-?\d+)?(?: ± \S+| \S{1,5})?$/.test(cell));
  const sides = header.map((_, column) => (rows.some((row) => isNumber(row[column])) ? "number" : "text"));
  const head =
    header.some(Boolean) &&
    html`<thead><tr>${used.map((column) => html`<th class="${sides[column]}">${header[column]}</th>`)}</tr></thead>`;
  const body = rows.map(
    (row) => html`<tr>${used.map((column) => html`<td class="${sides[column]}">${row[column] ?? "–"}</td>`)}</tr>`,
  );
  return html`<div class="scroll"><table>${head}<tbody>${body}</tbody></table></div>`;
}

/** Names and values, without those that have none. */
export const facts = (entries: readonly (readonly [Content, Content])[]): Markup =>
  html`<dl>${entries.map(([name, value]) => value !== undefined && value !== false && html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;

export const section = (title: string, ...body: Content[]): Markup => html`<section><h2>${title}</h2>${body}</section>`;

export const note = (...body: Content[]): Markup => html`<p class="note">${body}</p>`;

export const sideBySide = (...parts: Content[]): Markup =>
  html`<div class="pair">${parts.map((part) => html`<div>${part}</div>`)}</div>`;

export const STYLE = `
:root { --ink: #1c2430; --paper: #fff; --faint: #55606e; --rule: #dde2e8; --panel: #f5f7f9; --link: #0067a1; --warning: #fff6e5; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --ink: #e4e9ef; --paper: #14181e; --faint: #a3aebb; --rule: #333c47; --panel: #1d232b; --link: #6cc0f0; --warning: #382c14; }
  figure svg, .legend i { filter: brightness(1.25); } figure [fill-opacity="0.2"] { fill-opacity: 0.4; }
}
a { color: var(--link); } @media print { .legend a { display: none; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 940px; margin: 0 auto; padding: 28px 20px 60px; }
h1 { font-size: 26px; margin: 0 0 4px; overflow-wrap: anywhere; }
h2 { font-size: 18px; margin: 34px 0 10px; padding-bottom: 4px; border-bottom: 1px solid var(--rule); }
h3 { font-size: 15px; margin: 20px 0 0; }
.lead, .note, dt, th { color: var(--faint); } .lead { margin: 0 0 14px; } .note { font-size: 13.5px; margin: 8px 0; }
dl { display: flex; flex-wrap: wrap; gap: 10px 30px; margin: 12px 0; } dt { font-size: 12.5px; } dd { margin: 0; font-weight: 600; }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; border-bottom: 1px solid var(--rule); text-align: left; } th { font-weight: 500; font-size: 12.5px; }
.number { text-align: right; } td.number { white-space: nowrap; } .scroll { overflow-x: auto; }
@media (max-width: 600px) { td.text { min-width: 9em; } }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(360px, 100%), 1fr)); gap: 8px 24px; align-items: start; }
.warning { background: var(--warning); border-left: 4px solid #d98a00; padding: 7px 12px; margin: 6px 0; overflow-wrap: anywhere; }
figure { margin: 10px 0; break-inside: avoid; } figure svg { max-width: 100%; height: auto; display: block; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; font-size: 13px; justify-content: flex-end; }
.legend i { display: inline-block; width: 22px; margin-right: 6px; vertical-align: middle; }
pre { background: var(--panel); padding: 12px 14px; overflow: auto; font-size: 13px; max-height: 600px; }
`;

/** One file that needs nothing else, and in which no script can run. */
export function page(
  { title, lead, warnings = [] }: { title: string; lead: Content; warnings?: readonly string[] },
  ...body: Content[]
): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="fourier-moments/report 1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><h1>${title}</h1><p class="lead">${lead}</p>
${warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
${body}
</body></html>
`.text;
}
