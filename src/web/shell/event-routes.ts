import type { z } from "zod";
import type { Cell } from "../../base/csv.js";
import type { EventQuery, Queries } from "../../store/queries.js";
import { MOST_CSV_EVENTS, MOST_EVENTS } from "../api/limits.js";
import * as requests from "../api/requests.js";
import { CSV_TYPE, csvDownload } from "./csv.js";
import { route, type Route } from "./route.js";

const COLUMNS = [
  "seq",
  "time",
  "site",
  "transmitter",
  "alarm",
  "type",
  "severity",
  "message",
  "user",
  "note",
  "suppressed",
] as const;

function filterOf({ from, to, search, ...rest }: z.output<typeof requests.eventsCsv>): EventQuery {
  return { ...rest, fromMs: from, toMs: to, text: search };
}

export function eventRoutes(record: Pick<Queries, "events">): Route[] {
  function* rows(filter: EventQuery): Generator<readonly Cell[]> {
    yield COLUMNS;
    let beforeSeq: number | undefined;
    for (let count = 0; count < MOST_CSV_EVENTS; count += MOST_EVENTS) {
      const { events, more } = record.events({ ...filter, beforeSeq, limit: MOST_EVENTS });
      yield* events.map((event) => COLUMNS.map((column) => event[column]));
      if (!more) return;
      beforeSeq = events.at(-1)?.seq;
    }
    yield [`Older events are left out: an export holds ${MOST_CSV_EVENTS}. Narrow it with from and to.`];
  }
  return [
    route("GET events", {
      summary: "The record of alarm events, a page at a time",
      query: requests.events,
      handle({ query: { before, after, limit, ...filter } }) {
        const order = after === undefined ? "newest" : "oldest";
        const { events, more } = record.events({
          ...filterOf(filter),
          beforeSeq: before,
          afterSeq: after,
          order,
          limit,
        });
        return { events, next: more ? (events.at(-1)?.seq ?? null) : null };
      },
    }),
    route("GET events.csv", {
      summary: "The record of alarm events as CSV, newest first",
      query: requests.eventsCsv,
      produces: CSV_TYPE,
      handle: ({ query, reply }) => csvDownload(reply, "events", rows(filterOf(query))),
    }),
  ];
}
