/** Each site's metrics under their own names, and the fleet's. Whatever is stale is left out. */
import { Counter, Gauge } from "prom-client";
import { SITE } from "../alarms/types.js";
import { Scrape } from "../outputs/prometheus.js";
import { CONTACTS } from "../web/api/fleet.js";
import type { Fleet } from "./services.js";
import { alarmsOfFleet, fleetStatus } from "./status.js";

export function fleetMetrics(fleet: Fleet): Promise<string> {
  const { sites, transmitters, broker, version, site: own } = fleetStatus(fleet);
  const scrape = new Scrape();
  const options = (name: string, help: string, labelNames: string[]) => ({
    name: `maskwatch_${name}`,
    help,
    labelNames,
    registers: [scrape.registry],
  });
  const gauge = (name: string, help: string, ...labels: string[]): Gauge => new Gauge(options(name, help, labels));

  const up = gauge("site_up", "1 while the site is in contact, 0 once it is lost; absent in between.", "site");
  const heard = gauge(
    "site_last_heard_timestamp_seconds",
    "The site's last live message, by the fleet's clock.",
    "site",
  );
  for (const each of transmitters) scrape.addTransmitter(each.stale ? { ...each, devices: [] } : each);
  for (const { id, contact, lastHeard } of sites) {
    if (contact !== "waiting") up.set({ site: id }, Number(contact === "online"));
    if (lastHeard) heard.set({ site: id }, Date.parse(lastHeard) / 1000);
    // Losing a site clears none of its alarms, but nobody can say that the rest are still clear.
    for (const alarm of fleet.sites.byId.get(id)?.alarms ?? []) {
      if (alarm.active || contact === "online") scrape.addAlarm(id, alarm);
    }
  }
  for (const alarm of alarmsOfFleet(fleet)) scrape.addAlarm(alarm.site, { ...alarm, transmitter: SITE });

  const counts = gauge("fleet_sites", "Sites in each state of contact.", "contact");
  for (const contact of CONTACTS) counts.set({ contact }, sites.filter((site) => site.contact === contact).length);
  gauge("fleet_broker_up", "1 while the fleet is subscribed to the broker.").set(Number(broker.connected));
  new Counter(options("fleet_messages_total", "Messages received, dropped ones too.", [])).inc(fleet.sites.messages);
  const dropped = new Counter(options("fleet_dropped_total", "Messages dropped.", ["reason"]));
  for (const [reason, count] of fleet.sites.dropped) dropped.inc({ reason }, count);
  gauge("build_info", "Always 1.", "site", "version").set({ site: own.id, version }, 1);
  scrape.addProcess();
  return scrape.text();
}
