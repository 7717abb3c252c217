import { expect, test } from "vitest";
import { MINUTE, notifySite, PAT } from "../../support/notify.js";
import { pagerduty, slack, webhook } from "./stand-ins.js";

async function watched() {
  const chat = await slack(() => site.clock.monoMs());
  const [hook, pager] = [await webhook(), await pagerduty()];
  const site = notifySite({ notify: { chat: chat.config, hook: hook.config, pager: pager.config } });
  const chatter = async (times: number, severity: "warning" | "critical") => {
    for (let i = 0; i < times; i++) {
      site.raise("vswr", severity);
      await site.pass();
      site.clear("vswr");
      await site.pass();
    }
  };
  return { site, chat, hook, pager, chatter };
}

test("a chattering alarm becomes one digest that holds its final state", async () => {
  const { site, chat, hook, pager, chatter } = await watched();
  await chatter(20, "critical");
  site.raise("vswr");
  await site.pass();
  expect([chat.texts().length, pager.pages.length]).toEqual([4, 2]);
  await site.pass(5 * MINUTE);
  expect(chat.texts().slice(4)).toEqual([expect.stringMatching(/^CRITICAL: K27AB: vswr is wrong.*\nRaised 19 times/)]);
  expect([pager.pages.length, ...pager.open.values()]).toEqual([3, "triggered"]);
  expect(hook.events().map(({ seq }) => seq)).toEqual(Array.from({ length: 41 }, (_, i) => i + 1));
});

test("a chatter that ends clear is told as clear, even if acknowledged after", async () => {
  const { site, chat, pager, chatter } = await watched();
  await chatter(5, "warning");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.pass(5 * MINUTE);
  expect(chat.texts().at(-1)).toMatch(/^CLEARED.*\nThen ACKNOWLEDGED.*\nRaised 3 times.\nIt was WARNING/);
  expect(pager.open.size).toBe(0);
});

test("a chattering warning that turns critical pages at once", async () => {
  const { site, chat, pager, chatter } = await watched();
  await chatter(5, "warning");
  site.raise("vswr");
  await site.pass(0);
  expect(chat.texts().at(-1)).toMatch(/^CRITICAL/);
  expect(pager.pages.at(-1)).toBe("critical");
});

test("a flood becomes one digest, and a critical alarm in it does not wait", async () => {
  const { site, chat } = await watched();
  for (let i = 0; i < 30; i++) {
    site.raise(`fan_${i}`, "warning");
    await site.pass();
  }
  expect(chat.texts()).toHaveLength(10);
  site.raise("off_air");
  await site.pass(0);
  expect(chat.texts()[10]).toMatch(/^CRITICAL: Pine Ridge: 21 events on 21 alarms\n+CRITICAL: K27AB: off_air/);
  await site.pass(15 * MINUTE);
  site.clear("off_air");
  await site.pass(0);
  expect(chat.texts()).toHaveLength(12);
});

test("a digest too long for a chat gives up detail before any final state, and counts what is left out", async () => {
  const chat = await slack(() => site.clock.monoMs());
  const site = notifySite({ notify: { chat: chat.config } });
  for (let i = 0; i < 40; i++) site.raise(`fan_${i}`, "warning");
  site.clear("fan_0");
  await site.pass();
  for (let i = 1; i < 40; i++) expect(chat.texts()[0]).toMatch(new RegExp(`fan.${i}\\b`, "i"));
  expect(chat.texts()[0]).toMatch(/Fan 0.*cleared/i);
  for (let i = 0; i < 200; i++) site.raise(`door_${i}`, i < 199 ? "warning" : "critical");
  await site.pass();
  expect(chat.texts()[1]).toMatch(/alarms\nK27AB Door 199: CRITICAL\n.*And \d+ more.\nhttps:/s);
});
