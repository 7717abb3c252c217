/** A period's report as a page. */
import { setImmediate as breathe } from "node:timers/promises";
import type { Queries } from "../store/queries.js";
import type { PeriodReport } from "./gather.js";
import { type Html, markup } from "./html.js";
import { page, signature } from "./page.js";
import { timeWriter } from "./times.js";
import { alarmPages } from "./period-alarms.js";
import { stationPages } from "./period-station.js";

const TERMS = [
  [
    "Passing, failing.",
    "A fresh sweep gave that verdict; a harmonic or spurious emission over the limit is failing too. Time in maintenance, or with an alarm shelved, counts like any other.",
  ],
  [
    "Shoulders pass.",
    "Every band passed out to the distance that the engineer had accepted, and the analyzer could not judge those beyond.",
  ],
  [
    "Not verified.",
    "A device was answering, but no fresh sweep settled the mask: the analyzer was absent, lost or inconclusive.",
  ],
  ["Off the air.", "Every source that was answering showed no output."],
  ["Unmonitored.", "maskwatch was not running, no device was answering, or the record no longer reaches back so far."],
  [
    "Margin.",
    "The least among the bands that were truly measured in each sweep. Those at the analyzer's own limit are left out.",
  ],
  [
    "Readings.",
    "Of every good reading, those taken off the air too. Power is forward power, or with no meter, that in the sample.",
  ],
  [
    "Limits.",
    "Sweeps cover the spectrum near the channel, and may miss a fault that comes and goes between two. No allowance is made for the instruments' uncertainty. The channel, mask, neighbours and licensed power are those now in the config.",
  ],
];

export async function periodPage(record: Queries, report: PeriodReport, simulated = false): Promise<string> {
  const { site, period, stations } = report;
  const time = timeWriter(period.timeZone);
  const pages: Html[] = [];
  for (const station of stations) {
    pages.push(stationPages(station, period.timeZone, pages.length === 0));
    await breathe();
  }
  const subject = `${site.name ?? site.id}, ${[...new Set([period.firstDay, period.lastDay])].join(" to ")}`;
  return page({ title: "Station report", subject, made: time(report.madeMs), simulated }, [
    markup`<p class="small">From ${time(period.fromMs)} up to ${time(period.toMs)}. Days and times are those of ${period.timeZone}.
${period.unfinished && markup`<b>The last day is not over.</b>`}</p>`,
    pages,
    await alarmPages(record, report),
    signature("I have reviewed this report.", {
      heading: "How to read this report",
      terms: TERMS.map(([term, meaning]) => markup`<b>${term}</b> ${meaning}`),
    }),
  ]);
}
