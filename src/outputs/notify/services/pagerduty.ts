/** PagerDuty's Events API v2. An alarm has one dedup key for life. */
import { createHash } from "node:crypto";
import { z } from "zod";
import type { AlarmEvent } from "../../../alarms/types.js";
import { pause } from "../../../base/clock.js";
import * as s from "../../../base/schema.js";
import { checked } from "../../../store/notes.js";
import { type Channel, type ChannelContext, commonKeys, keyOf, type Notifier } from "../contract.js";
import { request, secretsOf, under } from "../http.js";
import { httpUrl } from "../keys.js";
import { clipped, isAlarming, oneLine } from "../story.js";
import { inBytes } from "../wording.js";

const MOST_KEY_CHARACTERS = 255;
const MOST_SUMMARY_BYTES = 1024;
const MOST_DETAIL_BYTES = 20_000;
/** 120 requests a minute. */
const GAP_MS = 500;

const stateSchema = z.enum(["triggered", "acknowledged"]);
/** An alert keeps the key that it was opened under, though the site's id may change. An older version kept no sites. */
const alertSchema = z.preprocess(
  (given) => (typeof given === "string" ? { state: given, sites: [] } : given),
  z.object({ state: stateSchema, sites: z.array(z.string()) }),
);
/** The alerts that are open, by alarm. */
const openSchema = z.record(z.string(), alertSchema.optional());

function dedupKey(site: string, alarmKey: string): string {
  const key = `maskwatch/${site}/${alarmKey}`;
  return key.length <= MOST_KEY_CHARACTERS ? key : createHash("sha256").update(key).digest("hex");
}

function details(event: AlarmEvent, context: ChannelContext): object {
  const { seq, time, site, transmitter, alarm, severity, message } = event;
  const link = context.link(event);
  return {
    payload: {
      summary: clipped(oneLine(message), inBytes(MOST_SUMMARY_BYTES)),
      source: `${site}/${transmitter}`,
      severity,
      timestamp: time,
      component: transmitter,
      group: site,
      class: alarm,
      custom_details: { seq, message: clipped(message, inBytes(MOST_DETAIL_BYTES)) },
    },
    client: "maskwatch",
    client_url: link,
    links: [{ href: link, text: "Open the alarm" }],
  };
}

const explain = (text: string) => ({ text });

function channel(url: string, routingKey: string, context: ChannelContext): Channel {
  const memory = checked(context.memory, openSchema);
  const open = memory.get() ?? {};
  return {
    join(other) {
      for (const [key, stored] of Object.entries(checked(other, openSchema).get() ?? {})) {
        const sites = [...new Set([...(stored?.sites ?? []), ...(open[key]?.sites ?? [])])];
        if (stored) open[key] = { state: open[key]?.state === "acknowledged" ? "acknowledged" : stored.state, sites };
      }
      memory.set(open);
    },
    async send({ events: [event] }, signal) {
      const sitesOf = (key: string): string[] => (open[key]?.sites.length ? open[key].sites : [event.site]);
      const remember = (key: string, state?: z.output<typeof stateSchema>): void => {
        if (open[key]?.state === state) return;
        open[key] = state && { state, sites: sitesOf(key) };
        memory.set(open);
      };
      const post = async (action: string, key: string, more?: object): Promise<void> => {
        for (const site of sitesOf(key)) {
          const body = { routing_key: routingKey, event_action: action, dedup_key: dedupKey(site, key), ...more };
          await request({ url, body, explain }, signal);
        }
      };
      const acknowledge = async (key: string): Promise<void> => {
        await post("acknowledge", key);
        if (open[key]) remember(key, "acknowledged");
      };
      const resolve = async (key: string): Promise<void> => {
        await post("resolve", key);
        remember(key);
      };
      const key = keyOf(event);
      if (event.type === "raised" && open[key]?.state === "acknowledged") {
        // A trigger on an acknowledged alert wakes nobody. After a resolve, the same key opens a new one.
        await resolve(key);
        await pause(context.clock, GAP_MS, signal);
      }
      if (isAlarming(event)) {
        // Noted first, since a request whose reply is lost may have opened it.
        remember(key, open[key]?.state ?? "triggered");
        await post("trigger", key, details(event, context));
      } else if (event.type === "cleared") {
        await resolve(key);
      } else if (event.type === "acknowledged" || event.type === "shelved") {
        await acknowledge(key);
      } else if (event.type === "maintenance_started") {
        for (const [each, alert] of Object.entries(open)) {
          if (alert?.state === "triggered" && each.startsWith(`${event.transmitter}/`)) await acknowledge(each);
        }
      }
    },
  };
}

export const pagerduty = s
  .section({
    ...commonKeys,
    url: httpUrl.default("https://events.pagerduty.com"),
    routingKey: s.scalar(String, "the 32 characters of an Events API v2 key", (key) => /^\w{32}$/.test(key), true),
  })
  .transform(({ url, routingKey, ...common }): Notifier => ({
    ...common,
    keepsIncidents: true,
    gapMs: GAP_MS,
    secrets: () => [routingKey, ...secretsOf(url)],
    open: (context) => [channel(under(url, "/v2/enqueue"), routingKey, context)],
  }));
