import { expect, test } from "vitest";
import { parse } from "yaml";
import { maskwatch } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { httpServer } from "../support/http.js";
import { freePort } from "../support/net.js";
import { PASSWORD, served, TOKENS, withUsers } from "../web/support.js";

test("an alarm's life from the command line", async () => {
  const { url, raise, clock } = await served();
  await clock.advance(1500);
  raise("vswr", "Too \u001b[2Jhigh.");
  const run = (...args: string[]) => maskwatch([...args, "--url", `${url}/#/alarms`]);
  const status = await run("status", "--check");
  expect(status.code).toBe(1);
  expect(status.stdout).toMatch(
    /tx +K27AB-D +27 +on +pass +.*dB[^]*WARNING tx vswr, raised .*, unacknowledged\n.*Too {2}\[2Jhigh/,
  );
  expect((await run("ack", "tx", "vswr", "--user", "op")).stdout).toBe("tx vswr is acknowledged by op.\n");
  expect((await run("shelve", "tx/vswr", "--for", "2h")).stdout).toMatch(/shelved by .* until 2026-01-01T02:00/);
  expect((await run("unshelve", "tx", "vswr")).stdout).toBe("tx vswr is unacknowledged.\n");
  expect((await run("maintenance", "tx", "--for", "1h")).stdout).toMatch(/in maintenance until 2026-01-01T01:00/);
  expect((await run("maintenance", "tx", "--end")).stdout).toBe("tx is out of maintenance.\n");
  expect(await run("ack", "tx", "swr")).toMatchObject({ code: 2, stderr: expect.stringContaining("tx/vswr") });
});

test("the config finds the daemon and its token, though its other variables are unset", async () => {
  const http = withUsers();
  const { url, raise } = await served(http);
  raise("vswr");
  const config = configFile({ http: { ...http, port: new URL(url).port }, mqtt: { url: "${NOT_SET}" } });
  const ack = ["ack", "tx", "vswr", "--user", "op"];
  expect((await maskwatch([...ack, "--url", url])).stderr).toMatch(/needs a token.*MASKWATCH_TOKEN/);
  expect((await maskwatch([...ack, "--url", url], { env: { MASKWATCH_TOKEN: TOKENS.viewer } })).stderr).toMatch(
    /is a viewer/,
  );
  expect((await maskwatch([...ack, "--config", config])).stdout).toContain("by op (script)");
});

test("no daemon, or something else at the address, is a clear error", async () => {
  const other = await httpServer(() => [200, "<html>"]);
  const status = (url: string) => maskwatch(["status", "--url", url]);
  expect(await status(`127.0.0.1:${await freePort()}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nothing listens"),
  });
  expect(await status(other.url)).toMatchObject({ code: 2, stderr: expect.stringContaining("not as maskwatch does") });
});

test("what passwd prints goes into the config and works", async () => {
  const user = await maskwatch(["passwd", "op", "--role", "operator"], { input: `${PASSWORD}\r\n` });
  const token = await maskwatch(["passwd", "--token", "prometheus"]);
  const { get, login } = await served({ ...parse(user.stdout).http, ...parse(token.stdout).http });
  expect((await get("session", await login("op"))).body.role).toBe("operator");
  const authorization = `Bearer ${/^#.* (\S+)\n/.exec(token.stdout)[1]}`;
  expect((await get("session", { headers: { authorization } })).body).toMatchObject({
    user: "prometheus",
    role: "viewer",
  });
  expect((await maskwatch(["passwd"], { input: "short" })).code).toBe(2);
});
