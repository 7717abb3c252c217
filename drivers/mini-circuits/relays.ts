/** How each kind of relay in a box is set and read. */
import { DeviceError } from "../contract.js";
import { quoted } from "../sweeps.js";

const PORTS = { SPDT: 2, SP4T: 4, SP6T: 6 };
type Kind = keyof typeof PORTS;

/** One of a box's switches. */
export interface Relay {
  kind: Kind;
  letter: string;
}

export type Ask = (command: string) => Promise<string>;

const REFUSALS: Record<string, string> = { "2": "Its 24 V supply is missing.", "4": "It has no such port." };
const isUnknownCommand = (reply: string): boolean => reply.startsWith("-99");
const indexOf = ({ letter }: Relay): number => letter.charCodeAt(0) - "A".charCodeAt(0);

export const portsOf = (kind: Kind): number => PORTS[kind];
export const kindIn = (model: string): Kind | undefined => /SP[D46]T/.exec(model)?.[0] as Kind | undefined;

/** An SPDT may go by its letter alone, as in the maker's commands. */
export function parseRelay(text: string): Relay | undefined {
  const match = /^(?:(SP[D46]T)[ _-]?([A-H])?|(?:SET)?([A-H]))$/.exec(text.trim().toUpperCase());
  return match ? { kind: (match[1] ?? "SPDT") as Kind, letter: match[2] ?? match[3] ?? "A" } : undefined;
}

function numberIn(reply: string, query: string, most: number): number {
  if (/^\d+$/.test(reply) && Number(reply) <= most) return Number(reply);
  throw new DeviceError("garbled", `The switch answered ${query} with ${quoted(reply)}. Check its switch key.`);
}

/** Of the whole box: a bit for each SPDT, or four for each SP4T. */
const bitsOf = async (ask: Ask): Promise<number> => numberIn(await ask("SWPORT?"), "SWPORT?", 0xff);

/** Zero where no port is connected. */
export async function positionOf(ask: Ask, relay: Relay): Promise<number> {
  const { kind, letter } = relay;
  if (kind === "SPDT") return 1 + (((await bitsOf(ask)) >> indexOf(relay)) & 1);
  const query = `${kind}${letter}:STATE?`;
  const reply = await ask(query);
  if (kind !== "SP4T" || !isUnknownCommand(reply)) return numberIn(reply, query, PORTS[kind]);
  return 1 + [1, 2, 4, 8].indexOf(((await bitsOf(ask)) >> (4 * indexOf(relay))) & 0xf);
}

export async function select(ask: Ask, relay: Relay, port: number): Promise<void> {
  const { kind, letter } = relay;
  if (port > PORTS[kind]) throw new DeviceError("refused", `An ${kind} has no port ${port}. Check the port keys.`);
  let reply = await ask(kind === "SPDT" ? `SET${letter}=${port - 1}` : `${kind}${letter}:STATE:${port}`);
  if (kind === "SP4T" && isUnknownCommand(reply)) {
    // Firmware before C8 sets the whole box at once, so the other switch is set to where it is.
    const shift = 4 * indexOf(relay);
    reply = await ask(`SETP=${((await bitsOf(ask)) & ~(0xf << shift)) | (1 << (shift + port - 1))}`);
  }
  if (reply === "1") return;
  const why = REFUSALS[reply] ?? `It answered ${quoted(reply)}.`;
  throw new DeviceError("refused", `The switch would not go to port ${port}. ${why}`);
}
