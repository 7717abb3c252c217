import { once } from "node:events";
import { connect } from "node:net";
import { hostname } from "node:os";
import { domainToASCII } from "node:url";
import type { z } from "zod";
import { messageOf } from "../../../base/errors.js";
import { fileBytes } from "../../../base/schema-files.js";
import * as s from "../../../base/schema.js";
import { commonKeys, DeliveryError, type FailureKind, type Notifier } from "../contract.js";
import { checkLogin, several } from "../keys.js";
import { inBytes, type Wording, wordingOf } from "../wording.js";

const MOST_BYTES = 200_000;

const LOCAL_NAME = /^localhost\b|\.(local(domain|host)?|lan|home|internal)$/i;

const ADDRESS = /^[^\s\p{Cc}<>()@,;:"]+@[^\s\p{Cc}<>()@,;:"]+$/u;
const address = s.scalar(
  (given) => given.trim(),
  "one bare address such as engineer@example.com",
  (given) => ADDRESS.test(given),
);

const settingsSchema = s.section({
  ...commonKeys,
  /** Mail servers are slow to greet on purpose. */
  timeout: s.periodMs.default(30_000),
  url: s.url("smtp", "smtps"),
  username: s.text.optional(),
  password: s.secret.optional(),
  starttls: s.oneOf(["required", "optional", "never"]).optional(),
  ca: fileBytes.optional(),
  clientName: s
    .scalar(String, "a host name such as ridge.example.com", (name) => /^[\w.:[\]-]+$/.test(name))
    .optional(),
  from: address,
  to: several(address),
});

type Settings = z.output<typeof settingsSchema>;

/** What nodemailer adds to an error. */
interface SmtpError {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

/** RFC 3463: no such mailbox or domain, or one that has moved or been closed. */
const NO_MAILBOX_STATUS = /\b5\.(1\.([1236]|10)|2\.1)\b/;
const NO_MAILBOX =
  /(unknown|no such|invalid|bad) (user|mailbox|recipient)|(user|mailbox|recipient) (is )?(unknown|unavailable|not found)|does not exist/i;
/** Too large, or of a form that cannot be carried. */
const BAD_MAIL_STATUS = /\b5\.(2\.3|3\.4|6\.\d)\b/;
const BAD_MAIL = /too (big|large|long)|size|content|virus|malware|spam\b/i;
const OF_THE_SENDER =
  /sender|\bfrom\b|relay|\b[eh][eh]lo\b|authenticat|quota|not verified|spf|dkim|dmarc|listed|reputation/i;

/** Servers blame a sender at any step and with any code, so a mail is given up only where the reply says that it is at fault. */
function kindOf({ code, command, response = "", responseCode = 0 }: SmtpError): FailureKind {
  if (responseCode < 500) return code === "EAUTH" && !responseCode ? "setup" : "passing";
  const words = response.replace(/\S+@\S+|https?:\S+/g, "");
  const isBadRecipient = NO_MAILBOX_STATUS.test(words) || (NO_MAILBOX.test(words) && !/\b5\.7\.\d/.test(words));
  const isBadMail = BAD_MAIL_STATUS.test(words) || BAD_MAIL.test(words);
  const isFinal = command === "DATA" ? isBadMail || isBadRecipient : command === "RCPT TO" && isBadRecipient;
  return isFinal && !OF_THE_SENDER.test(words) ? "final" : "setup";
}

/** Strict servers want a full domain name in EHLO, which a small computer seldom has. */
function clientNameFor(from: string): string {
  const isFull = (name: string): boolean => /^[a-z\d.-]+\.[a-z][a-z\d-]+$/i.test(name) && !LOCAL_NAME.test(name);
  return [hostname(), domainToASCII(from.split("@")[1] ?? "")].find(isFull) ?? "maskwatch.home.arpa";
}

async function mail(settings: Settings, to: string, wording: Wording, signal: AbortSignal): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const { username, password, ca, starttls = password ? "required" : "optional" } = settings;
  const url = new URL(settings.url);
  const secure = url.protocol === "smtps:";
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || (secure ? 465 : 587));
  // The socket is ours, so that a timeout or a stop ends it at once, whatever the server does.
  const socket = connect({ host, port, signal }).on("error", () => undefined);
  try {
    await once(socket, "connect");
    const transport = createTransport({
      host,
      port,
      secure,
      name: settings.clientName ?? clientNameFor(settings.from),
      connection: socket,
      requireTLS: starttls === "required",
      ignoreTLS: starttls === "never",
      tls: { ca },
      auth: username === undefined ? undefined : { user: username, pass: password },
    });
    await transport.sendMail({
      from: { name: "maskwatch", address: settings.from },
      to: { name: "", address: to },
      subject: wording.title,
      text: wording.text(inBytes(MOST_BYTES)),
      priority: wording.severity === "critical" ? "high" : "normal",
      headers: { "Auto-Submitted": "auto-generated" },
    });
  } catch (error) {
    throw messageOf(error) ? new DeliveryError(kindOf(error as SmtpError), messageOf(error)) : error;
  } finally {
    socket.destroy();
  }
}

export const email = settingsSchema.transform((settings, parsing): Notifier => {
  const { type, timeout, alarmAfter, digestEvery, username = "", password = "" } = settings;
  checkLogin(settings, parsing);
  if (new URL(settings.url).username) s.refuse(parsing, 'Give the login as "username" and "password".', ["url"]);
  const onTheWire = [password, `\0${username}\0${password}`].map((text) => Buffer.from(text).toString("base64"));
  return {
    type,
    timeout,
    alarmAfter,
    digestEvery,
    secrets: () => [password, ...onTheWire],
    open: (context) =>
      settings.to.map((recipient) => ({
        recipient,
        send: (notice, signal) => mail(settings, recipient, wordingOf(notice, context), signal),
      })),
  };
});
