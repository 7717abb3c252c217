import { once } from "node:events";
import { connect } from "node:net";
import type { z } from "zod";
import { messageOf } from "../../../base/errors.js";
import { fileBytes } from "../../../base/schema-files.js";
import * as s from "../../../base/schema.js";
import { commonKeys, DeliveryError, type FailureKind, type Notifier } from "../contract.js";
import { checkLogin, several } from "../keys.js";
import { inBytes, type Wording, wordingOf } from "../wording.js";

const MOST_BYTES = 200_000;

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

function kindOf({ code, command, response = "", responseCode = 0 }: SmtpError): FailureKind {
  if (responseCode < 500) return code === "EAUTH" && !responseCode ? "setup" : "passing";
  // A server that wants a login, or will not relay, says so at the recipient, with 530 or a status of 5.7.
  const isBadRecipient = command === "RCPT TO" && responseCode !== 530 && !/\b5\.7\.\d|relay/i.test(response);
  return isBadRecipient || command === "DATA" ? "final" : "setup";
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
