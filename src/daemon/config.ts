/** A site's config: the core's sections, and those that the features own. */
import type { z } from "zod";
import { logSchema } from "../base/log-config.js";
import * as s from "../base/schema.js";
import { watchGaps } from "../config/gaps.js";
import { type Loaded, loadFile } from "../config/load.js";
import { referenceProblems } from "../config/references.js";
import { coreSections } from "../config/schema.js";
import { transmitterSchema } from "../config/transmitter.js";
import { coreWarnings } from "../config/warnings.js";
import { measurementKeys, measurementMeters, measurementWarnings, SITE_ALARMS } from "../measurements/declared.js";
import { mqttSchema } from "../outputs/mqtt/config.js";
import { notifyProblems, notifySections, notifyWarnings, unknownAlarmWarnings } from "../outputs/notify/config.js";
import { storeSchema } from "../store/config.js";
import { httpSchema } from "../web/config.js";

export const configSchema = s.section({
  ...coreSections,
  transmitters: s.named(transmitterSchema(measurementKeys, measurementMeters)),
  store: s.optionalSection(storeSchema),
  log: s.optionalSection(logSchema),
  http: s.optionalSection(httpSchema),
  mqtt: mqttSchema.optional(),
  ...notifySections,
});

export type SiteConfig = z.output<typeof configSchema>;

export function configProblems(data: unknown, folder: string): s.Problem[] {
  return [...notifyProblems(data), ...referenceProblems(data, folder)];
}

/** A limit on a point that has the name of one of maskwatch's own alarms. */
function reservedNames({ transmitters }: SiteConfig): s.Problem[] {
  return Object.entries(transmitters).flatMap(([id, { statedLimits, meters }]) => {
    const points = Object.values(meters).flatMap(({ driver, options }) => driver.readings?.(options) ?? []);
    return statedLimits
      .filter((name) => points.includes(name) && SITE_ALARMS.limitAlarm(name) !== name)
      .map((name) => ({
        path: ["transmitters", id, "limits", name],
        message: `The name "${name}" is reserved for a built-in alarm, so this limit's alarm is "${SITE_ALARMS.limitAlarm(name)}". Use that name in routes, or rename the point.`,
      }));
  });
}

export function configWarnings(config: SiteConfig): s.Problem[] {
  const limits = Object.values(config.transmitters).flatMap((transmitter) => [...transmitter.limits.keys()]);
  return [
    ...coreWarnings(config, measurementWarnings),
    ...reservedNames(config),
    ...notifyWarnings(config, Object.keys(config.transmitters)),
    ...unknownAlarmWarnings(config, [
      ...SITE_ALARMS.kinds.map(({ name }) => name),
      ...limits.map((name) => SITE_ALARMS.limitAlarm(name)),
    ]),
  ];
}

function configGaps(config: SiteConfig): s.Problem[] {
  const message = "Nobody would be notified of an alarm. Add someone to page, with `maskwatch setup`.";
  return [...watchGaps(config), ...(Object.keys(config.notify).length ? [] : [{ path: ["notify"], message }])];
}

/** Throws a ConfigError that lists every error, each with its line and key. */
export function loadConfig(file: string, env = process.env, draft?: Buffer): Loaded<SiteConfig> {
  const kind = { schema: configSchema, prepare: configProblems, warnings: configWarnings, gaps: configGaps };
  return loadFile(file, kind, env, draft);
}
