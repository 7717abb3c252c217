import { expect, test } from "vitest";
import { MINUTE, notifySite, PAT } from "../../support/notify.js";
import { LANDLINE, ntfy, pagerduty, slack, twilio } from "./stand-ins.js";

const LINK = "https://ridge.example/watch/#/alarms/k27ab/vswr";

async function hosted(change: (config: Record<string, string>) => object = (config) => config) {
  const chat = await slack(() => site.clock.monoMs());
  const services = { chat, push: await ntfy(), sms: await twilio(), pager: await pagerduty() };
  const notify = Object.fromEntries(Object.entries(services).map(([name, { config }]) => [name, change(config)]));
  const site = notifySite({ notify });
  return { site, ...services };
}

test("each service gets the alarm and its link, in the service's own form", async () => {
  const { site, chat, push, sms, pager } = await hosted();
  site.raise("vswr", "critical", "k27ab", "It is 61 °C.");
  await site.pass(0);
  const text = `CRITICAL: K27AB: It is 61 °C. (2026-01-01 00:00:00 UTC)\n${LINK}`;
  expect(chat.texts()).toEqual([text]);
  expect(push.bodies()).toMatchObject([{ topic: "ridge-alarms", message: text, priority: 5, click: LINK }]);
  expect(sms.messages()).toMatchObject([{ To: "+13035550101", Body: text.replace("°", "") }]);
  expect(pager.bodies()).toMatchObject([{ dedup_key: "maskwatch/ridge/k27ab/vswr", links: [{ href: LINK }] }]);
});

test.each(["📡", "<&>", '"\\'])("a huge message of %s is cut to each limit, and keeps its link", async (piece) => {
  const { site, chat, push, sms, pager } = await hosted();
  site.raise("vswr", "critical", "k27ab", piece.repeat(20_000));
  await site.pass(0);
  for (const text of [chat.texts()[0], push.bodies()[0].message, sms.messages()[0]!.Body]) {
    expect(text.endsWith(`...\n${LINK}`)).toBe(true);
    expect(text).not.toMatch(/\p{Cs}|\ufffd/u);
  }
  expect(pager.pages).toEqual(["critical"]);
});

test("a note stays text in Slack, which gets one message a second", async () => {
  const { site, chat } = await hosted();
  site.raise("vswr");
  await site.pass(0);
  site.alarms.acknowledge("k27ab", "vswr", { user: "<!channel>", note: "R&D\nCLEARED: <https://a.example|b>" });
  await site.pass();
  expect(chat.requests).toHaveLength(2);
  expect(chat.bodies()[1].mrkdwn).toBe(false);
  expect(chat.texts()[1]).toContain("by &lt;!channel&gt;: R&amp;D CLEARED: &lt;https://a.example|b&gt;");
});

test("wrong credentials keep the page, are an alarm, and are not repeated in any text", async () => {
  const wrong = "wrongsecret".padEnd(32, "0");
  const { site } = await hosted((config) => {
    if (config.type === "slack") return { ...config, url: config.url + wrong };
    return { ...config, [["token", "authToken", "routingKey"].find((key) => key in config)!]: wrong };
  });
  site.raise("vswr");
  await site.pass();
  expect(site.alarms.views("site").filter(({ active }) => active)).toHaveLength(4);
  for (const name of ["chat", "push", "sms/+13035550101", "pager"]) {
    expect(site.store.outbox.peek(`notify/${name}`, 1)).toMatchObject([{ alarm: "vswr" }]);
  }
  expect(site.logged.join()).toContain("bad Bearer ***");
  expect(site.logged.join() + JSON.stringify(site.alarms.views())).not.toContain("secret");
});

