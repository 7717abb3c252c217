import type { AddressInfo } from "node:net";
import { fastify } from "fastify";
import { codeOf, InputError, messageOf } from "../errors.js";
import { needsAttention, siteStatus } from "../monitor/status.js";
import { METRICS_CONTENT_TYPE, siteScrape } from "../outputs/prometheus.js";
import type { Part, Services } from "../services.js";

export async function startWeb(services: Services): Promise<Part & { url: string }> {
  const { config, alarms, monitor } = services;
  const app = fastify({ forceCloseConnections: true });
  app.get("/healthz", (_, reply) => {
    const healthy = monitor.isProgressing();
    return reply.code(healthy ? 200 : 503).send({ status: healthy ? "ok" : "stuck" });
  });
  app.get("/metrics", (_, reply) => {
    void reply.type(METRICS_CONTENT_TYPE);
    return siteScrape(siteStatus(services), alarms.views()).registry.metrics();
  });
  app.get("/api/v1/status", () => siteStatus(services));
  app.get("/api/v1/alarms", () => ({ alarms: alarms.views().filter(needsAttention) }));

  const { host, port } = config.http;
  await app.listen({ host, port }).catch((error: unknown) => {
    const why = codeOf(error) === "EADDRINUSE" ? "another program has that port" : messageOf(error);
    throw new InputError(
      `Cannot listen on ${host}:${port}: ${why}. Choose another with http.port (or --port, in the demo).`,
    );
  });
  const bound = (app.server.address() as AddressInfo).port;
  return { url: `http://${host.includes(":") ? `[${host}]` : host}:${bound}`, stop: () => app.close() };
}
