/** The payload of `maskwatch/SITE/info`: who the site is and, by coming again and again, that it is alive. */
import type { AlarmView } from "../../alarms/schema.js";
import { SITE } from "../../alarms/types.js";
import { needsAttention } from "../../alarms/view.js";
import { isoTime } from "../../base/format.js";
import { VERSION } from "../../base/package.js";
import type { Services } from "../../monitor/services.js";
import { linksTo } from "../notify/links.js";

/** Or the keep-alive, where that is shorter. A fleet's default `quietAfter` is four of these. */
export const INFO_EVERY_MS = 15_000;

export interface SiteInfo {
  site: string;
  name: string;
  /** Its dashboard. */
  url: string | null;
  version: string;
  time: string;
  transmitters: string[];
  /** The site's own that are not normal. */
  alarms: AlarmView[];
}

export function siteInfo(services: Pick<Services, "config" | "clock" | "alarms">, publicUrl?: string): SiteInfo {
  const { site, transmitters } = services.config;
  return {
    site: site.id,
    name: site.name ?? site.id,
    url: publicUrl ? new URL(".", linksTo(publicUrl)()).href : null,
    version: VERSION,
    time: isoTime(services.clock.wallMs()),
    transmitters: Object.keys(transmitters),
    alarms: services.alarms.views(SITE).filter(needsAttention),
  };
}
