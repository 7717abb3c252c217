/** All that a period's report says, before it is laid out as a page or as CSV. */
import { SITE } from "../alarms/types.js";
import { InputError } from "../base/errors.js";
import { excerpt } from "../base/text.js";
import type { Config } from "../config/schema.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { neighboursOf } from "../monitor/sweep/neighbours.js";
import { addDays } from "../rules/dates.js";
import type { Queries } from "../store/queries.js";
import { type Account, accountOf } from "./account.js";
import type { CsvTable } from "./contract.js";
import { type Tally, tallyAlarms } from "./occurrences.js";
import { dayStartIn, type Period, type PeriodChoice, periodOf } from "./period.js";

const MOST_ALARMS = { html: 1000, csv: 50_000 };

export interface ReportRequest extends PeriodChoice {
  transmitter?: string;
  table?: CsvTable;
}

export interface StationReport extends TransmitterConfig, Account {
  id: string;
  /** Declared neighbours, in whose channels the mask is not judged. */
  neighbours: number[];
  estimate: boolean;
}

export interface PeriodReport {
  /** For its file, with no extension. */
  name: string;
  site: Config["site"];
  period: Period;
  madeMs: number;
  stations: StationReport[];
  tallies: Tally[];
}

/** A site whose record begins this month has no last month to report, so its usual report is of its days so far. */
function choiceFor(record: Queries, { site, transmitters }: Config, choice: PeriodChoice, nowMs: number): PeriodChoice {
  if ((choice.month ?? choice.from ?? choice.to) !== undefined) return choice;
  const wasWatchedBy = (toMs: number): boolean =>
    Object.keys(transmitters).some((id) => record.totals(id, { fromMs: 0, toMs }).watched > 0);
  const { lastDay, toMs, timeZone } = periodOf(choice, site.timezone, nowMs);
  if (wasWatchedBy(toMs)) return choice;
  const startOf = dayStartIn(timeZone);
  let from = addDays(lastDay, 1);
  while (startOf(addDays(from, 1)) <= nowMs && !wasWatchedBy(startOf(addDays(from, 1)))) from = addDays(from, 1);
  return { from };
}

export async function gather(
  record: Queries,
  config: Config,
  request: ReportRequest,
  nowMs: number,
  format: keyof typeof MOST_ALARMS,
): Promise<PeriodReport> {
  const { site, transmitters } = config;
  const period = periodOf(choiceFor(record, config, request, nowMs), site.timezone, nowMs);
  const only = request.transmitter;
  if (only !== undefined && !Object.hasOwn(transmitters, only)) {
    const known = Object.keys(transmitters).join(", ") || "none";
    throw new InputError(`There is no transmitter ${excerpt(only)}. There is: ${known}.`);
  }
  const isWanted = (id: string): boolean => id === (only ?? id) || id === SITE;
  const stations: StationReport[] = [];
  for (const [id, station] of Object.entries(transmitters)) {
    if (!isWanted(id)) continue;
    const neighbours = neighboursOf(station, config);
    const estimate =
      (station.analyzer?.settings.filterResponse ?? station.analyzer?.settings.beforeFilter) !== undefined;
    stations.push({ ...station, id, neighbours, estimate, ...(await accountOf(record, id, period)) });
  }
  const name = [site.id, only, period.firstDay, "to", period.lastDay, request.table].filter(Boolean).join("-");
  const tallies = await tallyAlarms(record, period, isWanted, MOST_ALARMS[format]);
  return { name, site, period, madeMs: nowMs, stations, tallies };
}
