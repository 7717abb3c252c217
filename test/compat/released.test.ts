import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { configFile } from "../support/daemon.js";

const list = readFileSync(packagePath("compat/released.json"), "utf8");

/** Runs a program against the built package, in Node itself, and gives what it returns. */
function program(body: string) {
  const source = `const old = (path) => import("maskwatch/dist/" + path + ".js");
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const options = { cwd: packagePath("."), input: source, encoding: "utf8" } as const;
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module"], options));
}

test("the list of released names is frozen", () => {
  expect(
    createHash("sha256")
      .update(JSON.stringify(JSON.parse(list)))
      .digest("hex"),
  ).toBe("aed23711f2e8a9e30b1e40fb2309837f615085c0f46864f7f63335abcdf8c062");
});

test("every released name can be imported from its released path", () => {
  const libraries = Object.entries(JSON.parse(list)).filter(([path]) => !/\/(cli|check-process)$/.test(path));
  const found = program(`const found = [];
    for (const path of ${JSON.stringify(libraries.map(([path]) => path))}) {
      const module = await old(path);
      found.push([path, Object.keys(module).filter((name) => module[name] !== undefined)]);
    }
    return found;`);
  expect(found).toEqual(libraries);
});

test("a program written for the released daemon still runs", () => {
  const file = configFile({ transmitters: { tx: { channel: 27, mask: "simple", harmonics: {} } } });
  const seen = program(`
    const { config, warnings } = (await old("src/config/load")).loadConfig(${JSON.stringify(file)});
    const log = (await old("src/log")).silentLog();
    const daemon = await (await old("src/daemon")).startDaemon(config, { log });
    const { clock, alarms, monitor, insight } = daemon;
    const transmitter = monitor.transmitters.get("tx");
    const reported = [];
    const context = { transmitter, nowMs: 0, quiet: false, held: () => undefined, report: (name) => reported.push(name) };
    for (const check of (await old("src/monitor/checks/index")).CHECKS) check(context);
    alarms.report("tx", "vswr", { state: "active", severity: "warning", message: () => "High." });
    const { transmitterStatus } = await old("src/monitor/status");
    const seen = {
      warnings: warnings.length,
      reported,
      held: alarms.held("tx", "vswr").severity,
      entered: insight.clocks.enter("tx", { user: "op" }).last.source,
      keys: Object.keys(insight.statusOf(transmitter)).sort(),
      status: transmitterStatus(transmitter, { config, clock, alarms, monitor, insight }).clocks.frequency.last.user,
      names: [(await old("src/fleet/watch")).SITE_LOST, (await old("src/monitor/insight/forecaster")).TREND],
    };
    await daemon.stop();
    return seen;`);
  expect(seen).toMatchObject({
    reported: expect.arrayContaining(["off_air", "device_lost"]),
    held: "warning",
    entered: "entry",
    keys: expect.arrayContaining(["cause", "clocks", "forecast", "gps", "harmonics", "pilot"]),
    status: "op",
    names: ["site_lost", "mask_trend"],
  });
  expect(seen.warnings).toBeGreaterThan(0);
});
