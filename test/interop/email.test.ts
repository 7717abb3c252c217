import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { tcpServer } from "../support/net.js";
import { notifySite } from "../support/notify.js";
import { certificate } from "./support/certificate.js";

const MAIL = { type: "email", from: "ridge@example.com", to: "pat@example.com" };
const LOGIN = { username: "pat", password: "mailsecret" };

async function smtpServer(mode: "plain" | "starttls" | "smtps") {
  const { cert: ca, key } = certificate("127.0.0.1");
  const python = spawn("/usr/bin/python3", [packagePath("test/interop/support/smtp.py"), mode, ca, key]);
  onTestFinished(() => void python.kill());
  const lines: string[] = [];
  createInterface(python.stdout).on("line", (line) => lines.push(line));
  await expect.poll(() => lines.length).toBe(1);
  return {
    config: { ...MAIL, ca, url: `${mode === "smtps" ? "smtps" : "smtp"}://127.0.0.1:${lines[0]}` },
    mails: () => lines.slice(1).map((line) => JSON.parse(line)),
  };
}

test.each(["plain", "starttls", "smtps"] as const)("mails over %s, and text stays text", async (mode) => {
  const server = await smtpServer(mode);
  const site = notifySite({ notify: { mail: { ...server.config, ...(mode !== "plain" && LOGIN) } } });
  site.raise("vswr", "critical", "k27ab", "Peñasco is 61 °C.\r\nBcc: other@example.com\r\n.\r\n");
  await expect.poll(() => server.mails().length).toBe(1);
  const [{ to, headers, text }] = server.mails();
  expect(to).toEqual(["pat@example.com"]);
  expect(headers.subject).toBe("CRITICAL: K27AB: Peñasco is 61 °C. Bcc: other@example.com .");
  expect(headers.bcc).toBeUndefined();
  expect(text).toContain("https://ridge.example/watch/#/alarms/k27ab/vswr");
});

test("a greylisted address is tried again and an unknown one is reported, with one mail each for the rest", async () => {
  const server = await smtpServer("plain");
  const to = ["gone@example.com", "grey@example.com", "pat@example.com"];
  const site = notifySite({ notify: { mail: { ...server.config, to } } });
  site.raise("vswr");
  await site.pass(5000);
  const told = () => server.mails().filter(({ text }) => text.includes("#/alarms/k27ab/vswr"));
  await expect.poll(() => told().flatMap((mail) => mail.to)).toEqual(["pat@example.com", "grey@example.com"]);
  expect(site.alarms.activeAlarm("site", "notifier_mail")!.message).toMatch(/gone@example.com refused.*550 5.1.1/);
});

test.each([
  ["a wrong password", "starttls", { ...LOGIN, password: "wrongsecret" }, /535/],
  ["no login", "starttls", {}, /530/],
  ["a password that would go in the clear", "plain", LOGIN, /STARTTLS/],
  ["an unknown certificate", "smtps", { ca: undefined }, /certificate/],
] as const)("with %s the page is kept, and that is an alarm", async (_, mode, keys, expected) => {
  const server = await smtpServer(mode);
  const site = notifySite({ notify: { mail: { ...server.config, ...keys, alarmAfter: "0s" } } });
  site.raise("vswr");
  await site.pass(1000);
  expect(site.alarms.activeAlarm("site", "notifier_mail")!.message).toMatch(expected);
  expect(site.store.outbox.peek("notify/mail/pat@example.com", 1)).toMatchObject([{ alarm: "vswr" }]);
  expect(site.logged.join()).not.toContain("secret");
});

test("a stop ends a connection to a server that never greets", async () => {
  const server = await tcpServer((socket) => socket.resume());
  const site = notifySite({ notify: { mail: { ...MAIL, url: `smtp://${server.address}` } } });
  site.raise("vswr");
  await expect.poll(() => server.sockets.size).toBe(1);
  site.stop();
  await expect.poll(() => server.sockets.size, { timeout: 10_000 }).toBe(0);
});
