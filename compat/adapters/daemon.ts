import { z } from "zod";
import type { SiteConfig } from "../../src/daemon/config.js";
import * as daemon from "../../src/daemon/daemon.js";
import * as fleet from "../../src/fleet/alarms.js";
import { measurementStatus } from "../../src/measurements/declared.js";
import * as publisher from "../../src/outputs/mqtt/publisher.js";
import * as proof from "../../src/report/live-proof.js";
import { causeSchema } from "../../src/spectrum/schema.js";
import * as server from "../../src/web/server.js";
import * as frequency from "../../src/web/site/frequency-routes.js";
import * as reports from "../../src/web/site/report-routes.js";
import "./alarms.js";
import { Insight, takingInsight } from "./insight.js";

export { startFleet } from "../../src/fleet/daemon.js";

export async function startDaemon(
  config: SiteConfig,
  options: daemon.DaemonOptions,
): Promise<daemon.Daemon & { insight: Insight }> {
  const running = await daemon.startDaemon(config, options);
  return { ...running, insight: new Insight(running, running.measurements) };
}

export const startWeb = takingInsight(0, server.startWeb);
export const startMqtt = takingInsight(1, publisher.startMqtt);
export const liveProof = takingInsight(0, proof.liveProof);
export const frequencyRoutes = takingInsight(0, frequency.frequencyRoutes);
export const reportRoutes = takingInsight(0, reports.reportRoutes);

export const SITE_LOST = fleet.SITE_LOST.name;
export const cause = causeSchema.nullable();
export const insight = z.object({ cause, ...measurementStatus }).partial().shape;
