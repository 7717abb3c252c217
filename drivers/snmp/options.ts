import { isIPv6 } from "node:net";
import type { z } from "zod";
import { boolean, integer, oneOf, periodMs, refuse, scalar, secret, section, text } from "../../src/base/schema.js";
import { pointsOf, textKeys } from "../scaling.js";

/** Stands in an OID for the meter's `index`, so that one profile serves every slot of a shelf. */
export const INDEX = "INDEX";
const VERSIONS = new Map(Object.entries({ 1: "1", 2: "2c", "2c": "2c", 3: "3" } as const));
/** RFC 3414, 11.2. */
const SHORTEST_PASSWORD = 8;

function parseOid(given: string): string | undefined {
  const arcs = given.trim().replace(/^\./, "").split(".");
  const sound = arcs.every((arc) => arc === INDEX || (/^(0|[1-9]\d*)$/.test(arc) && Number(arc) < 2 ** 32));
  return sound && arcs.length >= 4 && Number(arcs[0]) <= 2 ? arcs.join(".") : undefined;
}

const password = scalar(
  String,
  `a password of ${SHORTEST_PASSWORD} characters or more`,
  (given) => given.length >= SHORTEST_PASSWORD,
  true,
);

const point = section({
  oid: scalar(parseOid, "a numeric OID with its instance, such as 1.3.6.1.2.1.1.3.0"),
  /** For an agent that puts negative numbers in an unsigned type. */
  signed: boolean.optional(),
  ...textKeys,
});

export const hostName = scalar(String, 'a host name or IP address; a port goes under "port"', (given) =>
  given.includes(":") ? isIPv6(given) : /^[\w.-]+$/.test(given),
);

/** For traps too. */
export const loginKeys = {
  version: scalar((given) => VERSIONS.get(given.toLowerCase().replace(/^v/, "")), "1, 2c or 3").optional(),
  community: secret.optional(),
  user: text.optional(),
  authProtocol: oneOf(["md5", "sha", "sha224", "sha256", "sha384", "sha512"]).default("sha"),
  authPassword: password.optional(),
  privProtocol: oneOf(["aes", "aes256b", "aes256r"]).default("aes"),
  privPassword: password.optional(),
};

type Login = z.output<z.ZodObject<typeof loginKeys>> & { context?: string };

export function checkLogin(given: Login, context: z.RefinementCtx): void {
  const version = versionOf(given);
  const foreign =
    version === "3" ? (["community"] as const) : (["user", "authPassword", "privPassword", "context"] as const);
  for (const key of foreign) {
    if (given[key] !== undefined) refuse(context, `SNMP version ${version} has no ${key}.`, [key]);
  }
  if (version === "3" && given.user === undefined) refuse(context, 'SNMP version 3 needs a "user".', ["version"]);
  if (given.privPassword !== undefined && given.authPassword === undefined) {
    refuse(context, 'Encryption needs an "authPassword" too.', ["privPassword"]);
  }
}

export const snmpOptions = section({
  host: hostName,
  port: integer(1, 65535).default(161),
  ...loginKeys,
  context: text.optional(),
  timeout: periodMs.default(2000),
  retries: integer(0, 5).default(1),
  /** In one request. */
  maxOids: integer(1, 100).default(16),
  index: integer(0, 2 ** 32 - 1).optional(),
  points: pointsOf(point),
}).superRefine((given, context) => {
  checkLogin(given, context);
  if (given.index === undefined && Object.values(given.points).some(({ oid }) => oid.includes(INDEX))) {
    refuse(context, `An OID holds ${INDEX}. Give this meter an "index": its slot or row, such as 1.`);
  }
});

export type SnmpOptions = z.output<typeof snmpOptions>;

export function versionOf(given: { version?: "1" | "2c" | "3"; user?: string }): "1" | "2c" | "3" {
  return given.version ?? (given.user === undefined ? "2c" : "3");
}
