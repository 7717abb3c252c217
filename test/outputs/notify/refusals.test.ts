/** Only what is wrong with one message drops it. A fault of the sender or the account keeps it until that is mended. */
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import * as s from "../../../src/base/schema.js";
import { notifySections } from "../../../src/outputs/notify/config.js";
import { httpServer } from "../../support/http.js";
import { tcpServer } from "../../support/net.js";
import { notifySite } from "../../support/notify.js";

const TWILIO = { accountSid: `AC${"0".repeat(32)}`, authToken: "t", from: "+13035550100", to: "+13035550101" };
const KEYS = {
  twilio: TWILIO,
  "twilio-voice": TWILIO,
  ntfy: { topic: "ridge" },
  pagerduty: { routingKey: "r".repeat(32) },
};
const MAIL = { type: "email", from: "ridge@example.com", to: "pat@example.com" };

/** Raises an alarm while `refusal` stands, mends that, and says whether the page then came. */
async function fateOf(config, refusal: { stands: boolean }, taken: () => string[]) {
  const site = notifySite({ notify: { it: config } });
  site.raise("vswr", "critical", "k27ab", "The line is hot.");
  await site.pass(1000);
  expect(site.alarms.activeAlarm("site", "notifier_it")).toBeDefined();
  refusal.stands = false;
  await site.pass(3000);
  return taken().some((text) => /CRITICAL.*line.is.hot|"severity":"critical"/i.test(text)) ? "kept" : "dropped";
}

test.each([
  ["twilio", 400, { code: 21608 }, "kept"],
  ["twilio", 400, { code: 21408 }, "kept"],
  ["twilio", 400, { code: 21610 }, "kept"],
  ["twilio", 400, { code: 21617 }, "dropped"],
  ["twilio-voice", 400, { code: 21219 }, "kept"],
  ["twilio-voice", 400, { code: 21211 }, "dropped"],
  ["ntfy", 400, { code: 40001 }, "kept"],
  ["ntfy", 400, { code: 40034 }, "kept"],
  ["ntfy", 400, { code: 40011 }, "dropped"],
  ["slack", 400, "user_not_found", "kept"],
  ["slack", 400, "invalid_payload", "dropped"],
  ["pagerduty", 400, "Invalid routing key", "kept"],
  ["pagerduty", 400, { errors: ["'summary' is too long"] }, "dropped"],
  ["alertmanager", 400, "invalid label set", "kept"],
  ["webhook", 400, "API key not valid", "kept"],
  ["webhook", 415, "", "kept"],
  ["webhook", 413, "", "dropped"],
])("%s, %i %j: %s", async (type, status, reply, fate) => {
  const refusal = { stands: true };
  const server = await httpServer(() => (refusal.stands ? [status, reply] : 200));
  const taken = () => server.accepted.map(({ body }) => body);
  expect(await fateOf({ type, url: server.url, ...KEYS[type] }, refusal, taken)).toBe(fate);
});

/** `answer` may give the reply to a command, or to the "." that ends a mail. */
async function smtp(answer: (line: string) => string | false) {
  const mails: string[] = [];
  const server = await tcpServer((socket) => {
    let body: string | undefined;
    socket.write("220 mail\r\n");
    createInterface(socket.on("error", () => {})).on("line", (line) => {
      if (body !== undefined && line !== ".") return void (body += line.replace(/=$/, ""));
      const reply = answer(line) || (line === "DATA" ? "354 Go on" : "250 OK");
      if (body !== undefined && reply === "250 OK") mails.push(body);
      body = reply.startsWith("354") ? "" : undefined;
      socket.write(`${reply}\r\n`);
    });
  });
  return { mails, url: `smtp://${server.address}` };
}

test.each([
  ["DATA", "550 5.4.5 Daily user sending limit exceeded", "kept"],
  [".", "554 Message rejected: Email address is not verified", "kept"],
  [".", "550 5.7.26 This mail is unauthenticated, and may be spam", "kept"],
  [".", "554 5.2.0 SendAsDeniedException", "kept"],
  ["RCPT", "554 5.7.1 Relay access denied", "kept"],
  ["RCPT", "550 5.1.0 <ridge@example.com>: Sender address rejected: User unknown", "kept"],
  ["RCPT", "504 5.5.2 Helo command rejected", "kept"],
  ["RCPT", "550 Administrative prohibition", "kept"],
  ["RCPT", "550 5.1.1 The email account that you tried to reach does not exist", "dropped"],
  ["RCPT", "550 No such user here", "dropped"],
  [".", "552 5.3.4 Message size exceeds fixed limit", "dropped"],
  [".", "554 5.7.1 Content rejected", "dropped"],
])("mail, at %s, %s: %s", async (step, reply, fate) => {
  const refusal = { stands: true };
  const { url, mails } = await smtp((line) => refusal.stands && line.startsWith(step) && reply);
  expect(await fateOf({ ...MAIL, url }, refusal, () => mails)).toBe(fate);
});

test.each([
  [{}, /^EHLO (?!localhost)[\w.-]+\.[a-z]+$/],
  [{ clientName: "ridge.example.org" }, /^EHLO ridge.example.org$/],
])("mail greets with a full domain name, given %j", async (keys, greeting) => {
  const { url, mails } = await smtp((line) => /^(EHLO|HELO)/.test(line) && !greeting.test(line) && "550 Bad name");
  const site = notifySite({ notify: { mail: { ...MAIL, url, ...keys } } });
  site.raise("vswr");
  await site.pass(0);
  expect(mails).toHaveLength(1);
});

test.each(["metrics", "app"])("the config refuses the ntfy topic %s", (topic) => {
  const { problems } = s.parse(s.section(notifySections), { notify: { push: { type: "ntfy", topic } } });
  expect(problems).toMatchObject([{ path: ["notify", "push", "topic"], message: expect.stringMatching(/for itself/) }]);
});
