import { expect, test } from "vitest";
import { runDaemon } from "../../support/daemon.js";
import { httpServer } from "../../support/http.js";
import { freePort } from "../../support/net.js";

test("the daemon gets an alarm to a webhook that fails at first", async () => {
  const hook = await httpServer(() => (hook.requests.length > 1 ? 200 : 503));
  const daemon = await runDaemon({
    mqtt: { url: `mqtt://127.0.0.1:${await freePort()}`, alarmAfter: "0s" },
    notify: { ops: { type: "webhook", url: hook.url } },
  });
  await expect.poll(() => hook.accepted.length).toBe(1);
  expect(hook.bodies()[0].events).toMatchObject([
    { site: "ridge", alarm: "broker_lost", type: "raised", url: `${daemon.url}/#/alarms/site/broker_lost` },
  ]);
  expect(await daemon.stop()).toBe(0);
});
