/** The alarms of a period's report, and the traces that were saved with them. */
import { setImmediate as breathe } from "node:timers/promises";
import { MAINTENANCE } from "../alarms/types.js";
import { SITE_ALARMS } from "../measurements/declared.js";
import { type Plot, plotOf } from "../spectrum/plot.js";
import type { Queries } from "../store/queries.js";
import { FULL_WIDTH } from "./chart.js";
import type { PeriodReport } from "./gather.js";
import { type Column, type Content, type Html, markup, section, table } from "./html.js";
import { listedIn, type Occurrence, type Tally } from "./occurrences.js";
import { nameOf } from "./period-station.js";
import { spectrumChart, spectrumKey } from "./spectrum-chart.js";
import { clockTime, timeWriter } from "./times.js";
import { headline, leastMargin, qualifications } from "./verdict.js";

const MOST_TRACES = 60;
const TRACE_POINTS = 700;

interface Writers {
  time: (wallMs: number) => string;
  who: (transmitter: string) => string;
}

/** Violations first, and then each alarm in turn, so that one which chatters cannot take every place. */
function chosenForTraces(tallies: readonly Tally[]): Occurrence[] {
  const ranked = tallies.flatMap(({ listed, alarm }) =>
    listed
      .filter(({ evidenceSeq }) => evidenceSeq !== undefined)
      .map((occurrence, turn) => ({
        occurrence,
        rank: SITE_ALARMS.kindOf(alarm).category === "mask" || turn === 0 ? turn : turn + MOST_TRACES,
      })),
  );
  const chosen = ranked.sort((a, b) => a.rank - b.rank).slice(0, MOST_TRACES);
  return chosen.map(({ occurrence }) => occurrence).sort((a, b) => a.seq - b.seq);
}

async function savedTraces(record: Queries, tallies: readonly Tally[], { time, who }: Writers) {
  const figures = new Map<number, Html>();
  const plots: Plot[] = [];
  for (const { seq, evidenceSeq = seq, transmitter, alarm } of chosenForTraces(tallies)) {
    await breathe();
    const evidence = record.evidence(evidenceSeq);
    if (!evidence) continue;
    const { trace, assessment, timeMs } = evidence.sweep;
    // The responses of that day, which the config may no longer have.
    const plot = plotOf(trace, assessment, evidence.settings, TRACE_POINTS);
    const words = [`${headline(assessment)}.`, leastMargin(assessment), ...qualifications(assessment)].join(" ");
    plots.push(plot);
    figures.set(
      seq,
      markup`<figure id="trace-${seq}"><h3>No. ${seq}: ${who(transmitter)}, ${alarm}</h3>${spectrumChart(plot, 185, FULL_WIDTH / 2)}
<figcaption>Swept ${time(timeMs)}. ${words}</figcaption></figure>`,
    );
  }
  return { figures, plots };
}

function tallyTable(tallies: readonly Tally[], { who }: Writers): Html {
  return table<Tally>(
    [
      { heading: "Of", cell: ({ transmitter }) => who(transmitter), kind: "words" },
      { heading: "Alarm", cell: ({ alarm }) => alarm, kind: "words" },
      { heading: "Times", cell: ({ count }) => count },
      { heading: "Critical", cell: ({ critical }) => critical },
      { heading: "Not acknowledged", cell: ({ unacknowledged }) => unacknowledged },
      { heading: "Stood for, h:min:s", cell: ({ activeMs }) => clockTime(activeMs / 1000) },
      {
        heading: "Listed below",
        cell: ({ count, listed }) => (listed.length < count ? `the first ${listed.length}` : "all"),
      },
    ],
    tallies,
  );
}

function answers({ acknowledgements, unacknowledged, suppressed, shelvedBy }: Occurrence, { time }: Writers): Content {
  const lines = [
    ...acknowledgements.map(
      ({ user, timeMs, note }) => markup`<b>${user}</b>, ${time(timeMs)}${note && `: “${note}”`}`,
    ),
    unacknowledged && (acknowledgements.length ? "Raised again, and not acknowledged" : "Nobody"),
    shelvedBy !== undefined && `Shelved by ${shelvedBy}`,
    suppressed && `Not paged: ${suppressed}`,
  ];
  return lines.map((text) => text && markup`<div>${text}</div>`);
}

function traceNote({ seq, evidenceSeq, alarm }: Occurrence, printed: ReadonlyMap<number, Html>): Content {
  if (printed.has(seq)) return markup`<a href="#trace-${seq}">Its trace is printed below.</a>`;
  if (evidenceSeq !== undefined) return "Its trace is in the record, and not printed.";
  return SITE_ALARMS.kindOf(alarm).keepsEvidence === true && "No trace is kept.";
}

export async function alarmPages(record: Queries, { tallies, stations, period }: PeriodReport): Promise<Content> {
  const time = timeWriter(period.timeZone);
  const who = (id: string): string => nameOf(stations.find((station) => station.id === id) ?? { id });
  const writers = { time, who };
  const { figures, plots } = await savedTraces(record, tallies, writers);
  const lasting: Column<Occurrence> = {
    heading: "From, to",
    kind: "label",
    cell: ({ raisedMs, clearedMs }) =>
      markup`${time(raisedMs)}<br>${clearedMs === undefined ? "not ended" : time(clearedMs)}`,
  };
  const columns: Column<Occurrence>[] = [
    { heading: "No.", cell: ({ seq }) => seq },
    lasting,
    {
      heading: "Alarm",
      kind: "words",
      cell: (each) =>
        markup`<b>${each.alarm}, ${each.severity}.</b> ${each.message} <i>${traceNote(each, figures)}</i>`,
    },
    { heading: "Acknowledged by", kind: "words", cell: (each) => answers(each, writers) },
  ];
  const alarms = tallies.filter(({ alarm }) => alarm !== MAINTENANCE);
  const windows = listedIn(tallies.filter(({ alarm }) => alarm === MAINTENANCE));
  const omitted = tallies.reduce((sum, { count, listed }) => sum + count - listed.length, 0);
  const leftOut = `${omitted} more are counted here but not listed. The CSV, or a shorter period, lists more.`;
  return [
    section(
      "Alarms",
      alarms.length
        ? [tallyTable(alarms, writers), omitted > 0 && markup`<p><b>${leftOut}</b></p>`]
        : markup`<p>No alarm is on record for this period. None can be raised while maskwatch is not running.</p>`,
    ),
    alarms.length > 0 && section("Each alarm", markup`<div class="log">${table(columns, listedIn(alarms))}</div>`),
    windows.length > 0 &&
      section(
        "Maintenance",
        table([lasting, { heading: "Window", kind: "words", cell: (each) => each.message }], windows),
      ),
    figures.size > 0 &&
      section("Saved traces", markup`${spectrumKey(plots)}<div class="pair">${[...figures.values()]}</div>`),
  ];
}
