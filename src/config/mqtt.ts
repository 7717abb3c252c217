import type { z } from "zod";
import * as s from "../../drivers/schema.js";
import { fileBytes } from "./values.js";

export const mqttSchema = s.section({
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
});

export type MqttConfig = z.output<typeof mqttSchema>;
