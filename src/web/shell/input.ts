/** Reads and validates what a request holds. */
import type { IncomingMessage } from "node:http";
import type { z } from "zod";
import { excerpt } from "../../base/text.js";
import { MOST_JSON_BYTES } from "../api/limits.js";
import { HttpError } from "./route.js";

export function validated<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input, { jitless: true });
  if (result.success) return result.data;
  const problems = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => [...path.slice(0, 1), message].join(": "));
  throw new HttpError(400, problems.join("; "));
}

/** The body's chunks, counted as they come, since its stated length may be absent. */
export async function* chunksOf(request: IncomingMessage, mostBytes: number): AsyncGenerator<Buffer> {
  const limit = mostBytes < 2 ** 20 ? `${mostBytes / 2 ** 10} kB` : `${mostBytes / 2 ** 20} MB`;
  const tooLarge = (): HttpError => new HttpError(413, `That is over the limit of ${limit}.`);
  if (Number(request.headers["content-length"]) > mostBytes) throw tooLarge();
  let total = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((total += chunk.length) > mostBytes) throw tooLarge();
      yield chunk;
    }
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, "The request was cut short.");
  } finally {
    // A browser does not read the reply until it has sent everything.
    request.resume();
  }
}

/** JSON, a form or nothing. `curl -d` labels JSON as a form, so the text decides. */
export async function bodyOf(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  for await (const chunk of chunksOf(request, MOST_JSON_BYTES)) chunks.push(chunk);
  const text = Buffer.concat(chunks).toString().trim();
  if (!text || /^\w+=/.test(text)) return Object.fromEntries(new URLSearchParams(text));
  try {
    return JSON.parse(text);
  } catch {
    throw new HttpError(400, 'The body is not JSON. Send an object, such as {"note": "On my way"}.');
  }
}

export const noSuch = (kind: string, name: string, known: Iterable<string>): HttpError =>
  new HttpError(404, `There is no ${kind} ${excerpt(name)}. There is: ${[...known].join(", ") || "none"}.`);
