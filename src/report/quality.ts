/** A signal's quality, as a section of the proof. */
import { withMinus } from "../base/format.js";
import type { Findings } from "../iq/figures.js";
import { type QualityChart, qualityCharts, qualityFacts } from "../iq/wording.js";
import { chart, FULL_WIDTH, line, numberAxis } from "./chart.js";
import { type Fact, facts, type Html, markup, section } from "./html.js";

function figureOf({ title, xTitle, yTitle, xs, ys, xRange, yRange, xTicks }: QualityChart): Html {
  const across = numberAxis(...xRange, xTitle, 8, false);
  return markup`<figure><h3>${title}</h3>${chart({
    description: title,
    width: FULL_WIDTH / 2,
    height: 140,
    across: { ...across, ticks: xTicks?.map((at) => ({ at, label: withMinus(String(at)) })) ?? across.ticks },
    up: numberAxis(...yRange, yTitle, 5, false),
    draw: (x, y) => line("mean", xs, ys, x, y),
  })}</figure>`;
}

export function qualitySection({ quality, curves, noQuality }: Findings, origin: readonly Fact[]): Html {
  const rows = [...(quality ? qualityFacts(quality) : []), ...origin];
  const half = Math.ceil(rows.length / 2);
  const content = markup`<p>${quality?.finding ?? `There is no SNR. ${noQuality ?? ""}`}</p>
<div class="pair">${facts(rows.slice(0, half))}${facts(rows.slice(half))}</div>
${
  curves &&
  markup`<div class="pair">${qualityCharts(curves).map(figureOf)}</div>
<p class="small">These include the receiver's own noise and filter. No FCC rule sets a limit on them.</p>`
}`;
  return section("Signal quality, not part of the verdict", content, "whole");
}
