/** The engineer's entry of a frequency measurement. */
import { deadlines } from "../../measurements/deadlines/index.js";
import * as requests from "../api/requests.js";
import { route, type Route } from "../shell/route.js";
import type { WebServices } from "./services.js";
import { transmitterNamed } from "./transmitters.js";

export function frequencyRoutes(services: Pick<WebServices, "monitor" | "log" | "measurements">): Route[] {
  return [
    route("POST transmitters/:transmitter/frequency", {
      summary: "Enter a frequency measurement, for 47 CFR 74.762",
      body: requests.frequency,
      handle({ params, body, actor }) {
        const { id } = transmitterNamed(services, params.transmitter);
        const entry = { day: body.date, errorHz: body.error, ...actor };
        const frequency = services.measurements.running(deadlines).fcc.enter(id, entry);
        services.log.info({ transmitter: id, ...entry }, `${id}: a frequency measurement was entered`);
        return { frequency };
      },
    }),
  ];
}
