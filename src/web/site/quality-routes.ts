import { quality } from "../../measurements/quality/index.js";
import { route, type Route } from "../shell/route.js";
import type { WebServices } from "./services.js";
import { transmitterNamed } from "./transmitters.js";

export function qualityRoutes(services: Pick<WebServices, "monitor" | "measurements">): Route[] {
  return [
    route("GET transmitters/:transmitter/quality", {
      summary: "The latest capture's figures and curves",
      handle: ({ params }) => ({
        capture:
          services.measurements.running(quality).latestOf(transmitterNamed(services, params.transmitter)) ?? null,
      }),
    }),
  ];
}
