import { expect, onTestFinished, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { REPLIES } from "../../src/web/api/replies.js";
import { testConfig } from "../support/daemon.js";
import { httpServer } from "../support/http.js";
import { bearer, client, withUsers } from "./support.js";

test("the gaps are listed, and an operator's test page goes through each notifier and is no alarm", async () => {
  const [good, bad] = [await httpServer(), await httpServer(() => 403)];
  const config = testConfig({
    http: { port: 0, ...withUsers() },
    transmitters: { a: { channel: 27, mask: "simple" }, b: { channel: 28, mask: "simple" } },
    notify: { good: { type: "webhook", url: good.url }, bad: { type: "webhook", url: bad.url } },
    routes: [{ to: "good", transmitters: "a", alarms: "off_air" }],
  });
  const daemon = await startDaemon(config, { log: silentLog() });
  onTestFinished(() => daemon.stop());
  const { get } = client(daemon.url);
  const gaps = (await get("gaps", bearer("viewer"))).body;
  expect(REPLIES["GET gaps"].parse(gaps)).toEqual({ notifiers: ["good", "bad"], unseen: ["a", "b"], unpaged: ["b"] });
  const send = (role) => get("notify/test", { method: "POST", ...bearer(role) });
  expect([(await send("viewer")).status, good.requests]).toEqual([403, []]);
  expect(REPLIES["POST notify/test"].parse((await send("operator")).body).results).toMatchObject([
    { notifier: "good", problem: null },
    { notifier: "bad", problem: expect.stringContaining("403") },
  ]);
  expect(good.bodies()).toMatchObject([{ events: [{ alarm: "notify_test" }] }]);
  expect(daemon.store.events({ alarm: "notify_test" }).events).toEqual([]);
});
