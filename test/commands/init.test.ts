import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import * as commissioning from "../../src/commissioning/init.js";
import { profileFiles, readProfile } from "../../src/config/profiles.js";
import { loadConfig } from "../../src/daemon/config.js";
import { modelled } from "../support/analyzers.js";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";
import { httpServer } from "../support/http.js";
import { snmpAgent } from "../support/meters.js";
import { tcpServer } from "../support/net.js";
import { serveInputBox } from "../support/setup.js";

const init = (flags) => commissioning.init(flags, loadConfig);

const BASICS = { site: "ridge", channel: "27", mask: "stringent" };

async function written(flags: object) {
  vi.spyOn(console, "log").mockImplementation(() => {});
  const { config = join(scratchDir(), "site.yaml") } = flags;
  await init({ config, ...BASICS, ...flags });
  return loadConfig(config);
}

test("from flags, it writes a config that probe reads a transmitter with", async () => {
  const base = "1.3.6.1.4.1.23180.2.1.1.2";
  const { keys } = await snmpAgent({ values: () => ({ [`${base}.2.4.3.0`]: "57.1" }), login: { community: "a: #b" } });
  const config = join(scratchDir(), "new", "site.yaml");
  const flags = `--site ridge --channel 27 --mask simple --power 60W --meter tredess-fs --meter-at ${keys.host}:${keys.port}`;
  expect((await maskwatch(["init", "--config", config, ...flags.split(" "), "--community", "a: #b"])).code).toBe(0);
  expect((await maskwatch(["probe", "--config", config])).stdout).toMatch(/forward_power +57.1 +57.1 W +95.2 %/);
});

test("it asks, and asks again after an answer that does not fit", async () => {
  const config = join(scratchDir(), "site.yaml");
  const answers = [
    "ridge",
    "99",
    "27",
    "Full Service",
    "K27AB-D",
    "1.2 kW",
    "modbus",
    "/dev/ttyUSB7",
    "19200",
    "",
    "scpi",
    "192.0.2.20",
    "",
  ];
  const { code, stdout } = await maskwatch(["init", "--config", config], { input: answers.join("\n") });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/"99" does not fit[^]*Edit the meter's points/)]);
  expect(loadConfig(config).config).toMatchObject({
    links: { meter: { serial: "/dev/ttyUSB7", baud: 19200 }, analyzer: { tcp: { host: "192.0.2.20", port: 5025 } } },
    transmitters: { k27ab: { channel: 27, mask: "full-service", licensedPowerW: 1200 } },
  });
});

test.each([...profileFiles(".").keys()])("the config for %s has no warnings", async (meter) => {
  const flags = { meter, meterAt: readProfile(meter, ".").driver === "snmp" ? "192.0.2.10" : "/dev/ttyUSB7" };
  expect((await written({ ...flags, ...(meter === "tredess-cs" && { index: "2" }) })).warnings).toEqual([]);
});

test.each([
  [{ analyzer: "rf-explorer", analyzerAt: "/dev/ttyUSB7" }, { links: { analyzer: { baud: 500_000 } } }],
  [
    { analyzer: "file", analyzerAt: "/srv/traces" },
    { transmitters: { ch27: { analyzer: { options: { folder: "/srv/traces" } } } } },
  ],
  [{ meter: "bird", meterAt: "192.0.2.10:4001" }, { transmitters: { ch27: { statedLimits: ["vswr"] } } }],
  [
    { meter: "rs-sx800", meterAt: "tx" },
    { transmitters: { ch27: { statedLimits: ["vswr", "tx_fault", "tx_warning"] } } },
  ],
  [
    { site: "007", mqtt: "mqtt://192.0.2.1" },
    { site: { id: "007" }, mqtt: { url: "mqtt://192.0.2.1" } },
  ],
])("%j", async (flags, expected) => {
  expect((await written(flags)).config).toMatchObject(expected);
});

test.each([
  [{ mask: "stringant" }, /--mask: .*Did you mean "stringent"/],
  [{ meter: "bird" }, /give it with --meter-at/],
  [{ meter: "bird", meterAt: "ttyUSB0" }, /whole path/],
  [{ unit: "3" }, /--unit does not apply/],
  [{ meter: "bird", meterAt: "/dev/ttyUSB7", analyzer: "tinysa", analyzerAt: "/dev/ttyUSB7" }, /same port/],
])("%j is refused, and the old file is kept even with --force", async (flags, message) => {
  const dir = scratchDir();
  const config = scratchFile("site.yaml", "old", dir);
  await expect(init({ config, force: true, ...BASICS, ...flags })).rejects.toThrow(message);
  expect([readdirSync(dir), readFileSync(config, "utf8")]).toEqual([["site.yaml"], "old"]);
});

test("it replaces a file only with --force", async () => {
  const config = scratchFile("site.yaml", "old");
  await expect(written({ config })).rejects.toThrow(/already there/);
  await init({ config, force: true, ...BASICS });
  expect(loadConfig(config).config.site.id).toBe("ridge");
});

test("with no answers to be had, it names the flag", async () => {
  const { code, stderr } = await maskwatch(["init", "--config", join(scratchDir(), "site.yaml"), "--site", "ridge"]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/--channel/)]);
});

test.each([/^( *)#/gm, /^( *)# ?/gm])(
  "taking %s off each line leaves a file that measures power and pages",
  async (mark) => {
    const config = join(scratchDir(), "site.yaml");
    await written({
      config,
      meter: "waveshare-ai8",
      meterAt: "/dev/ttyUSB7",
      analyzer: "tinysa",
      analyzerAt: "/dev/ttyUSB8",
    });
    const { gaps } = loadConfig(scratchFile("site.yaml", readFileSync(config, "utf8").replace(mark, "$1")));
    expect([loadConfig(config).gaps.length, gaps]).toEqual([2, []]);
  },
);

test("its questions give a calibrated site that pages, which every command then finds", async () => {
  const { station } = modelled();
  const [box, hook, cwd] = [
    await tcpServer((socket) => serveInputBox(socket, station, "tcp")),
    await httpServer(),
    scratchDir(),
  ];
  const run = (command: string, input = "") => maskwatch([command], { cwd, input });
  const devices = ["waveshare-ai8", box.address, "", "file", "traces", "", "y"];
  const answers = [
    "ridge",
    "27",
    "stringent",
    "",
    "500",
    ...devices,
    "ai3",
    "480",
    "square",
    "",
    "webhook",
    "nowhere",
    `${hook.url}/private`,
  ];
  expect((await run("init", answers.join("\n"))).stdout).toMatch(
    /inputs read: .*ai3 [12]\.?\d* V[^]*starts with http[^]*Wrote/,
  );
  const file = join(cwd, "maskwatch.yaml");
  expect(readFileSync(file, "utf8")).not.toContain("private");
  const { meters, analyzer } = loadConfig(file).config.transmitters.ch27;
  expect(meters.main.options.points.forward_power.calibration).toMatchObject({
    input: expect.closeTo(2, 1),
    reading: { value: 480, unit: "W" },
  });
  expect(analyzer.settings.soleSignal).toBe(true);
  expect([(await run("notify-test")).code, hook.requests[0].path]).toEqual([0, "/private"]);
});
