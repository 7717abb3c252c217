import { hostname } from "node:os";
import { expect, test } from "vitest";
import { Attempts } from "../../src/web/access/attempts.js";
import { hashPassword, parsePasswordHash } from "../../src/web/access/passwords.js";
import { MOST_SESSIONS_A_USER, Sessions } from "../../src/web/access/sessions.js";
import { memoryStorage } from "../support/storage.js";
import { maskwatch, scratchDir } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { configFile, testConfig } from "../support/daemon.js";
import { bearer, PASSWORD, served, TOKENS, withUsers } from "./support.js";

const ACK = "alarms/tx/vswr/ack";
const DAY_MS = 86_400_000;

test.each(["run", "validate"])("%s refuses another address with no users", async (command) => {
  const { code, stderr } = await maskwatch([command, "--config", configFile({ http: { host: "0.0.0.0", port: 0 } })]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/http\.host: .*maskwatch passwd/)]);
});

test("only loopback may go without users", async () => {
  for (const host of ["127.0.0.1", "127.0.0.2", "::1", "[::1]", "localhost"]) {
    expect(testConfig({ http: { host } }).http.users).toEqual({});
  }
  for (const host of ["::", "192.0.2.1", "127.example.com", "0", "localhost.example.com"]) {
    expect(() => testConfig({ http: { host } })).toThrow(/could silence alarms/);
  }
  expect(testConfig({ http: withUsers({ host: "0.0.0.0" }) }).http.host).toBe("0.0.0.0");
});

test("a password in place of its hash, or a weak token, is refused and not repeated", () => {
  const load = () =>
    testConfig({ http: { users: { op: { passwordHash: "hunter2" } }, tokens: { a: { token: "hunter3" } } } });
  expect(load).toThrow(/maskwatch passwd[^]*20 or more/);
  expect(load).not.toThrow(/hunter/);
  expect(() => testConfig({ http: { tokens: { a: { token: TOKENS.viewer } } } })).toThrow(/nobody is asked/);
});

