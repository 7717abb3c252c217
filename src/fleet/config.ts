/** The config of `maskwatch fleet`. What it shares with a site's config means the same in both. */
import { z } from "zod";
import { logSchema } from "../base/log-config.js";
import * as s from "../base/schema.js";
import { type Loaded, loadFile } from "../config/load.js";
import { isRaw } from "../config/raw.js";
import { dataDirSchema, siteSchema } from "../config/schema.js";
import { mqttSchema } from "../outputs/mqtt/config.js";
import { INFO_EVERY_MS } from "../outputs/mqtt/info.js";
import { notifyProblems, notifySections, notifyWarnings, unknownAlarmWarnings } from "../outputs/notify/config.js";
import { storeSchema } from "../store/config.js";
import { httpSchema } from "../web/config.js";
import { FLEET_ALARMS, SITE_LOST } from "./alarms.js";
import { MOST_SITES } from "./limits.js";

const watchSchema = s.section({
  quietAfter: s.periodMs.default(4 * INFO_EVERY_MS),
  /** After a site says `offline`, as it does when it restarts. */
  reconnectWithin: s.delayMs.default(20_000),
  discover: s.boolean.default(true),
});

const listedSchema = s.section({ name: s.text.optional(), url: s.url("http", "https").optional() });

const fleetSchema = s.section({
  site: s.optionalSection(siteSchema.extend({ id: s.name.default("fleet") })),
  dataDir: dataDirSchema,
  store: s.optionalSection(storeSchema),
  log: s.optionalSection(logSchema),
  http: s.optionalSection(httpSchema),
  mqtt: s.optionalSection(mqttSchema),
  fleet: s.optionalSection(watchSchema),
  sites: s.named(s.optionalSection(listedSchema)),
  ...notifySections,
});

export type FleetConfig = z.output<typeof fleetSchema>;

const bareIds = z.array(z.union([z.string(), z.number()]));

function prepare(data: unknown): s.Problem[] {
  if (!isRaw(data)) return [];
  const ids = bareIds.safeParse(data.sites).data;
  if (ids) data.sites = Object.fromEntries(ids.map((id) => [id, {}]));
  const tooMany = isRaw(data.sites) && Object.keys(data.sites).length > MOST_SITES;
  const limit = { path: ["sites"], message: `A fleet holds ${MOST_SITES} sites. Split it in two.` };
  return [...(tooMany ? [limit] : []), ...notifyProblems(data, "sites")];
}

function warnings(config: FleetConfig): s.Problem[] {
  const { fleet, sites, notify } = config;
  const raisable = [SITE_LOST, ...FLEET_ALARMS.kinds.filter(({ category }) => category === "system")];
  const listed = Object.keys(sites);
  const when = (applies: boolean, path: string[], message: string): s.Problem[] => (applies ? [{ path, message }] : []);
  return [
    ...when(!Object.keys(notify).length, [], 'There is no "notify", so a lost site pages nobody.'),
    ...when(!fleet.discover && !listed.length, ["fleet", "discover"], 'No site is watched. List some under "sites".'),
    ...when(
      fleet.quietAfter < 2 * INFO_EVERY_MS,
      ["fleet", "quietAfter"],
      `A site with slow polls speaks only every ${INFO_EVERY_MS / 1000} s, and may be taken for lost. Give twice that.`,
    ),
    ...unknownAlarmWarnings(
      config,
      raisable.map(({ name }) => name),
    ),
    ...notifyWarnings(config, fleet.discover ? [...listed, "a discovered site"] : listed),
  ];
}

export function loadFleetConfig(file: string, env = process.env): Loaded<FleetConfig> {
  return loadFile(file, { schema: fleetSchema, prepare, warnings }, env);
}