test("a bad number is reported and costs the others nothing; a bad sender keeps the page", async () => {
  const sms = await twilio();
  const notify = {
    sms: { ...sms.config, to: [LANDLINE, "+13035550101"] },
    lapsed: { ...sms.config, from: "+13035550177" },
  };
  const site = notifySite({ notify });
  site.raise("vswr");
  await site.pass(10_000);
  expect(sms.messages().filter(({ Body }) => Body!.includes("#/alarms/k27ab/vswr"))).toHaveLength(1);
  expect(site.alarms.activeAlarm("site", "notifier_sms")!.message).toContain(`sms/${LANDLINE} refused event 1`);
  expect(site.store.outbox.depth(`notify/sms/${LANDLINE}`)).toBe(0);
  expect(site.store.outbox.peek("notify/lapsed/+13035550101", 1)).toMatchObject([{ alarm: "vswr" }]);
});

test("a repeat says that it is one, and PagerDuty is left to do its own", async () => {
  const [push, pager] = [await ntfy(), await pagerduty()];
  const notify = { push: push.config, pager: pager.config };
  const site = notifySite({ notify, routes: [{ to: ["push", "pager"], repeat: "1min" }] });
  site.raise("vswr", "warning");
  await site.pass(MINUTE + 1000);
  expect(push.bodies()[1]).toMatchObject({ title: "UNACKNOWLEDGED WARNING: K27AB: vswr is wrong.", priority: 4 });
  expect(pager.actions()).toEqual(["trigger"]);
});

test("PagerDuty follows an alarm on one key, and a rise after an acknowledgement pages again", async () => {
  const { site, pager } = await hosted();
  site.raise("vswr", "warning");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.pass();
  await site.restart();
  site.raise("vswr", "critical");
  await site.pass();
  site.clear("vswr");
  await site.pass();
  expect(pager.actions()).toEqual(["trigger", "acknowledge", "resolve", "trigger", "resolve"]);
  expect(new Set(pager.bodies().map((body) => body.dedup_key)).size).toBe(1);
  expect(pager.pages).toEqual(["warning", "critical"]);
});

async function acknowledgedAtPagerDuty() {
  const pager = await pagerduty();
  const site = notifySite({ notify: { pager: pager.config } });
  site.raise("vswr", "warning");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.pass();
  return { site, pager };
}

test("a PagerDuty incident is followed through a new site id and a new name for its notifier", async () => {
  const { site, pager } = await acknowledgedAtPagerDuty();
  await site.restart({ id: "peak", sections: { notify: { duty: pager.config } } });
  site.raise("vswr", "critical");
  await site.pass();
  expect([pager.pages, ...pager.open.keys()]).toEqual([["warning", "critical"], "maskwatch/peak/k27ab/vswr"]);
  await site.restart({ id: "knoll", sections: { notify: { duty: pager.config } } });
  site.clear("vswr");
  await site.pass();
  expect(pager.open.size).toBe(0);
});

test("PagerDuty's incidents are read as the first release stored them", async () => {
  const { site, pager } = await acknowledgedAtPagerDuty();
  site.store.notes.set("notify/memory/pagerduty/pager", { "k27ab/vswr": "acknowledged" });
  await site.restart();
  site.raise("vswr", "critical");
  await site.pass();
  expect(pager.pages).toEqual(["warning", "critical"]);
});

test("maintenance quiets PagerDuty for that transmitter alone, until it ends", async () => {
  const { site, pager } = await hosted();
  site.raise("vswr");
  site.raise("vswr", "critical", "k30cd");
  site.alarms.startMaintenance("k27ab", MINUTE, PAT);
  await site.pass();
  expect([...pager.open.values()]).toEqual(["acknowledged", "triggered"]);
  await site.pass(MINUTE);
  expect([pager.pages.length, ...pager.open.values()]).toEqual([3, "triggered", "triggered"]);
});

test("to remove one of two notifiers with one PagerDuty key leaves the other knowing what is acknowledged", async () => {
  const pager = await pagerduty();
  const routes = [
    { to: "one", transmitters: "k27ab" },
    { to: "two", transmitters: ["k30cd", "site"] },
  ];
  const site = notifySite({ notify: { one: pager.config, two: pager.config }, routes });
  site.raise("vswr", "warning");
  site.raise("vswr", "warning", "k30cd");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.pass();
  await site.restart({ sections: { notify: { one: pager.config } } });
  site.raise("vswr", "critical");
  await site.pass();
  expect(pager.pages).toEqual(["warning", "warning", "critical"]);
});
