import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../../src/simulator/random.js";
import { subscriber } from "../support/broker.js";
import { CLI, maskwatch, scratchDir } from "../support/cli.js";
import { configFile, launch } from "../support/daemon.js";
import { httpServer } from "../support/http.js";
import { heatedSite } from "../support/publisher.js";
import { mosquitto } from "./support/mosquitto.js";

const KILLS_EACH = 50;
const hook = (url: string) => ({ ops: { type: "webhook", url, digestEvery: "0s" } });
const firstArrivals = (events) => [...new Set(events.map(({ seq }) => seq))];

function storedEvents(dataDir: string) {
  const db = new Sqlite(join(dataDir, "maskwatch.db"), { readonly: true });
  expect(db.pragma("integrity_check", { simple: true })).toBe("ok");
  const rows = db.prepare("SELECT json FROM events ORDER BY seq").pluck().all();
  db.close();
  return rows.map((json) => JSON.parse(json));
}

async function killRepeatedly(seed: number) {
  const random = new Random(seed);
  const up = { broker: true, webhook: true, flapping: true };
  let polls = 0;
  const site = await heatedSite(() => (up.flapping && ++polls % 2 ? 90 : 20));
  const broker = await mosquitto();
  const heard = await subscriber(broker.url, "maskwatch/ridge/events", { clean: false, clientId: "listener" });
  const webhook = await httpServer((_, response) => (up.webhook ? 200 : polls % 2 ? 503 : void response.destroy()));
  const dataDir = scratchDir();
  const config = configFile({ ...site, dataDir, mqtt: { url: broker.url }, notify: hook(webhook.url) });
  // Node 22 and later then start faster.
  const env = { ...process.env, NODE_COMPILE_CACHE: scratchDir() };

  async function toggle() {
    if (random.uniform() < 0.2) up.webhook = !up.webhook;
    if (random.uniform() >= 0.2) return;
    up.broker = !up.broker;
    await (up.broker ? broker.start() : broker.stop());
  }

  const logged = [];
  let startMs = 300;
  for (let kill = 0; kill < KILLS_EACH; kill++) {
    const child = spawn(process.execPath, [CLI, "run", "--config", config], {
      env,
      stdio: ["ignore", "pipe", "inherit"],
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    const [closed, began] = [once(child, "close"), performance.now()];
    const lines = createInterface(child.stdout);
    const alarmed = new Promise((resolve) =>
      lines.on("line", (line) => line.includes('"seq":') && resolve(logged.push(JSON.parse(line)))),
    );
    // One kill in five falls late in the start, around the opening of the store; the rest among events.
    if (kill % 5 === 0) await delay(random.between(0.6, 1) * startMs);
    else {
      await Promise.race([alarmed, closed]);
      startMs = performance.now() - began;
      await delay(random.between(0, 60));
    }
    await toggle();
    await delay(random.between(0, 60));
    child.kill("SIGKILL");
    expect(await closed).toEqual([null, "SIGKILL"]);
  }

  if (!up.broker) await broker.start();
  Object.assign(up, { webhook: true, flapping: false });
  const last = await launch(["run", "--config", config]);
  const arrivals = () => [heard.all("events"), webhook.bodies().flatMap(({ events }) => events)];
  await expect
    .poll(() => {
      const newest = storedEvents(dataDir).findLast(({ alarm }) => alarm === "temperature");
      return newest.type === "cleared" && arrivals().every((events) => events.some(({ seq }) => seq === newest.seq));
    })
    .toBe(true);
  expect(await last.stop()).toBe(0);

  const stored = storedEvents(dataDir);
  const bySeq = new Map(stored.map((event) => [event.seq, event]));
  expect(logged.length).toBeGreaterThan(KILLS_EACH / 2);
  expect(logged.map(({ seq }) => seq)).toEqual(firstArrivals(logged).sort((a, b) => a - b));
  expect(logged.map(({ seq }) => bySeq.get(seq)?.message)).toEqual(logged.map(({ msg }) => msg));
  // A restart neither repeated a raise nor forgot one, and nothing went wrong but the restarts.
  const named = stored.map(({ alarm, type }) => `${alarm} ${type}`);
  const ofHeat = named.filter((name) => name.startsWith("temperature"));
  expect(ofHeat).toEqual(ofHeat.map((_, i) => `temperature ${i % 2 ? "cleared" : "raised"}`));
  expect(named.filter((name) => !ofHeat.includes(name))).toEqual(["restart_loop raised"]);
  for (const events of arrivals()) {
    expect(firstArrivals(events)).toEqual([...bySeq.keys()]);
    expect(events).toMatchObject(events.map(({ seq }) => bySeq.get(seq)));
  }
  expect(readdirSync(dataDir).join()).not.toContain("damaged");
  expect(webhook.requests.length).toBeGreaterThan(webhook.accepted.length);
  console.log(
    `${logged.length} events logged, ${stored.length} stored; deliveries: ${arrivals().map((e) => e.length)}`,
  );
}

test("every logged event arrives in order through 100 SIGKILLs and outages", { timeout: 600_000 }, async () => {
  // Two sites at once, since nearly all the time goes in starting the daemon.
  await Promise.all([74_794, 74_781].map(killRepeatedly));
});

test("when the kernel refuses the daemon's writes it pages on, says so, and afterwards stores it all", async () => {
  let temperature = 20;
  const [webhook, dataDir] = [await httpServer(), scratchDir()];
  const config = configFile({ ...(await heatedSite(() => temperature)), dataDir, notify: hook(webhook.url) });
  const daemon = await launch(["run", "--config", config]);
  const second = await maskwatch(["run", "--config", config]);
  expect([second.code, second.stderr]).toEqual([2, expect.stringContaining("already running")]);

  const limitFiles = (bytes: string) => execFileSync("prlimit", [`--pid=${daemon.child.pid}`, `--fsize=${bytes}:`]);
  const named = (events) => events.map(({ type, alarm }) => `${type} ${alarm}`);
  const paged = () => named(webhook.bodies().flatMap(({ events }) => events));
  limitFiles("1000");
  temperature = 90;
  await expect.poll(() => paged().sort()).toEqual(["raised store_failing", "raised temperature"]);
  temperature = 20;
  await expect.poll(paged).toContain("cleared temperature");
  expect(storedEvents(dataDir)).toEqual([]);
  limitFiles("unlimited");
  await expect.poll(() => named(storedEvents(dataDir))).toEqual(paged());
  expect(paged()).toHaveLength(3);
});
