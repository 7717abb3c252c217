/** Keeps a device's secrets out of a recording. Each is written over with stars, so that the rest still replays. */
import type { Passage } from "../../drivers/contract.js";
import { communityMessageOf } from "../../drivers/snmp/ber.js";

export interface Chunk {
  ms: number;
  what: Passage;
  bytes: Buffer;
}

export interface Censor {
  /** A copy that JSON can hold. */
  data(value: object): object;
  traffic(chunks: Chunk[]): Chunk[];
}

const SECRET_KEYS = /^(community|user|context)$|password$/i;
const URL_KEYS = /url$/i;
const LOGIN = /^\W*(?:log[io]n|pass(?:w(?:or)?d)?|pwd?|pin|auth|unlock)\b\W+(.+)/i;
/** Anything shorter would be found by chance among measurements. */
const SHORTEST_SOUGHT = 4;
const stars = (text: string): string => "*".repeat(text.length);

/** `hidden` are further values, which count as secret wherever the device's keys hold them. */
export function censorFor(options: Record<string, unknown>, hidden: readonly string[]): Censor {
  const found: string[] = [];
  JSON.stringify(options, (key, value: unknown) => {
    if (typeof value !== "string") return value;
    if (SECRET_KEYS.test(key)) found.push(value);
    if (key === "command") found.push(LOGIN.exec(value)?.[1] ?? "");
    found.push(...hidden.filter((each) => value.includes(each)));
    return value;
  });
  const secrets = found.filter(({ length }) => length >= SHORTEST_SOUGHT).sort((a, b) => b.length - a.length);
  const masked = (text: string, sought = secrets): string =>
    sought.reduce((rest, secret) => rest.replaceAll(secret, stars(secret)), text);
  const onWire = [...secrets, ...secrets.map((secret) => Buffer.from(secret).toString("latin1"))];

  const keep = (key: string, value: unknown): unknown => {
    if (value instanceof RegExp) return { regexp: masked(value.source) };
    if (typeof value !== "string") return value;
    if (URL_KEYS.test(key)) return `${new URL(value).protocol}//${new URL(value).host}`;
    // A password's length is a secret too, and unlike a community it is never on the wire.
    return SECRET_KEYS.test(key) ? (key === "community" ? stars(value) : "********") : masked(value);
  };

  return {
    data: (value) => JSON.parse(JSON.stringify(value, keep)) as object,
    traffic(chunks) {
      // SNMP version 3 signs each message, and a password can be guessed against the signature.
      if (options.user !== undefined) return chunks.map((chunk) => ({ ...chunk, bytes: Buffer.alloc(0) }));
      if ("maxOids" in options) for (const { bytes } of chunks) communityMessageOf(bytes)?.community.body.fill("*");
      // An echo may come a byte at a time.
      for (const direction of secrets.length ? ["sent", "received"] : []) {
        const pieces = chunks.filter(({ what }) => what === direction).map(({ bytes }) => bytes);
        const whole = Buffer.from(masked(Buffer.concat(pieces).toString("latin1"), onWire), "latin1");
        pieces.reduce((at, piece) => at + whole.copy(piece, 0, at), 0);
      }
      return chunks;
    },
  };
}
