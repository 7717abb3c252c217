import { isIP } from "node:net";
import { createSecureContext } from "node:tls";
import type { z } from "zod";
import { messageOf } from "../base/errors.js";
import { file } from "../base/schema-files.js";
import * as s from "../base/schema.js";
import { isLoopback } from "./access/addresses.js";
import { digestOf, parsePasswordHash } from "./access/passwords.js";

const anything = (): boolean => true;
const matching = (pattern: RegExp) => (text: string) => (pattern.test(text.trim()) ? text.trim() : undefined);

function parseHost(text: string): string | undefined {
  const host = text.trim().replace(/^\[(.*)\]$/, "$1");
  return isIP(host) || /^[a-z\d][\w.-]*$/i.test(host) ? host.toLowerCase() : undefined;
}

function parseNetwork(text: string): string | undefined {
  const [, address = "", bits = "1"] = /^([^/]+)(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  return isIP(address) && Number(bits) <= (isIP(address) === 4 ? 32 : 128) ? text : undefined;
}

const host = s.scalar(parseHost, "an address or a host's name, with no http:// and no port");
export const listenHost = host.default("127.0.0.1");
export const listenPort = s.integer(0, 65535).default(9794);
export const roleSchema = s.oneOf(["viewer", "operator"]).default("viewer");

const userSchema = s.section({
  role: roleSchema,
  passwordHash: s.scalar(
    parsePasswordHash,
    "the hash that `maskwatch passwd` prints, not the password",
    anything,
    true,
  ),
});

const tokenSchema = s
  .section({
    role: roleSchema,
    token: s.scalar(matching(/^[!-~]{20,}$/), "20 or more random letters and digits", anything, true).optional(),
    tokenHash: s
      .scalar(matching(/^sha256:[\da-f]{64}$/), "the hash that `maskwatch passwd --token` prints", anything, true)
      .optional(),
  })
  .transform(({ role, token, tokenHash }, context) => {
    const digest = token === undefined ? tokenHash : digestOf(token);
    if (digest !== undefined && !(token && tokenHash)) return { role, digest };
    return s.refuse(context, 'Give one of "tokenHash" and "token". `maskwatch passwd --token NAME` makes both.');
  });

const pem = file(2 ** 20, (bytes, path) => ({ bytes, path }));

const tlsSchema = s.section({ cert: pem, key: pem }).transform((tls, context) => {
  try {
    createSecureContext({ cert: tls.cert.bytes, key: tls.key.bytes });
    return tls;
  } catch (error) {
    return s.refuse(context, `Give a PEM certificate and its own key, with no passphrase (${messageOf(error)}).`);
  }
});

export const httpSchema = s
  .section({
    host: listenHost,
    port: listenPort,
    /** Where people reach the dashboard: for the links in notifications, and a proxy's name and sub-path. */
    publicUrl: s.url("http", "https").optional(),
    allowedHosts: s.list(host).default([]),
    /** Proxies whose X-Forwarded-For is believed. */
    trustedProxies: s.list(s.scalar(parseNetwork, "an address such as 127.0.0.1, or 10.0.0.0/24")).default([]),
    tls: tlsSchema.optional(),
    users: s.named(userSchema),
    tokens: s.named(tokenSchema),
  })
  .transform((http, context) => {
    if (Object.keys(http.users).length) return http;
    const fix = 'Add "users" (`maskwatch passwd NAME` makes one)';
    if (!isLoopback(http.host)) {
      const danger = `Anyone who can reach ${http.host} could silence alarms.`;
      s.refuse(context, `${danger} ${fix}, or listen on 127.0.0.1.`, ["host"]);
    } else if (Object.keys(http.tokens).length) {
      s.refuse(context, `With no users, nobody is asked for a token. ${fix}, or remove the tokens.`, ["tokens"]);
    }
    return http;
  });

export type HttpConfig = z.output<typeof httpSchema>;
