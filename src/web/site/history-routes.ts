import { setImmediate as breathe } from "node:timers/promises";
import type { z } from "zod";
import type { Cell } from "../../base/csv.js";
import { isoTime } from "../../base/format.js";
import type { Services } from "../../monitor/services.js";
import type { Range } from "../../store/queries.js";
import type { History } from "../api/contract.js";
import { MOST_EVENTS, MOST_SERIES } from "../api/limits.js";
import * as requests from "../api/requests.js";
import { CSV_TYPE, csvDownload } from "../shell/csv.js";
import { HttpError, route, type Route } from "../shell/route.js";
import { transmitterNamed } from "./transmitters.js";

const HOUR_MS = 3_600_000;
const STATISTICS = ["min", "mean", "max"] as const;

type Query = z.output<typeof requests.history>;
type Table = Omit<History, "events">;

/** More digits than any meter has would only double the size of the reply. */
const trimmed = (values: (number | null)[]): (number | null)[] =>
  values.map((value) => (value === null || Number.isInteger(value) ? value : Number(value.toPrecision(6))));

function* rowsOf({ timeMs, series }: Table): Generator<Cell[]> {
  const heading = ({ name, unit }: Table["series"][number]): string[] =>
    STATISTICS.map((statistic) => `${name} ${statistic}${unit && ` (${unit})`}`);
  yield ["time", ...series.flatMap(heading)];
  for (const [i, ms] of timeMs.entries()) {
    yield [isoTime(ms), ...series.flatMap((each) => STATISTICS.map((statistic) => each[statistic][i]))];
  }
}

export function historyRoutes(services: Pick<Services, "monitor" | "store" | "clock">): Route[] {
  const { store, clock } = services;
  const rangeOf = ({ to: toMs = clock.wallMs() + 1, from: fromMs = toMs - HOUR_MS }: Query): Range => {
    if (fromMs >= toMs) throw new HttpError(400, "from: Give a time before `to`, which is now by default.");
    return { fromMs, toMs };
  };
  const tableOf = async (transmitter: string, query: Query, range: Range): Promise<Table> => {
    const recorded = store.series(transmitter).map(({ name }) => name);
    // A transmitter that has left the config still has its record.
    if (!recorded.length) transmitterNamed(services, transmitter);
    const table: Table = { transmitter, stepMs: 0, timeMs: [], series: [] };
    for (const name of query.series ?? recorded.slice(0, MOST_SERIES)) {
      const { unit, stepMs, timeMs, min, mean, max } = store.history({
        transmitter,
        name,
        points: query.points,
        ...range,
      });
      Object.assign(table, { stepMs, timeMs });
      table.series.push({ name, unit: unit ?? "", min: trimmed(min), mean: trimmed(mean), max: trimmed(max) });
      // SQLite answers on this thread, so let a poll in between two series.
      await breathe();
    }
    return table;
  };
  return [
    route("GET transmitters/:transmitter/history", {
      summary: "Trends: the least, mean and greatest in each step, with the alarms",
      query: requests.history,
      async handle({ params: { transmitter }, query }) {
        const range = rangeOf(query);
        const events = (["raised", "cleared"] as const)
          .flatMap((type) => store.events({ transmitter, type, limit: MOST_EVENTS / 2, ...range }).events)
          .sort((a, b) => a.seq - b.seq);
        return { ...(await tableOf(transmitter, query, range)), events };
      },
    }),
    route("GET transmitters/:transmitter/history.csv", {
      summary: "Trends as CSV",
      query: requests.historyCsv,
      produces: CSV_TYPE,
      handle: async ({ params: { transmitter }, query, reply }) =>
        csvDownload(reply, `${transmitter}-history`, rowsOf(await tableOf(transmitter, query, rangeOf(query)))),
    }),
  ];
}
