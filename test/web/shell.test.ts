import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createGunzip, gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { applyDelta, deltaOf } from "../../src/web/api/delta.js";
import { route } from "../../src/web/shell/route.js";
import { startShell } from "../../src/web/shell/shell.js";
import { MOST_STREAMS, Stream } from "../../src/web/shell/stream.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { testConfig } from "../support/daemon.js";
import { memoryStorage } from "../support/storage.js";
import { client, served } from "./support.js";

/** The shell with no monitor behind it. */
async function bare(status: () => unknown = () => ({}), more = []) {
  const [clock, log, dir] = [new ManualClock(), silentLog(), scratchDir()];
  const stream = new Stream({ status, clock, log });
  const options = {
    http: testConfig({ http: { port: 0, trustedProxies: "127.0.0.1" } }).http,
    name: "fleet",
    notes: memoryStorage().notes,
    clock,
    log,
  };
  const shell = await startShell({ ...options, routes: [stream.route, ...more], pageDir: join(dir, "ui") });
  onTestFinished(() => shell.stop());
  return { ...client(shell.url), clock, dir, hub: stream, stop: shell.stop };
}

test("the page is served compressed, revalidated, and only from its folder", async () => {
  const { get, dir } = await bare();
  expect(await get("/")).toMatchObject({ status: 503, body: { error: expect.stringContaining("npm run build") } });
  mkdirSync(join(dir, "ui/assets"), { recursive: true });
  for (const name of ["ui/index.html", "ui/assets/app-1.js", "outside.js"]) scratchFile(name, `This is ${name}`, dir);
  const page = await get("/?from=mail");
  expect(page).toMatchObject({
    body: "This is ui/index.html",
    headers: { "cache-control": "no-cache", "content-type": "text/html; charset=utf-8" },
  });
  expect(page.headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);
  expect((await get("/", { headers: { "if-none-match": page.headers.etag } })).status).toBe(304);
  const script = await get("/assets/app-1.js", { headers: { "accept-encoding": "gzip, br" } });
  expect(String(gunzipSync(script.bytes))).toBe("This is ui/assets/app-1.js");
  expect(script.headers["cache-control"]).toContain("immutable");
  for (const path of ["/../outside.js", "/assets/%2e%2e/%2e%2e/outside.js", "/assets"])
    expect((await get(path)).status).toBe(404);
});

test("a fault of our own is a 500 that gives nothing away", async () => {
  const { get } = await bare(undefined, [
    route("GET broken", { summary: "", handle: () => Promise.reject(new Error("secret")) }),
  ]);
  expect(await get("broken")).toMatchObject({ status: 500, body: { error: expect.not.stringContaining("secret") } });
});

test("a delta turns any JSON value into any other", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, "a"),
      fc.array(tie("tree"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom("a", "0", "length", "constructor"), tie("tree")),
    ),
  }));
  const copy = (value) => JSON.parse(JSON.stringify(value));
  const holds = fc.property(tree.map(copy), tree.map(copy), (before, after) => {
    const delta = deltaOf(before, after);
    expect(copy(delta ? applyDelta(before, copy(delta)) : before)).toEqual(after);
  });
  fc.assert(holds, { numRuns: 2000, seed: 1 });
});

test("the stream brings the status as deltas, alarms, sweeps and a heartbeat", async () => {
  const { stream, clock, raise, get } = await served();
  const [page, plain] = [await stream("?deltas=true&sweeps=tx"), await stream()];
  raise("vswr");
  await clock.advance(6000);
  await expect.poll(() => [page, plain].map((each) => each.named("heartbeat").length)).toEqual([1, 1]);
  await expect.poll(() => plain.named("status").at(-1).time).toBe((await get("status")).body.time);
  await expect
    .poll(() => page.named("delta").reduce(applyDelta, page.named("status")[0]))
    .toEqual(plain.named("status").at(-1));
  expect(JSON.stringify(page.named("delta"))).not.toContain("callSign");
  expect(page.named("alarm")).toMatchObject([{ alarm: "vswr", type: "raised" }]);
  expect(page.named("sweep")[0]).toMatchObject({ spectrum: { transmitter: "tx" }, row: { verdict: "pass" } });
  expect([page.named("status").length, plain.named("sweep").length]).toEqual([1, 0]);
});

test("a client that comes back gets the events that it missed", async () => {
  const { stream, raise, get } = await served();
  for (const alarm of ["a", "b", "c"]) raise(alarm);
  const { seq } = (await get("events?alarm=a")).body.events[0];
  const { named } = await stream("", { headers: { "last-event-id": String(seq) } });
  await expect.poll(() => named("alarm").map(({ alarm }) => alarm)).toEqual(["b", "c"]);
});

test("with no client there is no work, and open streams are bounded and do not hold up the stop", async () => {
  const { stream, open, get, clock, hub, stop } = await bare();
  hub.sweep("tx", () => expect.unreachable());
  const { reply } = await stream();
  expect(clock.pending).toBe(2);
  reply.destroy();
  await expect.poll(() => clock.pending).toBe(0);
  for (let i = 0; i < MOST_STREAMS; i++) await open("stream");
  expect((await get("stream")).status).toBe(503);
  await stop();
  await expect.poll(() => clock.pending).toBe(0);
});

test("a distant client's stream is compressed, and each event arrives at once", async () => {
  const { open, hub, clock } = await bare();
  const reply = await open("stream", { headers: { "accept-encoding": "gzip", "x-forwarded-for": "192.0.2.1" } });
  let text = "";
  reply.pipe(createGunzip()).on("data", (chunk) => (text += chunk));
  hub.alarm({ seq: 7 });
  await expect.poll(() => text).toContain('event: alarm\nid: 7\ndata: {"seq":7}\n\n');
  reply.destroy();
  await expect.poll(() => clock.pending).toBe(0);
});

test("a stalled client is skipped and then dropped, while another is served", async () => {
  let count = 0;
  const { open, stream, clock, hub } = await bare(() => ({ count: ++count }));
  await open("stream?sweeps=*");
  const healthy = await stream();
  let made = 0;
  for (let i = 0; i < 200; i++) {
    hub.sweep("tx", () => `${made++}`.padEnd(2 ** 20));
    await clock.advance(100);
  }
  // What the kernel's socket buffers take, and no more.
  expect(made).toBeLessThan(64);
  await clock.advance(70_000);
  await expect.poll(() => healthy.named("status").at(-1)).toEqual({ count });
  healthy.reply.destroy();
  await expect.poll(() => clock.pending).toBe(0);
});
