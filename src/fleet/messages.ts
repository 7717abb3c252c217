/** Reads one MQTT message. Who it is about comes from the topic alone, which is what a broker's ACLs guard. */
import { crc32 } from "node:zlib";
import type { z } from "zod";
import { SITE } from "../alarms/types.js";
import * as s from "../base/schema.js";
import { type DropReason, MOST_PAYLOAD_BYTES } from "./limits.js";
import * as payloads from "./payloads.js";

/** `given` is null where the retained topic was removed. */
export type Content =
  | { kind: "online" | "offline" | "event" | "nothing" }
  | { kind: "info"; given: payloads.InfoPayload }
  | { kind: "state"; transmitter: string; given: payloads.StatePayload | null; checksum: number }
  | { kind: "alarm"; transmitter: string; alarm: string; given: payloads.AlarmPayload | null };

export type Message = Content & { site: string };

/** Mosquitto says 1 or 0 of a bridge. That it is up says nothing of the daemon behind it. */
const WORDS = new Map<string, "online" | "offline" | "nothing">([
  ["status online", "online"],
  ["status offline", "offline"],
  ["bridge 1", "nothing"],
  ["bridge 0", "offline"],
]);

const isName = (text: string): boolean => s.name.safeParse(text).success;

function json<T>(schema: z.ZodType<T>, payload: Buffer): T | undefined {
  try {
    return schema.safeParse(JSON.parse(payload.toString())).data;
  } catch {
    return undefined;
  }
}

function ofSite(leaf: string, payload: Buffer): Content | DropReason {
  if (!["status", "bridge", "info", "events"].includes(leaf)) return "unknown_topic";
  if (!payload.length) return { kind: "nothing" };
  if (leaf === "events") return json(payloads.eventPayload, payload) ? { kind: "event" } : "invalid";
  if (leaf === "info") {
    const given = json(payloads.infoPayload, payload);
    return given ? { kind: "info", given } : "invalid";
  }
  const kind = WORDS.get(`${leaf} ${payload.toString().trim()}`);
  return kind ? { kind } : "invalid";
}

function ofTransmitter([transmitter = "", ...rest]: string[], payload: Buffer): Content | DropReason {
  const [leaf, alarm = ""] = rest;
  if (!isName(transmitter)) return "unknown_topic";
  if (leaf === "state" && rest.length === 1 && transmitter !== SITE) {
    const given = payload.length ? json(payloads.statePayload, payload) : null;
    return given === undefined ? "invalid" : { kind: "state", transmitter, given, checksum: crc32(payload) };
  }
  if (leaf !== "alarms" || rest.length !== 2 || !payloads.alarmName.safeParse(alarm).success) return "unknown_topic";
  const given = payload.length ? json(payloads.alarmPayload, payload) : null;
  return given === undefined ? "invalid" : { kind: "alarm", transmitter, alarm, given };
}

export function readMessage(topic: string, payload: Buffer): Message | DropReason {
  if (payload.length > MOST_PAYLOAD_BYTES) return "oversized";
  const [, site = "", ...levels] = topic.split("/");
  if (!isName(site)) return "unknown_topic";
  const content = levels.length > 1 ? ofTransmitter(levels, payload) : ofSite(levels.join(), payload);
  return typeof content === "string" ? content : { ...content, site };
}
