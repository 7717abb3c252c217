import type { z } from "zod";
import { fileBytes } from "../../base/schema-files.js";
import * as s from "../../base/schema.js";

const topic = s.scalar(String, "a topic with no wildcard, such as homeassistant", (text) =>
  /^[\w.-]+(\/[\w.-]+)*$/.test(text),
);

const keys = s.section({
  url: s.url("mqtt", "mqtts", "ws", "wss"),
  username: s.text.optional(),
  password: s.secret.optional(),
  clientId: s.text.optional(),
  ca: fileBytes.optional(),
  cert: fileBytes.optional(),
  key: fileBytes.optional(),
  keepAlive: s.periodMs.default(30_000),
  /** How long the broker may be away before that is an alarm. */
  alarmAfter: s.delayMs.default(60_000),
  homeAssistant: s.boolean.default(false),
  discoveryPrefix: topic.default("homeassistant"),
});

export const mqttSchema = keys.transform((config, context) => {
  const { url, ca, cert, key, username, password } = config;
  const parsed = new URL(url);
  if ((ca ?? cert) && !["mqtts:", "wss:"].includes(parsed.protocol)) {
    s.refuse(context, "A certificate is given, but this URL is not encrypted. Start it with mqtts:// or wss://.", [
      "url",
    ]);
  }
  if (!cert !== !key) s.refuse(context, 'Give both "cert" and "key", or neither.', [cert ? "cert" : "key"]);
  if (password && !username && !parsed.username) s.refuse(context, 'Give a "username" with it.', ["password"]);
  return config;
});

export type MqttConfig = z.output<typeof mqttSchema>;
