import { expect, test } from "vitest";
import { pagerduty, twilio, webhook } from "../outputs/notify/stand-ins.js";
import { maskwatch } from "../support/cli.js";
import { configFile } from "../support/daemon.js";

test("tries each notifier, leaves no incident open, and exits 1 if one fails", async () => {
  const [hook, pager, sms, deadman] = [await webhook(), await pagerduty(), await twilio(), await webhook()];
  const notify = { hook: hook.config, pager: pager.config, sms: { ...sms.config, authToken: "wrongsecret" } };
  const args = ["notify-test", "--config", configFile({ notify, deadman: { url: deadman.url } })];
  const all = await maskwatch([...args, "--severity", "critical", "--clear-after", "1ms"]);
  expect(all.stdout).toMatch(/hook +webhook +accepted\npager +pagerduty +accepted\nsms .*0101 +FAILED: HTTP 401/);
  expect([all.code, pager.pages, pager.open.size, deadman.requests]).toEqual([1, ["critical"], 0, []]);
  expect(hook.events()).toMatchObject([{ alarm: "notify_test", message: expect.stringContaining("a test") }]);

  expect(await maskwatch([...args, "hook"])).toMatchObject({ code: 0, stdout: expect.not.stringContaining("sms") });
  expect(await maskwatch([...args, "hok"])).toMatchObject({ code: 2, stderr: expect.stringContaining('"hook"?') });
});
