/** SNMP notifications, version 2c or 3, as config/mibs/MASKWATCH-MIB.txt describes them. */
import type { EventEmitter } from "node:events";
import { isIPv6 } from "node:net";
import type { z } from "zod";
import { checkLogin, hostName, loginKeys, versionOf } from "../../../../drivers/snmp/options.js";
import { type AlarmEvent, EVENT_TYPES, SEVERITIES } from "../../../alarms/types.js";
import { labelOf } from "../../../base/labels.js";
import * as s from "../../../base/schema.js";
import { briefOf } from "../brief.js";
import { type ChannelContext, commonKeys, DeliveryError, type Notifier } from "../contract.js";
import { clipped, isAlarming, oneLine } from "../story.js";
import { inBytes } from "../wording.js";

/** Under the arc that Net-SNMP leaves open for local use, since maskwatch has no enterprise number. */
const ROOT = "1.3.6.1.4.1.8072.9999.9999.9794";
/** So that a notification usually fits one Ethernet frame. */
const MOST_TEXT_BYTES = 255;
/** Within one try; the queue does the rest. */
const INFORM_RETRIES = 2;

const engineId = s.scalar(
  (given) => given.replace(/^0x|[\s:]/gi, ""),
  'from 5 to 32 bytes in hexadecimal, in quotes, such as "80001f88047269646765"',
  (hex) => /^([\da-f]{2}){5,32}$/i.test(hex),
);

const settingsSchema = s.section({
  ...commonKeys,
  ...loginKeys,
  host: hostName,
  port: s.integer(1, 65535).default(162),
  inform: s.boolean.default(false),
  engineId: engineId.optional(),
  /** A manager keeps its own list of alarms. */
  digestEvery: s.delayMs.default(0),
});
type Settings = z.output<typeof settingsSchema>;

/** In the order of the MIB's objects. */
function valuesOf(event: AlarmEvent, context: ChannelContext): (string | number)[] {
  const { text, link } = briefOf({ events: [event], reminders: [] }, context);
  const { seq, time, site, transmitter, alarm, label = labelOf(alarm), type, severity, message } = event;
  const states = [EVENT_TYPES.indexOf(type) + 1, SEVERITIES.indexOf(severity) + 1];
  return [seq % 2 ** 32, time, site, transmitter, alarm, label, ...states, text, message, link];
}

async function notify(
  settings: Settings,
  event: AlarmEvent,
  context: ChannelContext,
  signal: AbortSignal,
): Promise<void> {
  const { default: snmp } = await import("net-snmp");
  const { userOf } = await import("../../../../drivers/snmp/client.js");
  const { host, port, community = "public", inform } = settings;
  const timeout = settings.timeout / (INFORM_RETRIES + 2);
  // The library sends part of a version 3 exchange to `port`, whatever `trapPort` is.
  const options = {
    port,
    trapPort: port,
    timeout,
    retries: INFORM_RETRIES,
    transport: isIPv6(host) ? "udp6" : "udp4",
  } as const;
  const session =
    versionOf(settings) === "3"
      ? snmp.createV3Session(host, userOf(settings), { ...options, engineID: settings.engineId })
      : snmp.createSession(host, community, { ...options, version: snmp.Version2c });
  // A datagram that does not parse is no reply; unheard, its error would end the process.
  (session as unknown as EventEmitter).on("error", () => undefined);
  const varbinds = valuesOf(event, context).map((value, i) => ({
    oid: `${ROOT}.1.${i + 1}.0`,
    ...(typeof value === "string"
      ? { type: snmp.ObjectType.OctetString, value: Buffer.from(clipped(oneLine(value), inBytes(MOST_TEXT_BYTES))) }
      : { type: i === 0 ? snmp.ObjectType.Gauge : snmp.ObjectType.Integer, value }),
  }));
  const oid = `${ROOT}.0.${isAlarming(event) ? 1 : event.type === "cleared" ? 2 : 3}`;
  try {
    const error = await new Promise<Error | null>((resolve) => {
      if (signal.aborted) return resolve(new Error("it was stopped"));
      signal.addEventListener("abort", () => resolve(new Error("it was stopped")));
      session[inform ? "inform" : "trap"](oid, varbinds, resolve);
    });
    if (error?.name === "RequestTimedOutError") {
      throw new Error(`no reply from ${host}:${port}, which a wrong community or password would cause too`);
    }
    if (error) throw new DeliveryError(error.name === "ResponseInvalidError" ? "setup" : "passing", error.message);
  } finally {
    session.close();
  }
}

export const snmpTrap = settingsSchema.transform((settings, parsing): Notifier => {
  const { type, timeout, alarmAfter, digestEvery, host, port, community, authPassword, privPassword } = settings;
  const version = versionOf(settings);
  checkLogin(settings, parsing);
  if (version === "1") s.refuse(parsing, "Traps are sent in version 2c or 3. Give one of those.", ["version"]);
  const needsEngine = version === "3" && !settings.inform;
  if (needsEngine && settings.engineId === undefined) {
    s.refuse(
      parsing,
      'A version 3 trap needs an "engineId" that the receiver is given too, such as "80001f88047269646765".',
    );
  } else if (!needsEngine && settings.engineId !== undefined) {
    s.refuse(parsing, "Only a version 3 trap has an engineId; an inform uses the receiver's. Take it out.", [
      "engineId",
    ]);
  }
  return {
    type,
    timeout,
    alarmAfter,
    digestEvery,
    keepsIncidents: true,
    secrets: () => [community, authPassword, privPassword],
    open: (context) => [
      { recipient: `${host}:${port}`, send: ({ events: [event] }, signal) => notify(settings, event, context, signal) },
    ],
  };
});
