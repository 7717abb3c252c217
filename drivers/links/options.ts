import type { z } from "zod";
import { boolean, delayMs, integer, oneOf, path, periodMs, refuse, scalar, section } from "../../src/base/schema.js";

export interface Address {
  host: string;
  port: number;
}

export function parseAddress(text: string): Address | undefined {
  const match = /^(?:tcp:\/\/)?(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(text.trim());
  const port = Number(match?.[3]);
  return match && port >= 1 && port <= 65535 ? { host: match[1] ?? match[2] ?? "", port } : undefined;
}

export const address = scalar(parseAddress, 'a host and a port, such as "192.0.2.10:502"');

export const linkOptions = section({
  serial: path.optional(),
  baud: integer(50, 4_000_000).default(9600),
  dataBits: integer(5, 8).default(8),
  parity: oneOf(["none", "even", "odd"]).default("none"),
  stopBits: integer(1, 2).default(1),
  rtscts: boolean.default(false),
  tcp: address.optional(),
  /** For a reply. */
  timeout: periodMs.default(1000),
  connectTimeout: periodMs.default(5000),
  /** After connecting, for a device that ignores its first moments. */
  settle: delayMs.default(0),
  /** Between one device's last byte and the next request. */
  pause: delayMs.default(0),
  /** False frees a one-connection gateway for other masters between polls. */
  keepOpen: boolean.default(true),
}).superRefine((link, context) => {
  if ((link.serial === undefined) !== (link.tcp === undefined)) return;
  refuse(context, 'A link needs either "serial: PORT" or "tcp: HOST:PORT", and not both.');
});

export type LinkOptions = z.output<typeof linkOptions>;
