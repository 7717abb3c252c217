/** Printable reports. Their code is loaded when the first is asked for. */
import { finished } from "node:stream/promises";
import type { FastifyReply } from "fastify";
import { formatDuration } from "../../base/format.js";
import { type LiveProof, REPORT_POLICY } from "../../report/contract.js";
import type { ReportRequest } from "../../report/gather.js";
import * as requests from "../api/requests.js";
import { CSV_TYPE, csvDownload } from "../shell/csv.js";
import { HttpError, route, type Route } from "../shell/route.js";
import type { WebServices } from "./services.js";
import { transmitterNamed } from "./transmitters.js";

export const HTML_TYPE = "text/html; charset=utf-8";
const MOST_AT_ONCE = 2;
const STALLED_MS = 60_000;

/** The dashboard's policy would refuse a report's styles, which are in the file. */
export function reportReply(reply: FastifyReply, fileName: string, html: string): string {
  void reply.headers({
    "content-security-policy": `${REPORT_POLICY}; frame-ancestors 'none'`,
    "content-disposition": `inline; filename="${fileName.replace(/[^\w.-]/g, "_")}"`,
  });
  return html;
}

export function reportRoutes(services: WebServices): Route[] {
  const { config, clock, store } = services;

  async function proofOf(id: string): Promise<LiveProof> {
    const transmitter = transmitterNamed(services, id);
    const { liveProof } = await import("../../report/live-proof.js");
    const sweep = transmitter.freshSweep(clock.monoMs());
    if (sweep) return liveProof(services, transmitter, sweep);
    if (!transmitter.config.analyzer) {
      throw new HttpError(
        409,
        `${id} has no analyzer. Make a proof from a saved trace with \`maskwatch check --report\`.`,
      );
    }
    const last = transmitter.sweep;
    const why = last
      ? `The last sweep of ${id} is ${formatDuration(clock.monoMs() - last.stamp.monoMs)} old, which is stale`
      : `${id} has not been swept since the daemon started`;
    throw new HttpError(409, `${why}, so there is no proof to give. Check the analyzer, and try again.`);
  }

  let running = 0;
  /** A report is in memory until it has been sent, so it keeps its place until then. */
  async function inTurn<T>({ raw }: FastifyReply, work: () => Promise<T>): Promise<T> {
    if (running >= MOST_AT_ONCE) {
      throw new HttpError(429, "Other reports are being made. Try again in a moment.", { "retry-after": "2" });
    }
    running++;
    const made = work();
    void Promise.allSettled([made, finished(raw)]).then(() => running--);
    return made.finally(() => raw.setTimeout(STALLED_MS, () => raw.destroy()));
  }

  async function gathered(request: ReportRequest, format: "html" | "csv") {
    return (await import("../../report/gather.js")).gather(store, config, request, clock.wallMs(), format);
  }

  return [
    route("GET transmitters/:transmitter/proof", {
      summary: "A proof of performance from the latest sweep, if that is fresh",
      produces: HTML_TYPE,
      async handle({ params, reply }) {
        const { fileName, html } = await proofOf(params.transmitter);
        return reportReply(reply, fileName, html);
      },
    }),
    route("GET transmitters/:transmitter/proof.json", {
      summary: "The same proof, with its verdict",
      handle: ({ params }) => proofOf(params.transmitter),
    }),
    route("GET report", {
      summary: "The report for a period; by default, last month",
      query: requests.report,
      produces: HTML_TYPE,
      handle: ({ query, reply }) =>
        inTurn(reply, async () => {
          const report = await gathered(query, "html");
          const { periodPage } = await import("../../report/period-page.js");
          return reportReply(
            reply,
            `${report.name}.html`,
            await periodPage(store, report, services.demo !== undefined),
          );
        }),
    }),
    route("GET report.csv", {
      summary: "The report for a period as CSV",
      query: requests.reportCsv,
      produces: CSV_TYPE,
      handle: ({ query, reply }) =>
        inTurn(reply, async () => {
          const report = await gathered(query, "csv");
          const { csvRows } = await import("../../report/period-csv.js");
          return csvDownload(reply, report.name, csvRows(report, query.table));
        }),
    }),
  ];
}
