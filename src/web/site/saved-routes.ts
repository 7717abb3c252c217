/** Traces in the store: the reference, and the evidence of past violations. */
import { isoTime } from "../../base/format.js";
import type { Services } from "../../monitor/services.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { Reference as StoredReference } from "../../store/queries.js";
import type { Reference } from "../api/contract.js";
import * as requests from "../api/requests.js";
import { HttpError, route, type Route } from "../shell/route.js";
import { responsesOf, timedPlot, transmitterNamed } from "./transmitters.js";

export function savedRoutes(services: Pick<Services, "monitor" | "store" | "clock">): Route[] {
  const { store, clock, monitor } = services;
  const referenceOf = (transmitter: Transmitter): Reference | null => {
    const saved = store.reference(transmitter.id);
    if (!saved) return null;
    const plot = timedPlot(transmitter.id, saved, saved.timeMs, responsesOf(transmitter));
    return { ...plot, savedBy: saved.user ?? "", note: saved.note ?? null };
  };
  const save = ({ id }: Transmitter, reference: StoredReference | undefined): void => {
    if (!store.saveReference(id, reference)) throw new HttpError(507, "The disk would not take it. Free some space.");
  };
  return [
    route("GET transmitters/:transmitter/reference", {
      summary: "The saved reference trace",
      handle: ({ params }) => ({ reference: referenceOf(transmitterNamed(services, params.transmitter)) }),
    }),
    route("POST transmitters/:transmitter/reference", {
      summary: "Save the latest sweep as the reference",
      body: requests.action,
      handle({ params, actor }) {
        const transmitter = transmitterNamed(services, params.transmitter);
        const sweep = transmitter.freshSweep(clock.monoMs());
        if (sweep?.assessment.signal !== "present") {
          throw new HttpError(409, "There is no fresh sweep with a signal in it. Save one when the transmitter is on.");
        }
        const { trace, assessment, stamp } = sweep;
        save(transmitter, { trace, assessment, timeMs: stamp.wallMs, savedMs: clock.wallMs(), ...actor });
        return { reference: referenceOf(transmitter) };
      },
    }),
    route("POST transmitters/:transmitter/reference/remove", {
      summary: "Remove the reference",
      body: requests.action,
      handle({ params }) {
        save(transmitterNamed(services, params.transmitter), undefined);
        return { reference: null };
      },
    }),
    route("GET events/:seq/evidence", {
      summary: "A past violation's trace, the last good one, and the readings around it",
      handle({ params }) {
        const evidence = /^\d{1,15}$/.test(params.seq) ? store.evidence(Number(params.seq)) : undefined;
        if (!evidence) throw new HttpError(404, "No trace was kept for that event. Only mask alarms keep one.");
        const { seq, transmitter, sweep, lastGood, settings, readings } = evidence;
        const responses = responsesOf(monitor.transmitters.get(transmitter));
        return {
          event: store.events({ beforeSeq: seq + 1, afterSeq: seq - 1 }).events[0] ?? null,
          violation: timedPlot(transmitter, sweep, sweep.timeMs, responses),
          lastGood: lastGood && timedPlot(transmitter, lastGood, lastGood.timeMs, responses),
          settings,
          readings: [...readings.before, ...readings.after].flatMap(({ timeMs, values }) =>
            Object.entries(values).map(([name, value]) => ({
              name,
              unit: readings.units[name] ?? "",
              value,
              time: isoTime(timeMs),
            })),
          ),
        };
      },
    }),
  ];
}
