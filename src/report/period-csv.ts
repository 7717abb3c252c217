/** A period's report as one table. The `row` column says what each line is. */
import { MAINTENANCE } from "../alarms/types.js";
import type { Cell } from "../base/csv.js";
import { isoTime } from "../base/format.js";
import { MARGIN, READINGS, type Span } from "./account.js";
import type { CsvTable } from "./contract.js";
import type { PeriodReport, StationReport } from "./gather.js";
import { listedIn, type Occurrence, type Tally } from "./occurrences.js";
import { timeWriter } from "./times.js";

const COMMON = ["row", "site", "transmitter", "call_sign", "from", "to", "from_utc", "to_utc"];
const MEASURED = READINGS.filter((name) => name !== MARGIN);
const OF_SPANS = [
  ...["channel", "mask", "excluded_channels", "estimate", "elapsed_s", "on_air_s"],
  ...["passing_s", "failing_s", "not_verified_s", "off_air_s", "unmonitored_s", "least_margin_db"],
  ...MEASURED.flatMap((name) => ["min", "mean", "max", "unit"].map((part) => `${name}_${part}`)),
  "shoulders_passing_s",
];
const OF_ALARMS = [
  ...["seq", "alarm", "severity", "message", "acknowledged", "acknowledged_by", "acknowledged_at", "note"],
  ...["suppressed", "shelved_by", "trace_seq"],
];

type Line = Record<string, Cell>;

const short = (value: number | undefined): Cell => (value === undefined ? value : Number(value.toPrecision(6)));
const yesNo = (value: boolean): string => (value ? "yes" : "no");

function spanCells(station: StationReport, { seconds, readings }: Span): Line {
  const line: Line = {
    channel: station.channel,
    mask: station.mask,
    excluded_channels: station.neighbours.join(" "),
    estimate: yesNo(station.estimate),
    elapsed_s: seconds.elapsed,
    on_air_s: seconds.onAir,
    passing_s: seconds.passing,
    shoulders_passing_s: seconds.shouldersPassing,
    failing_s: seconds.failing,
    not_verified_s: seconds.unverified,
    off_air_s: seconds.offAir,
    unmonitored_s: seconds.unmonitored,
    least_margin_db: short(readings[MARGIN]?.min),
  };
  for (const name of MEASURED) {
    for (const part of ["min", "mean", "max"] as const) line[`${name}_${part}`] = short(readings[name]?.[part]);
    line[`${name}_unit`] = readings[name]?.unit;
  }
  return line;
}

function alarmCells(occurrence: Occurrence, time: (wallMs: number) => string): Line {
  const { seq, alarm, severity, message, acknowledgements, suppressed } = occurrence;
  if (alarm === MAINTENANCE) return { row: MAINTENANCE, seq, message };
  return {
    ...{ row: "alarm", seq, alarm, severity, message, suppressed },
    acknowledged: yesNo(!occurrence.unacknowledged),
    acknowledged_by: acknowledgements.map(({ user }) => user).join(" | "),
    acknowledged_at: acknowledgements.map(({ timeMs }) => time(timeMs)).join(" | "),
    note: acknowledgements.flatMap(({ note }) => note ?? []).join(" | "),
    shelved_by: occurrence.shelvedBy,
    trace_seq: occurrence.evidenceSeq,
  };
}

function omissionCells({ alarm, count, listed }: Tally): Line {
  const message = `The last ${count - listed.length} of ${count} are left out. Ask for a shorter period.`;
  return { row: "left_out", alarm, message };
}

/** With no table named, all three. */
export function* csvRows(report: PeriodReport, table?: CsvTable): Generator<readonly Cell[]> {
  const { site, period, stations, tallies } = report;
  const wants = (name: CsvTable): boolean => name === (table ?? name);
  const columns = [...COMMON, ...(table === "alarms" ? [] : OF_SPANS), ...(wants("alarms") ? OF_ALARMS : [])];
  const time = timeWriter(period.timeZone);
  const row = (transmitter: string, fromMs: number, toMs: number | undefined, cells: Line): Cell[] => {
    const line: Line = {
      ...{ site: site.id, transmitter, call_sign: stations.find(({ id }) => id === transmitter)?.callSign },
      ...{ from: time(fromMs), from_utc: isoTime(fromMs) },
      ...(toMs !== undefined && { to: time(toMs), to_utc: isoTime(toMs) }),
    };
    return columns.map((column) => cells[column] ?? line[column]);
  };
  yield columns;
  for (const station of stations) {
    for (const span of [...(wants("summary") ? [station.total] : []), ...(wants("days") ? station.days : [])]) {
      const kind = span === station.total ? "summary" : "day";
      yield row(station.id, span.fromMs, span.toMs, { row: kind, ...spanCells(station, span) });
    }
  }
  if (!wants("alarms")) return;
  for (const each of listedIn(tallies))
    yield row(each.transmitter, each.raisedMs, each.clearedMs, alarmCells(each, time));
  for (const tally of tallies) {
    if (tally.count > tally.listed.length)
      yield row(tally.transmitter, period.fromMs, period.toMs, omissionCells(tally));
  }
}
