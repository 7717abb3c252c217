/** One HTTP request. Node's own client costs far less memory than fetch, and follows no redirect. */
import { type IncomingHttpHeaders, type IncomingMessage, STATUS_CODES } from "node:http";
import { DeliveryError, type FailureKind } from "./contract.js";

const MOST_REPLY_BYTES = 8192;
const PASSING = [408, 421, 423, 425, 429];
const TOO_LARGE = 413;
/** Servers use these both for a bad message and for a bad account. Any other refusal would meet every message alike. */
const EITHER = [400, 409, 422];
const OF_THE_SENDER =
  /(api|routing|integration|access|service).?key|invalid.key|token|auth(?!or\b)|credential|password|signature|account|quota|billing|subscription|credit|suspend|disabled|not enabled|inactive|expired|not verified|permission|https port/i;

export interface Request {
  url: string;
  /** Text is sent as it is, with the type given in `headers`; with no body, the request is a GET. */
  body?: string | object;
  headers?: Record<string, string>;
  ca?: Buffer;
  /**
   * For a service whose error replies are worth quoting. It may say whether the setup is at fault, or else this one
   * message; where it does not, the reply's words decide.
   */
  explain?: (reply: string) => { text: string; isSetup?: boolean };
}

function kindOf(status: number, isSetup: boolean): FailureKind {
  if (status >= 500 || PASSING.includes(status)) return "passing";
  return status === TOO_LARGE || (EITHER.includes(status) && !isSetup) ? "final" : "setup";
}

/** A date is measured against the server's own clock, since ours may be wrong. */
function retryAfterMs({ "retry-after": after = "", date = "" }: IncomingHttpHeaders): number {
  if (/^\d+(\.\d+)?$/.test(after)) return Number(after) * 1000;
  return Date.parse(after) - (Date.parse(date) || Date.now()) || 0;
}

export async function startOf(reply: IncomingMessage): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of reply) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    if (bytes.length >= MOST_REPLY_BYTES) break;
  }
  return bytes.toString("utf8", 0, MOST_REPLY_BYTES);
}

/** Resolves on a 2xx reply. */
export function request(what: Request, signal: AbortSignal): Promise<void> {
  return exchange(what, signal, () => undefined);
}

/** The same, with what `take` makes of the reply. */
export async function exchange<T>(
  { url, body, headers, ca, explain }: Request,
  signal: AbortSignal,
  take: (reply: IncomingMessage) => T | Promise<T>,
): Promise<T> {
  const target = new URL(url);
  const client = target.protocol === "https:" ? await import("node:https") : await import("node:http");
  const isJson = typeof body === "object";
  const options = {
    method: body === undefined ? "GET" : "POST",
    headers: { "user-agent": "maskwatch", ...(isJson && { "content-type": "application/json" }), ...headers },
    // A kept connection is usually dead by the next alarm, and would cost a page its whole timeout.
    agent: false,
    ca,
    signal,
  };
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    client
      .request(target, options, resolve)
      .on("error", reject)
      .end(isJson ? JSON.stringify(body) : body);
  });
  try {
    const status = reply.statusCode ?? 0;
    if (status >= 200 && status < 300) return await take(reply);
    const text = status >= 400 && (explain || EITHER.includes(status)) ? await startOf(reply) : "";
    const told = status < 400 ? { text: "give the address that it leads to" } : explain?.(text);
    const heading = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim();
    const kind = kindOf(status, told?.isSetup ?? OF_THE_SENDER.test(text));
    throw new DeliveryError(kind, told?.text ? `${heading}: ${told.text}` : heading, retryAfterMs(reply.headers));
  } finally {
    reply.destroy();
  }
}

/** The parts of a URL that may be secret. Its short words, such as "api", are not. */
export function secretsOf(url: string): string[] {
  const { username, password, pathname, searchParams } = new URL(url);
  return [password, ...[username, ...pathname.split("/"), ...searchParams.values()].filter((part) => part.length > 7)];
}

export const basicToken = (user: string, password: string): string =>
  Buffer.from(`${user}:${password}`).toString("base64");

/** The address of an endpoint under a base URL, which may have a path of its own. */
export function under(base: string, path: string): string {
  const url = new URL(base);
  if (!url.pathname.endsWith(path)) url.pathname = url.pathname.replace(/\/+$/, "") + path;
  return url.href;
}
