/** What the commands that talk to a running daemon share. */
import { accessSync, constants } from "node:fs";
import { userInfo } from "node:os";
import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { AlarmView } from "../../web/api/contract.js";
import type { Whereabouts } from "../../web/client.js";
import { USUAL_PLACES, usualConfig } from "./config-file.js";
import { flag } from "./flags.js";

export interface ActionFlags extends Whereabouts {
  user?: string;
  note?: string;
}

/** Takes what is in a browser's address bar, or a bare host and port. */
function parseUrl(text: string): string | undefined {
  const whole = text.includes("://") ? text : `http://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.origin + url.pathname.replace(/\/+$/, "") : undefined;
}

export function withDaemonFlags(command: Command): Command {
  const url = new Option("--url <url>", "the daemon's address (default: the config's, or http://127.0.0.1:9794)");
  return command
    .option("--config <file>", `find the daemon from its config (default: ${USUAL_PLACES})`)
    .addOption(url.argParser(flag(parseUrl, "an address such as http://127.0.0.1:9794")))
    .addOption(new Option("--token <token>", "a bearer token, where there are users").env("MASKWATCH_TOKEN"));
}

export function withActionFlags(command: Command): Command {
  return withDaemonFlags(command)
    .option("--note <text>", "why, for the record")
    .option("--user <name>", "who, for the record (default: your login name)");
}

export function withAlarmArguments(command: Command): Command {
  return withActionFlags(command)
    .argument("<transmitter>", 'its name in the config, or "site"')
    .argument("[alarm]", "such as mask_violation; TRANSMITTER/ALARM also works");
}

/** The service's config may be closed to whoever runs a command, who can still try the usual address. */
function readableConfig(): string | undefined {
  try {
    const file = usualConfig();
    if (file !== undefined) accessSync(file, constants.R_OK);
    return file;
  } catch {
    return undefined;
  }
}

export async function ask<Reply>(where: Whereabouts, path: string, body?: object): Promise<Reply> {
  return (await import("../../web/client.js")).ask({ ...where, config: where.config ?? readableConfig() }, path, body);
}

function loginName(): string | undefined {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // A container's user may have no name.
    return undefined;
  }
}

export function act<Reply>(flags: ActionFlags, path: string[], more: object = {}): Promise<Reply> {
  const body = { user: flags.user ?? loginName(), note: flags.note, ...more };
  return ask(flags, path.map(encodeURIComponent).join("/"), body);
}

/** A note or a name must not be able to drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export function alarmState({ state, active, acknowledged, shelved }: AlarmView): string {
  if (shelved) return `shelved by ${shelved.user} until ${shelved.until}`;
  if (state === "acknowledged" && acknowledged) return `acknowledged by ${acknowledged.user}`;
  if (state === "maintenance") return "in maintenance";
  if (state === "returned") return "cleared but unacknowledged";
  return active ? state : "back to normal";
}

/** Does something to one alarm, and prints the state that it is left in. */
export async function actOnAlarm(
  verb: string,
  names: [string, string?],
  flags: ActionFlags,
  more?: object,
): Promise<void> {
  const [transmitter = "", alarm] = names[1] === undefined ? names[0].split(/\/(?=[^/]*$)/) : names;
  if (!alarm)
    throw new InputError(`Name the alarm too, as in \`${transmitter} vswr\`. \`maskwatch status\` lists them.`);
  const reply = await act<{ alarm: AlarmView }>(flags, ["alarms", transmitter, alarm, verb], more);
  console.log(printable(`${transmitter} ${alarm} is ${alarmState(reply.alarm)}.`));
}
