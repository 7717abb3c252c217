/** The sheet that both reports are printed on. No state is told by colour alone, since many printers have none. */
import { VERSION } from "../base/package.js";
import { REPORT_POLICY } from "./contract.js";
import { type Content, cssString, type Html, list, markup, section } from "./html.js";

const MOST_FOOTER_CHARS = 90;

const FONT = markup`"Helvetica Neue", Arial, "Liberation Sans", sans-serif`;
const STYLE = markup`
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
html { font: 9pt/1.35 ${FONT}; color: #111; background: #fff; font-variant-numeric: tabular-nums; }
body { margin: 0; overflow-wrap: anywhere; }
@media screen {
  html { font-size: 10.5pt; background: #e9eaec; }
  body { max-width: 9.6in; margin: 1rem auto; padding: min(0.6in, 4vw); background: #fff; }
  section { overflow-x: auto; }
}
@media screen and (max-width: 640px) { body .pair { display: block; } }
header { display: flex; justify-content: space-between; align-items: end; gap: 2rem; border-bottom: 1.5pt solid; padding-bottom: 0.4rem; }
header p { margin: 0; }
header > p { text-align: right; color: #444; flex: none; }
header div p { font-size: 1.2rem; }
h1 { font-size: 2rem; line-height: 1.15; margin: 0; }
h2 { font-size: 1.2rem; margin: 1.1rem 0 0.35rem; border-bottom: 0.5pt solid #888; break-after: avoid; }
h3 { font-size: 1rem; margin: 0.7rem 0 0.2rem; break-after: avoid; }
p, ul { margin: 0.3rem 0; }
ul { padding-left: 1.2rem; }
li, tr, figure, dl div, .whole, .verdict { break-inside: avoid; }
.new-page { break-before: page; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1.8rem; align-items: start; }
.pair > * { min-width: 0; }
.small, figcaption { font-size: 0.88rem; color: #333; }
.banner { border: 1.5pt dashed; padding: 0.3rem; margin-top: 0.6rem; text-align: center; font-weight: bold; }
.verdict { border: 1pt solid var(--ink); border-left-width: 6pt; padding: 0.5rem 0.9rem; margin-top: 0.9rem; --ink: #8a5a00; }
.verdict strong { display: block; font-size: 1.45rem; color: var(--ink); }
.verdict.pass { --ink: #14632f; }
.verdict.fail { --ink: #a31515; }
dl { margin: 0; }
dl div { display: grid; grid-template-columns: 9rem 1fr; gap: 0.6rem; padding: 0.1rem 0; }
dt { color: #444; }
dd { margin: 0; }
.blank { border-bottom: 0.5pt solid #555; height: 1.6rem; }
div:has(> .blank) { align-items: end; }
table { width: 100%; border-collapse: collapse; margin: 0.3rem 0; font-size: 0.92rem; }
caption { text-align: left; font-weight: bold; }
th, td { padding: 0.1rem 0.3rem; text-align: right; vertical-align: top; overflow-wrap: normal; }
th { border-bottom: 0.75pt solid; vertical-align: bottom; }
td { border-bottom: 0.4pt solid #ccc; white-space: nowrap; }
.label, .words { text-align: left; }
:is(.label, .words):not(:first-child) { padding-left: 0.6rem; }
td.words { white-space: normal; overflow-wrap: anywhere; min-width: 7rem; }
.bad td { font-weight: bold; color: #a31515; background: #fbeeee; }
.log th:last-child { width: 23%; }
.log td { padding-block: 0.25rem; }
.verdict + .pair { margin: 0.6rem 0 0.2rem; }
.key:has(+ .pair) { break-after: avoid; }
a { color: inherit; }
figure { margin: 0.5rem 0; }
figure > svg { display: block; width: 100%; }
svg text { font-size: 10px; fill: #222; }
.defs { position: absolute; }
.key { display: flex; flex-wrap: wrap; gap: 0 1.2rem; justify-content: center; margin: 0.1rem 0 0.2rem; }
.key svg { vertical-align: -1px; margin-right: 0.3rem; }
path { fill: none; stroke-linejoin: round; }
.grid { stroke: #ddd; stroke-width: 0.6; }
.frame { fill: none; stroke: #555; stroke-width: 0.8; }
.trace { stroke: #3f78b5; stroke-width: 0.8; }
.mean { stroke: #123f73; stroke-width: 1.1; stroke-linecap: round; }
.spread { fill: #b9d0ea; }
.limit { stroke: #111; stroke-width: 1.4; }
.mark { stroke: #111; stroke-width: 0.8; stroke-dasharray: 6 3; }
.floor { stroke: #666; stroke-dasharray: 2 3; }
.channel { fill: #f1f3f5; }
.excluded { fill: url(#hatch); }
.band-pass { fill: #123f73; }
.band-estimated { fill: #fff; stroke: #123f73; stroke-width: 1.2; }
.band-fail { stroke: #b01212; stroke-width: 2; }
.band-unresolved { fill: #fff; stroke: #8a5a00; stroke-width: 1.3; }
.passing, .shouldersPassing, .failing, .unverified, .offAir, .unmonitored { stroke: #444; stroke-width: 0.4; }
.passing { fill: #93cba3; }
.shouldersPassing { fill: #dcefe1; }
.failing { fill: #8f1010; }
.unverified { fill: url(#hatch); }
.offAir { fill: #777; }
.unmonitored { fill: #fff; }
.sign { display: grid; grid-template-columns: 3fr 3fr 1.4fr; gap: 1.5rem; margin-top: 2.6rem; }
.sign span { border-top: 0.75pt solid; font-size: 0.88rem; }
`;

const HATCH = markup`<svg class="defs" width="0" height="0" aria-hidden="true"><pattern id="hatch" width="5" height="5"
patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M2 0v5" stroke="#c9a24d"/></pattern></svg>`;

export interface Sheet {
  title: string;
  /** Who and when. It also stands at the foot of each page, so that a loose page can be placed. */
  subject: string;
  made: string;
  simulated?: boolean;
}

export function page({ title, subject, made, simulated }: Sheet, body: Content): string {
  const name = `${simulated ? "SIMULATED. " : ""}${title}: ${subject}`;
  const footer = name.length > MOST_FOOTER_CHARS ? `${name.slice(0, MOST_FOOTER_CHARS)}…` : name;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}</title>
<style>${STYLE}
@page { size: letter; margin: 0.55in 0.65in 0.7in; font: 7.5pt ${FONT}; color: #444;
  @bottom-left { content: ${cssString(footer)}; }
  @bottom-right { content: "Page " counter(page) " of " counter(pages); }
}</style></head>
<body>${HATCH}<header><div><h1>${title}</h1><p>${subject}</p></div><p>Made ${made}<br>by maskwatch ${VERSION}</p></header>
<main>${simulated && markup`<p class="banner">SIMULATED. This comes from the demo's modelled station, and no transmitter was measured.</p>`}
${body}</main></body></html>
`.text;
}

/** The terms stay on the page that is signed, so that a signature never stands alone. */
export function signature(statement: string, { heading, terms }: { heading: string; terms: Content[] }): Html {
  const lines = markup`<div class="sign"><span>Signed</span><span>Name and title</span><span>Date</span></div>`;
  return markup`<div class="whole">${section(heading, markup`<div class="small">${list(terms)}</div>`)}
${section("Signature", markup`<p>${statement}</p>${lines}`)}</div>`;
}
