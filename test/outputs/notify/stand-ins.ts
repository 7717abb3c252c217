/** Local stand-ins for the hosted services. Each refuses what the service documents that it refuses. */
import type { AlarmEvent } from "../../../src/alarms/types.js";
import { httpServer } from "../../support/http.js";

export async function webhook(answer?: Parameters<typeof httpServer>[0]) {
  const server = await httpServer(answer);
  const events = (): AlarmEvent[] => server.bodies().flatMap((body) => body.events);
  const heard = () => events().map(({ type, alarm }) => `${type} ${alarm}`);
  return { ...server, events, heard, config: { type: "webhook", url: server.url } };
}

export async function slack(nowMs: () => number) {
  const path = "/services/T0001/B0001/hooksecret123456";
  let lastMs = -Infinity;
  const server = await httpServer((request) => {
    if (request.path !== path) return [404, `no_service ${request.path}`];
    if (nowMs() - lastMs < 1000) return [429, "rate_limited", { "retry-after": "1" }];
    lastMs = nowMs();
    const { text } = JSON.parse(request.body);
    return text && text.length <= 4000 ? [200, "ok"] : [400, "invalid_payload"];
  });
  const texts = (): string[] => server.bodies().map((body) => body.text);
  return { ...server, texts, config: { type: "slack", url: server.url + path } };
}

export async function ntfy() {
  const server = await httpServer(({ path, headers, body }) => {
    if (headers.authorization !== "Bearer tk_ntfysecret") return [401, { error: `bad ${headers.authorization}` }];
    const { topic, message, priority } = JSON.parse(body);
    if (path !== "/" || !/^[\w-]{1,64}$/.test(topic) || !(priority >= 1 && priority <= 5)) return 400;
    return Buffer.byteLength(message) > 4096 ? 413 : 200;
  });
  return { ...server, config: { type: "ntfy", url: server.url, topic: "ridge-alarms", token: "tk_ntfysecret" } };
}

export const [SENDER, LANDLINE] = ["+13035550100", "+13035550199"];

export async function twilio() {
  const [accountSid, authToken] = [`AC${"0".repeat(32)}`, "twiliosecret"];
  const server = await httpServer(({ path, headers, body }) => {
    if (headers.authorization !== `Basic ${btoa(`${accountSid}:${authToken}`)}`) return [401, { code: 20003 }];
    if (path !== `/2010-04-01/Accounts/${accountSid}/Messages.json`) return 404;
    if (headers["content-type"] !== "application/x-www-form-urlencoded") return 415;
    const form = Object.fromEntries(new URLSearchParams(body));
    if (form.From !== SENDER && !form.MessagingServiceSid) return [400, { code: 21606 }];
    if (!/^\+\d{7,15}$/.test(form.To!) || form.To === LANDLINE) return [400, { code: 21211, message: "Invalid 'To'" }];
    return form.Body && form.Body.length <= 1600 ? 201 : [400, { code: 21617 }];
  });
  const messages = () => server.accepted.map(({ body }) => Object.fromEntries(new URLSearchParams(body)));
  const config = { type: "twilio", url: server.url, accountSid, authToken, from: SENDER, to: "+1 (303) 555-0101" };
  return { ...server, messages, config };
}

export async function pagerduty() {
  const routingKey = "r".repeat(32);
  const open = new Map<string, "triggered" | "acknowledged">();
  /** Only a trigger that opens an alert wakes anyone. */
  const pages: string[] = [];
  const server = await httpServer(({ path, body }) => {
    if (path !== "/v2/enqueue") return 404;
    const { routing_key, event_action, dedup_key, payload } = JSON.parse(body);
    if (routing_key !== routingKey) return [400, "Invalid routing key"];
    if (!dedup_key || dedup_key.length > 255 || body.length > 512_000) return 400;
    if (event_action === "trigger") {
      const isSeverity = ["critical", "error", "warning", "info"].includes(payload.severity);
      if (!payload.summary || payload.summary.length > 1024 || !payload.source || !isSeverity) return 400;
      if (!open.has(dedup_key)) pages.push(payload.severity);
      open.set(dedup_key, open.get(dedup_key) ?? "triggered");
    } else if (event_action === "resolve") open.delete(dedup_key);
    else if (event_action !== "acknowledge") return 400;
    else if (open.has(dedup_key)) open.set(dedup_key, "acknowledged");
    return 202;
  });
  const actions = () => server.bodies().map((body) => body.event_action);
  return { ...server, open, pages, actions, config: { type: "pagerduty", url: server.url, routingKey } };
}
