import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../src/base/clock.js";
import { silentLog } from "../../src/base/log.js";
import { reachFor } from "../../src/commissioning/analyzer.js";
import { levelAdvice } from "../../src/commissioning/level.js";
import { startSetup } from "../../src/commissioning/setup/server.js";
import { loadConfig } from "../../src/daemon/config.js";
import { judge } from "../../src/spectrum/judge.js";
import { lockFolder } from "../../src/store/lock.js";
import { modelled, STRINGENT, SWEEP } from "../support/analyzers.js";
import { scratchDir } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { modbusLink } from "../support/meters.js";

const STATION = { channel: "27", mask: "simple" };

async function setup() {
  const file = join(scratchDir(), "site.yaml");
  const options = { file, port: 0, load: loadConfig, finish: async () => null, clock: systemClock, log: silentLog() };
  const page = await startSetup(options);
  onTestFinished(() => page.stop());
  const [url, secret] = page.link.split("#key=");
  const call = async (path: string, body?: object, key = secret) => {
    const request = { method: body ? "POST" : "GET", body: JSON.stringify(body) };
    const reply = await fetch(`${url}api/v1/${path}`, { ...request, headers: { authorization: `Bearer ${key}` } });
    return { status: reply.status, ...(await reply.json()) };
  };
  return { file, url, call };
}

test("without the link's secret, only the empty page is served", async () => {
  const { file, url, call } = await setup();
  const body = { draft: { site: { id: "ridge" } }, revision: (await call("setup")).revision, floors: {} };
  for (const path of ["setup", "setup/save", "setup/surroundings", "setup/other", "openapi.json"]) {
    for (const key of ["", "wrong"]) {
      expect([(await call(path, undefined, key)).status, (await call(path, body, key)).status]).toEqual([401, 401]);
    }
  }
  expect([url.startsWith("http://127.0.0.1:"), (await fetch(url)).status, existsSync(file)]).toEqual([
    true,
    200,
    false,
  ]);
  expect(await call("setup/save", body)).toMatchObject({ status: 200, exists: true });
  writeFileSync(file, "site: { id: other }");
  expect(await call("setup/save", body)).toMatchObject({ status: 400, error: expect.stringMatching(/meanwhile/) });
});

test("a meter is read before the rest is valid, and left alone while a daemon has it", async () => {
  const { file, call } = await setup();
  const { server, requests } = await modbusLink({ framing: "tcp", device: () => ({ input: Array(8).fill(1000) }) });
  const look = (calibration: object) => {
    const main = { profile: "waveshare-ai8", link: "box", points: { forward_power: { from: "ai2", calibration } } };
    const draft = {
      links: { box: { tcp: server.address, timeout: "20s" }, half: {} },
      transmitters: { a: { ...STATION, meters: { main } } },
    };
    return call("setup/meter", { draft, transmitter: "a", meter: "main" });
  };
  const unfinished = await look({});
  expect([unfinished.inputs.find(({ name }) => name === "ai2").value, unfinished.readings]).toEqual([1, []]);
  const { readings } = await look({ input: "2", reading: "400 W", law: "square" });
  expect(readings).toContainEqual(expect.objectContaining({ name: "forward_power", value: 100 }));

  mkdirSync(join(dirname(file), "data"));
  onTestFinished(lockFolder(join(dirname(file), "data")));
  const before = requests.length;
  expect([(await look({})).status, requests.length]).toEqual([409, before]);
});

function judged(frontEnd: object, attenuationDb: number) {
  const trace = modelled({}, frontEnd).frontEnd.trace({ ...SWEEP, attenuationDb });
  return { trace, assessment: judge(trace, STRINGENT) };
}

test.each([
  ["too much attenuation", { inputDbm: -5 }, 45],
  ["too little", { inputDbm: 5 }, 0],
])("with %s, taking the advice on the level gives a pass", (_, frontEnd, attenuationDb) => {
  const first = judged(frontEnd, attenuationDb);
  const better = judged(frontEnd, levelAdvice(first).attenuationDb);
  expect([first.assessment.verdict, better.assessment.verdict]).toEqual(["inconclusive", "pass"]);
  expect([levelAdvice(first).isGood, levelAdvice(better).isGood]).toEqual([false, true]);
});

test("verifyTo is advised only until it is set to something that the analyzer reaches", () => {
  const noisy = judged({}, 35);
  const { verifyTo, toHz, lines } = reachFor(noisy);
  expect(lines.join()).toContain(`set verifyTo: ${verifyTo}`);
  expect(reachFor(noisy, toHz).lines.join()).not.toContain("verifyTo");
  expect(reachFor(noisy, toHz + 500e3).verifyTo).toBe(verifyTo);
});

test("gaps are named for each way that a fault could go unseen or untold, and for no other", () => {
  const [box, analyzer] = [
    { profile: "waveshare-ai8", link: "bus" },
    { driver: "scpi", link: "bus" },
  ];
  const transmitters = {
    volts: { ...STATION, meters: { box } },
    mains: { ...STATION, meters: { box: { ...box, profile: "eastron-sdm120" } } },
    swept: { ...STATION, meters: { box }, analyzer },
    sound: { ...STATION, meters: { sensor: { driver: "bird", link: "bus" } } },
  };
  const gapsOf = (keys: object) => loadConfig(configFile({ links: { bus: { tcp: "127.0.0.1:1" } }, ...keys })).gaps;
  expect(gapsOf({ transmitters }).map((gap) => /: (\S+: [^:.,]+)/.exec(gap)[1])).toEqual([
    "notify: Nobody would be notified of an alarm",
    "transmitters.volts: It could be off the air unseen",
    "transmitters.mains: It could be off the air unseen",
    "transmitters.swept: Its power is not measured",
  ]);
  const notify = { ops: { type: "webhook", url: "http://127.0.0.1:1" } };
  expect(gapsOf({ transmitters: { sound: transmitters.sound }, notify })).toEqual([]);
});
