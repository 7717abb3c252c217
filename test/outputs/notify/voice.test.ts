import { expect, test } from "vitest";
import { NORMAL } from "../../../src/alarms/types.js";
import { httpServer } from "../../support/http.js";
import { MINUTE, notifySite, PAT } from "../../support/notify.js";

const accountSid = `AC${"0".repeat(32)}`;
const ENDS = {
  person: { status: "completed", answered_by: "human" },
  machine: { status: "completed", answered_by: "machine_end_beep" },
};

/** Each call rings for the first asking, and then ends as the next of `ends` says. */
async function phone(ends: string[], keys = {}) {
  const calls: { Twiml: string; asked?: boolean }[] = [];
  const server = await httpServer(({ method, path, body }) => {
    const [, index] = new RegExp(`^/2010-04-01/Accounts/${accountSid}/Calls(?:/CA(\\d+))?\\.json$`).exec(path) ?? [];
    if (method === "POST") {
      const form = Object.fromEntries(new URLSearchParams(body));
      if (index || !form.To || !form.From || !(form.Twiml?.length <= 4000)) return [400, { code: 21205 }];
      return [201, { sid: `CA${calls.push(form) - 1}`, status: "queued" }];
    }
    const end = ends[Number(index)] ?? "no-answer";
    if (end === "forbidden") return 403;
    if (!calls[index].asked) return ((calls[index].asked = true), [200, { status: "ringing", answered_by: null }]);
    return [200, ENDS[end] ?? { status: end, answered_by: null }];
  });
  const account = { url: server.url, accountSid, authToken: "t", from: "+13035550100", to: "+13035550101" };
  const site = notifySite({ notify: { call: { type: "twilio-voice", ...account, retryAfter: "10s", ...keys } } });
  site.raise("vswr", "critical", "k27ab", "VSWR is 1.8 at 500 W <&>.");
  return { site, account, calls, said: () => calls.map(({ Twiml }) => /<Say>(.*?)<\/Say>/.exec(Twiml)[1]) };
}

test("rings again, across a restart, until a person answers; and once more when it clears", async () => {
  const { site, said } = await phone(["no-answer", "busy", "machine", "person"]);
  await site.pass(0);
  expect(said()).toEqual([
    expect.stringMatching(
      /^This is maskwatch. critical. K 2 7 A B. V S W R is 1.8 at 500 watts &#60;&#38;&#62;. At \d/,
    ),
  ]);
  await site.pass(9000);
  expect(said()).toHaveLength(1);
  await site.restart();
  await site.pass(2 * MINUTE);
  expect(said()).toHaveLength(4);
  site.clear("vswr");
  await site.pass(MINUTE);
  expect(said().slice(4)).toEqual([expect.stringContaining("cleared")]);
});

test("stops after its tries", async () => {
  const { site, calls } = await phone([], { tries: 2 });
  await site.pass(MINUTE);
  expect(calls).toHaveLength(2);
  expect(site.logged.join()).toContain("Nobody answered +13035550101 in 2 calls");
});

test.each([
  ["acknowledged", (site) => site.alarms.acknowledge("k27ab", "vswr", PAT)],
  ["under maintenance", (site) => site.alarms.startMaintenance("k27ab", 9 * MINUTE, PAT)],
  ["cleared", (site) => site.clear("vswr")],
])("a missed call is the last once the alarm is %s", async (_, end) => {
  const { site, calls } = await phone([]);
  await site.pass(0);
  end(site);
  await site.pass(MINUTE);
  expect(calls).toHaveLength(1);
});

test("a call that waits for its fault to show again is made in the moment that it does", async () => {
  const { site, calls } = await phone([]);
  await site.pass(0);
  const timing = { raiseAfterMs: 0, clearAfterMs: 9 * MINUTE };
  site.alarms.report("k27ab", "vswr", NORMAL, timing);
  await site.pass(MINUTE + 500);
  expect(calls).toHaveLength(1);
  site.raise("vswr");
  await site.pass(0);
  site.alarms.report("k27ab", "vswr", NORMAL, timing);
  await site.pass(MINUTE);
  expect(calls).toHaveLength(2);
});

test("an alarm that comes during a call gets a call of its own, straight after", async () => {
  const { site, said } = await phone(["person", "person"]);
  await site.pass(0);
  site.raise("off_air", "critical", "k30cd", "Off the air.");
  await site.pass(1000);
  expect(said()).toHaveLength(1);
  await site.pass(5000);
  expect(said()[1]).toMatch(/maskwatch. critical. K 3 0 C D. Off the air. At [\d:]+ .M.$/);
});

test("a call whose end cannot be learned is made again", async () => {
  const { site, calls } = await phone(["forbidden", "person"]);
  await site.pass(4 * MINUTE);
  expect(calls.length).toBeGreaterThan(1);
});

test("a step rings for an alarm that has been lowered since its raise", async () => {
  const { site, account, calls } = await phone(["person", "person"]);
  await site.pass(10_000);
  const notify = { call: { type: "twilio-voice", ...account } };
  await site.restart({ sections: { notify, routes: [{ to: "call", escalate: [{ after: "1min", to: "call" }] }] } });
  site.raise("vswr", "warning");
  await site.pass(10_000);
  expect(calls).toHaveLength(1);
  await site.pass(MINUTE);
  expect(calls).toHaveLength(2);
});

test("a number that is added after a lowering is rung, and one that moves to another notifier hears the end", async () => {
  const { site, account, calls } = await phone(["person", "person", "person", "person"]);
  const voice = (...to: string[]) => ({ type: "twilio-voice", ...account, to });
  const added = "+13035550102";
  await site.pass(10_000);
  site.raise("vswr", "warning");
  await site.pass();
  await site.restart({ sections: { notify: { call: voice(account.to), night: voice(added) } } });
  site.raise("vswr", "warning");
  await site.pass(10_000);
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.restart({ sections: { notify: { night: voice(account.to, added) } } });
  site.clear("vswr");
  await site.pass(10_000);
  expect(calls.map(({ To }) => To).sort()).toEqual([account.to, account.to, added, added]);
});
