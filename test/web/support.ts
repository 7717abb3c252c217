import { scryptSync } from "node:crypto";
import { type IncomingMessage, request } from "node:http";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { pino } from "pino";
import { onTestFinished } from "vitest";
import { loadConfig } from "../../src/daemon/config.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { modelled } from "../support/analyzers.js";
import { ManualClock } from "../support/clock.js";
import { configFile } from "../support/daemon.js";
import { ANALYZER } from "../support/site.js";

export const PASSWORD = "a long café password";
export const TOKENS = { viewer: "viewer-0123456789abcdef", operator: "operator-0123456789abcdef" };
export const bearer = (role: keyof typeof TOKENS) => ({ headers: { authorization: `Bearer ${TOKENS[role]}` } });

// A hash states its own cost, and at the real one each login takes a third of a second.
const salt = Buffer.alloc(16, 7);
const key = scryptSync(PASSWORD, salt, 32, { N: 2 ** 14, r: 1, p: 1 });
const passwordHash = `scrypt:14:1:1:${salt.toString("base64url")}:${key.toString("base64url")}`;

/** The `http` keys for an operator, a viewer and a token for each role. */
export function withUsers(more = {}) {
  return {
    users: { op: { role: "operator", passwordHash }, guest: { passwordHash } },
    tokens: { prometheus: { token: TOKENS.viewer }, script: { role: "operator", token: TOKENS.operator } },
    ...more,
  };
}

/** Not fetch, which will not set Host or send a path as it is given. */
export function client(url: string) {
  const open = (path: string, { method = "GET", headers = {}, body = undefined } = {}) =>
    new Promise<IncomingMessage>((resolve, reject) => {
      const whole = path.startsWith("/") ? path : `/api/v1/${path}`;
      const sent = request(url, { path: whole, method, headers, agent: false }, resolve).on("error", reject);
      onTestFinished(() => void sent.destroy());
      sent.end(body);
    });
  const get = async (path: string, options = {}) => {
    const reply = await open(path, options);
    const bytes = await buffer(reply);
    const json = bytes.length && /json/.test(reply.headers["content-type"]) && !reply.headers["content-encoding"];
    return {
      status: reply.statusCode,
      headers: reply.headers,
      bytes,
      body: json ? JSON.parse(String(bytes)) : String(bytes),
    };
  };
  const post = (path: string, body?: unknown, options = {}) =>
    get(path, { ...options, method: "POST", body: body?.constructor === Object ? JSON.stringify(body) : body });
  const stream = async (query = "", options = {}) => {
    const reply = await open(`stream${query}`, options);
    const messages = [];
    let name: string;
    createInterface(reply.on("error", () => {}))
      .on("error", () => {})
      .on("line", (line) => {
        if (line.startsWith("event: ")) name = line.slice(7);
        if (line.startsWith("data: ")) messages.push({ name, data: JSON.parse(line.slice(6)) });
      });
    return {
      reply,
      messages,
      named: (wanted) => messages.filter((each) => each.name === wanted).map(({ data }) => data),
    };
  };
  const login = async (user: string, options = {}) => {
    const { headers } = await post("login", { user, password: PASSWORD }, options);
    return { headers: { cookie: headers["set-cookie"][0].split(";")[0] } };
  };
  return { open, get, post, stream, login };
}

/** The real daemon on a manual clock, with the modelled station straight behind the analyzer's contract. */
export async function served(http = {}, { dir = undefined, clock = new ManualClock(), demo = undefined } = {}) {
  const tx = { callSign: "K27AB-D", channel: 27, mask: "stringent", analyzer: { ...ANALYZER, every: "1s" } };
  const keys = {
    http: { port: 0, ...http },
    links: { bench: { tcp: "127.0.0.1:2" } },
    transmitters: { tx: { ...tx, alarms: { raiseAfter: 0, clearAfter: 0 } } },
  };
  const { config } = loadConfig(configFile(keys, dir));
  const { station, frontEnd } = modelled();
  const { analyzer } = config.transmitters.tx;
  analyzer.driver = { ...analyzer.driver, create: () => ({ sweep: async (asked) => frontEnd.trace(asked) }) };
  const logged = [];
  const log = pino({}, { write: (line) => void logged.push(JSON.parse(line)) });
  const daemon = await startDaemon(config, { log, clock, demo });
  onTestFinished(() => daemon.stop());
  const raise = (alarm: string, message = "Too high.") =>
    daemon.alarms.report("tx", alarm, { state: "active", severity: "warning", message: () => message });
  return { ...daemon, ...client(daemon.url), clock, station, logged, raise };
}
