import { METRICS_CONTENT_TYPE } from "../../outputs/prometheus.js";
import { route, type Route } from "./route.js";

export interface StatusSource {
  /** Plain JSON. */
  status: () => unknown;
  metrics: () => string | Promise<string>;
  isHealthy: () => boolean;
}

export function statusRoutes({ status, metrics, isHealthy }: StatusSource): Route[] {
  return [
    route("GET /healthz", {
      summary: "Whether polling makes progress; 503 if not",
      role: "anyone",
      handle({ reply }) {
        const healthy = isHealthy();
        void reply.code(healthy ? 200 : 503);
        return { status: healthy ? "ok" : "stuck" };
      },
    }),
    route("GET /metrics", { summary: "Prometheus metrics", produces: METRICS_CONTENT_TYPE, handle: metrics }),
    // By its whole path, since a fleet's status is not the site's that the contract names.
    route("GET /api/v1/status", { summary: "The present state", handle: status }),
  ];
}
