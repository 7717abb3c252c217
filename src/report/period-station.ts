/** One transmitter's pages in a period's report. */
import { formatDb, formatHz, formatValue, listOf, withMinus } from "../base/format.js";
import { labelOf } from "../base/labels.js";
import { MASK_RULE } from "../rules/masks.js";
import { ESTIMATE } from "../spectrum/advice.js";
import { TWO_SAMPLES } from "../spectrum/two-samples/words.js";
import type { Summary } from "../store/queries.js";
import { byMonth, CHANNEL_POWER, MARGIN, type ReadingName, READINGS, type Span, statesIn } from "./account.js";
import type { StationReport } from "./gather.js";
import { type Column, facts, type Html, markup, section, table } from "./html.js";
import { readingChart, STATE_NAMES, stateChart, timeAxis } from "./period-charts.js";
import { clockTime, share, spelledTime } from "./times.js";

/** A longer period is tabled by the month. */
const MOST_DAY_ROWS = 62;

export const nameOf = ({ id, callSign }: Pick<StationReport, "id" | "callSign">): string => callSign ?? id;

function reading(summary: Summary | undefined, part: "min" | "mean" | "max"): string {
  if (!summary) return "–";
  const { unit, [part]: value } = summary;
  if (unit.startsWith("dB")) return withMinus(formatDb(value).replace("dB", unit));
  return withMinus(formatValue(Number(value.toPrecision(3)), unit));
}

function verdictBox({ total: { seconds }, mask, analyzer, neighbours, estimate }: StationReport): Html {
  const { passing, shouldersPassing, failing, unverified, unmonitored, elapsed } = seconds;
  const unknown = unverified + unmonitored;
  const shoulders = `The shoulders passed for ${share(shouldersPassing, elapsed)} of the period`;
  const verifyToHz = analyzer?.settings.verifyTo;
  const [style, headline] = failing
    ? ["fail", `The mask was failing for ${spelledTime(failing)}`]
    : passing
      ? [
          unknown || shouldersPassing ? "" : "pass",
          `Passing for ${share(passing, elapsed)} of the period, with no failure seen`,
        ]
      : ["", shouldersPassing ? `${shoulders}, with no failure seen` : "The mask was not verified in this period"];
  const lines = [
    `Judged against the ${mask} mask of ${MASK_RULE}.` +
      (unknown
        ? ` For ${share(unknown, elapsed)} of the period it was not verified or not monitored. That time is not counted as compliant.`
        : ""),
    shouldersPassing > 0 &&
      `${shoulders}${verifyToHz ? `, out to ${formatHz(verifyToHz)} from each edge` : ""}. The rest of the mask was not verified in that time.`,
    !analyzer && "This transmitter has no analyzer, so its mask cannot be verified.",
    neighbours.length > 0 &&
      `Not judged: bands in the channel of a declared neighbour (${listOf(neighbours)}) while it was on the air.`,
    estimate && (analyzer?.settings.beforeFilter ? TWO_SAMPLES : ESTIMATE),
  ];
  return markup`<div class="verdict ${style}"><strong>${headline}</strong>${lines.map((text) => text && markup`<p>${text}</p>`)}</div>`;
}

function timeTable(total: Span): Html {
  const { seconds } = total;
  const rows = [
    ...statesIn([total]).map((state) => [STATE_NAMES[state], seconds[state]] as const),
    ["The whole period", seconds.elapsed] as const,
  ];
  return table(
    [
      { heading: "Time", cell: ([name]) => name, kind: "label" },
      { heading: "h:min:s", cell: ([, spent]) => clockTime(spent) },
      { heading: "Share", cell: ([, spent]) => share(spent, seconds.elapsed) },
    ],
    rows,
    { isBad: ([name, spent]) => name === STATE_NAMES.failing && spent > 0 },
  );
}

function readingTable({ readings }: Span): Html {
  const names = READINGS.filter((name) => readings[name]);
  if (!names.length) return markup`<p>Nothing was measured in this period.</p>`;
  return table<ReadingName>(
    [
      { heading: "Reading", cell: (name) => labelOf(name), kind: "label" },
      { heading: "Least", cell: (name) => reading(readings[name], "min") },
      { heading: "Mean", cell: (name) => reading(readings[name], "mean") },
      { heading: "Greatest", cell: (name) => reading(readings[name], "max") },
    ],
    names,
  );
}

function keyFacts({ total: { seconds, readings }, days, licensedPowerW, licensedErpW }: StationReport): Html {
  const margin = readings[MARGIN];
  const day = days.find((each) => each.readings[MARGIN]?.min === margin?.min)?.name ?? "";
  const onAir = seconds.onAir ? `${spelledTime(seconds.onAir)} (${share(seconds.onAir, seconds.elapsed)})` : "Not seen";
  const licensed = (watts: number | undefined): string => (watts ? formatValue(watts, "W") : "Not stated");
  return markup`<div class="pair">${facts([
    ["Seen on the air", onAir],
    ["Least margin", margin ? `${reading(margin, "min")}, on ${day}` : "Not measured"],
  ])}${facts([
    ["Licensed output", licensed(licensedPowerW)],
    ["Licensed ERP", licensed(licensedErpW)],
  ])}</div>`;
}

function spanTable(spans: readonly Span[], heading: string, power: ReadingName): Html {
  const columns: Column<Span>[] = [
    { heading, cell: ({ name }) => name, kind: "label" },
    { heading: "On the air", cell: ({ seconds }) => clockTime(seconds.onAir) },
    ...statesIn(spans).map((state) => ({
      heading: STATE_NAMES[state],
      cell: ({ seconds }: Span) => clockTime(seconds[state]),
    })),
    { heading: "Least margin", cell: ({ readings }) => reading(readings[MARGIN], "min") },
    { heading: "Least power", cell: ({ readings }) => reading(readings[power], "min") },
    { heading: "Greatest power", cell: ({ readings }) => reading(readings[power], "max") },
  ];
  return table(columns, spans, { isBad: ({ seconds }) => seconds.failing > 0 });
}

export function stationPages(station: StationReport, timeZone: string, isFirst: boolean): Html {
  const { total, days, bars, channel, licensedPowerW } = station;
  const [unit, spans] = days.length > MOST_DAY_ROWS ? ["Month", byMonth(days)] : ["Day", days];
  const across = timeAxis(station, timeZone);
  const power = total.readings.forward_power ? "forward_power" : CHANNEL_POWER;
  const inWatts = total.readings[power]?.unit === "W";
  const licensed = inWatts && licensedPowerW ? { value: licensedPowerW, label: "Licensed output" } : undefined;
  const summary = [
    verdictBox(station),
    keyFacts(station),
    markup`<div class="pair">${timeTable(total)}${readingTable(total)}</div>`,
    stateChart(bars.length ? bars : spans, across),
    readingChart(station, across, { name: MARGIN, title: "Margin", mark: { value: 0, label: "The mask's limit" } }),
    readingChart(station, across, {
      name: power,
      title: power === CHANNEL_POWER ? "Sample" : "Forward",
      mark: licensed,
    }),
  ];
  return markup`${section(`${nameOf(station)}, channel ${channel}`, summary, isFirst ? undefined : "new-page")}
${section(`${nameOf(station)}, by the ${unit.toLowerCase()}`, spanTable(spans, unit, power), "whole")}`;
}
