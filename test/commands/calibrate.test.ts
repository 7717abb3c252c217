import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../src/base/clock.js";
import { loadConfig } from "../../src/daemon/config.js";
import { Equipment } from "../../src/monitor/equipment.js";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { modelled } from "../support/analyzers.js";
import { CLI, maskwatch, scratchFile } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { tcpServer } from "../support/net.js";

async function site() {
  const { frontEnd } = modelled();
  const simulator = new ScpiSimulator(frontEnd);
  const server = await tcpServer((socket) => simulator.serve(socket));
  const config = configFile({
    dataDir: "data",
    links: { bench: { tcp: server.address, timeout: "20s" } },
    transmitters: { tx: { channel: 27, mask: "stringent", analyzer: { driver: "scpi", link: "bench" } } },
  });
  const assess = async () => {
    const equipment = new Equipment(loadConfig(config).config, systemClock);
    onTestFinished(() => equipment.close());
    return (await (await equipment.sweeper("tx")).sweep()).assessment;
  };
  const saved = join(dirname(config), "data/noise-floor/tx.json");
  return { frontEnd, simulator, server, saved, assess, args: ["calibrate", "--config", config] };
}

test("it walks the engineer through, and the daemon then uses the floor while the settings hold", async () => {
  const { frontEnd, saved, assess, args } = await site();
  const child = spawn(process.execPath, [CLI, ...args]);
  onTestFinished(() => void child.kill());
  let said = "";
  child.stdout.on("data", (text) => {
    said += text;
    if (String(text).includes("[y/N]")) child.stdin.write("y\n");
    if (!String(text).includes("press Enter")) return;
    frontEnd.settings.terminated = !frontEnd.settings.terminated;
    child.stdin.write("\n");
  });
  expect((await once(child, "close"))[0]).toBe(0);
  expect(said).toMatch(/50 ohm load.*noise floor is -105\.\d dBm.*cable back.*whole stringent mask/s);
  expect(readFileSync(args[2], "utf8")).toContain("attenuation: 10 dB");
  // -160 dBm/Hz, 10 dB of attenuation and a noise bandwidth of 31.9 kHz.
  expect((await assess()).floor).toEqual({ known: true, levelDb: expect.closeTo(-104.96, 0) });

  writeFileSync(args[2], readFileSync(args[2], "utf8").replace("10 dB", "14 dB"));
  expect((await assess()).warnings).toEqual([expect.stringMatching(/floor was not used/)]);
  scratchFile("tx.json", "{", dirname(saved));
  expect((await assess()).warnings).toEqual([expect.stringMatching(/cannot be read/)]);
});

test.each([
  [["--yes"], /still a signal/],
  [[], /Nobody pressed Enter.*--yes/],
  [["--transmitter", "other"], /no transmitter "other".*Choose tx/],
])("with %j and the cable still on, nothing is saved", async (more, message) => {
  const { saved, args } = await site();
  expect(await maskwatch([...args, ...more])).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(saved)).toBe(false);
});

test("a dead link is found before the cable is pulled", async () => {
  const { server, args } = await site();
  await server.close();
  const { code, stdout, stderr } = await maskwatch(args);
  expect([code, stdout.includes("50 ohm")]).toEqual([2, false]);
  expect(stderr).toMatch(/refused the connection/);
});
