/** The engineer's entry of a frequency measurement. */
import type { Insight } from "../../monitor/insight/insight.js";
import type { Services } from "../../services.js";
import * as requests from "../api/requests.js";
import { route, type Route } from "../shell/route.js";
import { transmitterNamed } from "./transmitters.js";

export function frequencyRoutes(services: Pick<Services, "monitor" | "log"> & { insight: Insight }): Route[] {
  return [
    route("POST transmitters/:transmitter/frequency", {
      summary: "Enter a frequency measurement, for 47 CFR 74.762",
      body: requests.frequency,
      handle({ params, body, actor }) {
        const { id } = transmitterNamed(services, params.transmitter);
        const entry = { day: body.date, errorHz: body.error, ...actor };
        const frequency = services.insight.clocks.enter(id, entry);
        services.log.info({ transmitter: id, ...entry }, `${id}: a frequency measurement was entered`);
        return { frequency };
      },
    }),
  ];
}
