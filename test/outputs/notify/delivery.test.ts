import { expect, test } from "vitest";
import { MINUTE, notifySite, PAT } from "../../support/notify.js";
import { httpServer } from "../../support/http.js";
import { webhook } from "./stand-ins.js";

test("with no routes, every notifier gets every event that is not suppressed, and the first with no wait", async () => {
  const [one, two] = [await webhook(), await webhook()];
  const site = notifySite({ notify: { one: one.config, two: { ...two.config, headers: { "X-Key": "abc" } } } });
  site.raise("vswr", "warning");
  await site.pass(0);
  expect(one.events()).toMatchObject([{ seq: 1, url: "https://ridge.example/watch/#/alarms/k27ab/vswr" }]);
  site.alarms.startMaintenance("k27ab", MINUTE, PAT);
  site.raise("off_air");
  site.clear("off_air");
  site.clear("vswr");
  await site.pass();
  expect(one.heard()).toEqual(["raised vswr", "maintenance_started maintenance", "cleared vswr"]);
  expect(two.events()).toEqual(one.events());
  expect(two.requests[0]!.headers["x-key"]).toBe("abc");
});

test("backs off to 30 s at most, alarms on the others, and then delivers everything in order", async () => {
  const triesMs: number[] = [];
  let status = 503;
  const down = await webhook(() => (triesMs.push(site.clock.monoMs()), status));
  const up = await webhook();
  const site = notifySite({ notify: { down: down.config, up: up.config } });
  site.raise("vswr");
  await site.pass(MINUTE);
  site.clear("vswr");
  await site.pass(30_000);
  expect(up.heard()).toEqual(["raised vswr", "cleared vswr"]);
  await site.pass(MINUTE);
  expect(up.events()[2]!.message).toContain("The notifier down cannot deliver: HTTP 503");
  const gapsMs = triesMs.slice(1).map((atMs, i) => atMs - triesMs[i]!);
  expect(gapsMs.slice(0, 8)).toEqual([500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
  status = 200;
  await site.pass(35_000);
  expect(down.events().map(({ seq }) => seq)).toEqual([1, 2, 3, 4]);
  expect(up.heard().at(-1)).toBe("cleared notifier_down");
});

test.each([
  ["seconds", { "retry-after": "90" }],
  ["a date", { date: "Mon, 01 Jan 2001 00:00:00 GMT", "retry-after": "Mon, 01 Jan 2001 00:01:30 GMT" }],
])("waits out a Retry-After in %s, even for a new alarm", async (_, headers) => {
  const hook = await webhook(() => (hook.requests.length > 1 ? 200 : [429, "", headers]));
  const site = notifySite({ notify: { hook: hook.config } });
  site.raise("vswr");
  await site.pass();
  site.raise("off_air");
  await site.pass(87_000);
  expect(hook.requests).toHaveLength(1);
  await site.pass();
  expect(hook.heard()).toEqual(["raised vswr", "raised off_air"]);
});

test.each([401, 403, 404, 302])("a %i is an alarm at once, and the page goes out on the restart", async (status) => {
  const hook = await webhook(({ path }) => (path === "/right" ? 200 : [status, "", { location: "/right" }]));
  const other = await webhook();
  const routes = [{ to: "hook", severity: "critical" }];
  const site = notifySite({ notify: { hook: hook.config, other: other.config }, routes });
  site.raise("vswr");
  await site.pass();
  expect(other.heard()).toEqual(["raised notifier_hook"]);
  expect(hook.accepted).toEqual([]);
  const mended = { ...hook.config, url: `${hook.url}/right` };
  await site.restart({ sections: { notify: { hook: mended, other: other.config }, routes } });
  expect(hook.heard()[0]).toBe("raised vswr");
  await site.pass();
  expect(other.heard()).toEqual(["raised notifier_hook", "cleared notifier_hook"]);
});

test("an event refused for good is reported, and takes no other with it", async () => {
  const hook = await webhook(({ body }) => (body.includes('"alarm":"bad"') ? 400 : 200));
  const other = await webhook();
  const site = notifySite({ notify: { hook: hook.config, other: other.config } });
  for (const alarm of ["a", "b", "bad", "c", "d"]) site.raise(alarm);
  await site.pass(10_000);
  expect(hook.heard().slice(0, 4)).toEqual(["raised a", "raised b", "raised c", "raised d"]);
  expect(other.events()[5]!.message).toMatch(/refused event 3 for good \(HTTP 400.*bad is wrong/);
  expect(site.store.outbox.depth("notify/hook")).toBe(0);
});

test("two notifiers that refuse everything do not page each other for ever", async () => {
  const hook = await webhook(() => 400);
  const site = notifySite({ notify: { one: hook.config, two: hook.config } });
  site.raise("vswr");
  await site.pass(10_000);
  const { length } = hook.requests;
  await site.pass(MINUTE);
  expect(hook.requests).toHaveLength(length);
  expect(site.alarms.views("site").map(({ active }) => active)).toEqual([true, true]);
});

test("a silent server times out and delays no other, and a stop drops the request but keeps the event", async () => {
  let closed = 0;
  const silent = await webhook((_, response) => void response.on("close", () => closed++));
  const other = await webhook();
  const site = notifySite({ notify: { silent: silent.config, other: other.config } });
  site.raise("vswr");
  await expect.poll(() => [silent.requests.length, other.requests.length]).toEqual([1, 1]);
  await site.clock.advance(11_000);
  await expect.poll(() => [silent.requests.length, closed]).toEqual([2, 1]);
  expect(site.logged.join()).toContain("no answer in 10 s");
  site.stop();
  await expect.poll(() => [closed, site.clock.pending]).toEqual([2, 0]);
  expect(site.store.outbox.depth("notify/silent")).toBe(1);
});

test("reads only the start of an endless reply", async () => {
  const server = await httpServer((_, response) => void response.writeHead(500).write("x".repeat(100_000)));
  const site = notifySite({ notify: { chat: { type: "slack", url: server.url } } });
  site.raise("vswr");
  await site.pass(0);
  expect(site.logged.find((line) => line.includes("HTTP 500"))!.length).toBeLessThan(600);
});

test("the dead-man URL is pinged only while polling makes progress, and its loss is an alarm", async () => {
  let status = 200;
  const server = await httpServer(() => status);
  const site = notifySite({ deadman: { url: `${server.url}/0123-secret-uuid`, timeout: "1h" } });
  site.progressing = false;
  await site.clock.advance(5 * MINUTE);
  expect(server.requests).toEqual([]);
  site.progressing = true;
  await site.clock.advance(1000);
  await expect.poll(() => server.requests.length).toBe(1);
  expect(server.requests[0]).toMatchObject({ method: "GET", path: "/0123-secret-uuid" });
  status = 404;
  await expect.poll(async () => (await site.clock.advance(15_000), site.alarms.views().length)).toBe(1);
  expect(site.alarms.views()).toMatchObject([{ alarm: "deadman_lost", active: true }]);
  const { length } = server.requests;
  site.progressing = false;
  await site.clock.advance(10 * MINUTE);
  expect(server.requests).toHaveLength(length);
  expect(site.logged.join()).not.toContain("secret");
});
