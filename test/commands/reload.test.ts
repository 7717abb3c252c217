import { expect, test } from "vitest";
import { scratchDir } from "../support/cli.js";
import { configFile, launch } from "../support/daemon.js";
import { freePort, tcpServer } from "../support/net.js";
import { METER } from "../support/site.js";

test("SIGHUP takes a good config, keeps the old one for a bad one, and never repeats an alarm", async () => {
  const dir = scratchDir();
  const meters = { amp: { ...METER, every: "50ms" } };
  const keys = {
    http: { port: await freePort() },
    log: { format: "journal" },
    links: { bus: { serial: "no-such-port" } },
    transmitters: { tx: { channel: 27, mask: "simple", meters, alarms: { raiseAfter: 0 } } },
  };
  const daemon = await launch(["run", "--config", configFile(keys, dir)]);
  const logged = (pattern: RegExp) => daemon.lines.filter((line) => pattern.test(line)).length;
  const reload = async (changes: object, outcome: RegExp) => {
    const before = logged(outcome);
    configFile({ ...keys, ...changes }, dir);
    daemon.child.kill("SIGHUP");
    await expect.poll(() => logged(outcome)).toBe(before + 1);
    await expect
      .poll(async () => (await daemon.json("/api/v1/status")).transmitters[0].devices[0].polls)
      .toBeGreaterThan(3);
    return daemon.json("/api/v1/status");
  };
  const raised = /^<3>tx .*Nothing is watching/;
  await expect.poll(() => logged(raised)).toBe(1);

  const renamed = await reload({ site: { id: "ridge", name: "Renamed" } }, /^<6>Reloaded/);
  expect(renamed.site.name).toBe("Renamed");
  expect(renamed.transmitters[0].alarms).toMatchObject([{ alarm: "device_lost", active: true, raisedSeq: 1 }]);

  const refused = /^<3>The new config was refused/;
  expect((await reload({ sight: 1 }, refused)).site.name).toBe("Renamed");
  expect(logged(/^<3>.*sight: Unknown key/)).toBe(1);
  // This one parses, and fails only when it starts.
  expect((await reload({ http: { port: (await tcpServer(() => {})).port } }, refused)).site.name).toBe("Renamed");

  expect(logged(raised)).toBe(1);
  expect(await daemon.stop()).toBe(0);
});