test("with no users, curl may act, and other sites and names may not", async () => {
  const { get, post, raise, url, alarms } = await served();
  raise("vswr");
  for (const path of ["/healthz", "/metrics", "status", "alarms", "events"]) {
    expect((await get(path)).status).toBe(200);
    expect((await get(path, { headers: { host: "other.example" } })).status).toBe(403);
  }
  const foreign = [
    { origin: "https://other.example" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
    { "sec-fetch-site": "cross-site" },
  ];
  for (const headers of foreign) expect((await post(ACK, {}, { headers })).status).toBe(403);
  expect(alarms.views()[0].state).toBe("unacknowledged");
  // A link in a notification, and a tunnel to another port.
  expect((await get("status", { headers: { "sec-fetch-site": "cross-site", host: "localhost:8080" } })).status).toBe(
    200,
  );
  expect((await post(ACK, undefined, { headers: { origin: url } })).body.alarm.acknowledged.user).toBe("local");
});

test("with users, every route but a few needs a login, and every change an operator", async () => {
  const { get, post } = await served(withUsers(), { demo: { faults: () => [], set() {} } });
  const { paths } = (await get("openapi.json", bearer("viewer"))).body;
  const [open, viewersPosts] = [[], []];
  for (const [template, methods] of Object.entries(paths)) {
    const path = template.replace(/\{\w+\}/g, "tx");
    if (methods.get && (await get(path)).status !== 401) open.push(path);
    if (methods.post && (await post(path)).status !== 401) open.push(path);
    if (methods.post && (await post(path, {}, bearer("viewer"))).status !== 403) viewersPosts.push(path);
  }
  expect(open).toEqual(["/api/v1/session", "/api/v1/login", "/api/v1/logout", "/healthz"]);
  expect(viewersPosts).toEqual(["/api/v1/login", "/api/v1/logout", "/api/v1/check", "/api/v1/check/proof"]);
  expect((await get("/metrics", bearer("viewer"))).body).toContain("maskwatch_device_up");
  expect((await get("/metrics", { headers: { authorization: "Bearer wrong" } })).status).toBe(401);
  for (const host of [hostname(), "192.0.2.1:9794"])
    expect((await get("/healthz", { headers: { host } })).status).toBe(200);
  expect((await get("/healthz", { headers: { host: "other.example" } })).status).toBe(403);
});

test("a login acts under its own name, and a token's name is always recorded", async () => {
  const { post, get, raise, login, logged } = await served(withUsers());
  raise("vswr");
  const reply = await post("login", { user: "Op ", password: PASSWORD.normalize("NFD") });
  expect(reply.body).toEqual({ loginRequired: true, user: "op", role: "operator", demo: false });
  expect(reply.headers["set-cookie"][0]).toMatch(/^maskwatch_ridge=[\w-]{43}; Path=\/;.*HttpOnly; SameSite=Strict$/);
  expect((await post(ACK, {}, await login("guest"))).body.error).toMatch(/guest is a viewer/);
  await post(ACK, { user: "someone else" }, { headers: { cookie: reply.headers["set-cookie"][0].split(";")[0] } });
  await post("alarms/tx/vswr/shelve", { for: "1h", user: "night shift" }, bearer("operator"));
  const { events } = (await get("events", bearer("viewer"))).body;
  expect(events.map(({ user }) => user)).toEqual(["night shift (script)", "op", undefined]);
  expect(logged.filter(({ action }) => action).map(({ user }) => user)).toEqual([
    "op",
    "guest",
    "op",
    "night shift (script)",
  ]);
  expect(JSON.stringify(logged)).not.toMatch(/long caf|0123456789abcdef/);
});

test("a session outlives a restart, but not a logout or a new password", async () => {
  const [dir, http] = [scratchDir(), withUsers()];
  const first = await served(http, { dir });
  const [op, guest, left] = [await first.login("op"), await first.login("guest"), await first.login("op")];
  const { reply } = await first.stream("", left);
  await first.post("logout", undefined, left);
  await first.clock.advance(5000);
  await expect.poll(() => reply.destroyed).toBe(true);
  await first.stop();
  const users = { ...http.users, guest: { passwordHash: await hashPassword("another password") } };
  const { get } = await served({ ...http, users }, { dir });
  expect(await Promise.all([op, guest, left].map(async (each) => (await get("status", each)).status))).toEqual([
    200, 401, 401,
  ]);
});

test("sessions are bounded, end when unused, and are stored only as digests", async () => {
  const [{ notes }, clock] = [memoryStorage(), new ManualClock()];
  const sessions = new Sessions(
    { op: { passwordHash: parsePasswordHash(await hashPassword(PASSWORD)) } },
    notes,
    clock,
  );
  const secrets = Array.from({ length: MOST_SESSIONS_A_USER + 1 }, () => sessions.open("op"));
  expect(secrets.filter((secret) => !sessions.userOf(secret))).toEqual([secrets[0]]);
  expect(JSON.stringify(notes.get("web.sessions"))).not.toContain(secrets[1]);
  clock.stepWall(20 * DAY_MS);
  sessions.userOf(secrets[1]);
  clock.stepWall(20 * DAY_MS);
  expect(secrets.filter((secret) => sessions.userOf(secret))).toEqual([secrets[1]]);
});

test("wrong passwords are limited for each address, even when sent at once", async () => {
  const { post, clock } = await served(withUsers({ trustedProxies: "127.0.0.1" }));
  const from = (address, user, password) =>
    post("login", { user, password }, { headers: { "x-forwarded-for": address } });
  const replies = await Promise.all(
    ["op", "op", "op", "constructor", "nobody", "op", "op"].map((user) => from("192.0.2.1", user, "wrong")),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429]);
  expect(await from("192.0.2.1", "op", PASSWORD)).toMatchObject({ status: 429, headers: { "retry-after": "60" } });
  expect((await from("192.0.2.2", "op", PASSWORD)).status).toBe(200);
  await clock.advance(60_000);
  expect((await from("192.0.2.1", "op", PASSWORD)).status).toBe(200);
});

test("the table of attempts is bounded", () => {
  const attempts = new Attempts(1, new ManualClock());
  const keys = Array.from({ length: 3000 }, (_, i) => String(i));
  for (const key of keys) attempts.count(key);
  expect(keys.filter((key) => attempts.waitMs(key))).toEqual(keys.slice(-1000));
});

test("behind a proxy, the sub-path may be passed on or stripped", async () => {
  const { get, post } = await served(withUsers({ publicUrl: "https://tv.example/ridge/" }));
  const headers = { host: "tv.example", origin: "https://tv.example" };
  expect((await get("/ridge", { headers })).headers.location).toBe("/ridge/");
  for (const path of ["/ridge/healthz", "/healthz"]) expect((await get(path, { headers })).status).toBe(200);
  const reply = await post(
    "/ridge/api/v1/login",
    { user: "op", password: PASSWORD },
    { headers: { origin: headers.origin } },
  );
  expect(reply.headers["set-cookie"][0]).toMatch(/Path=\/ridge;.*; Secure$/);
});
