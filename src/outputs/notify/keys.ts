/** Config values that several notifiers take. */
import { z } from "zod";
import { fileBytes } from "../../base/schema-files.js";
import * as s from "../../base/schema.js";

export const httpUrl = s.url("http", "https");

/** Fit for an HTTP header. */
export const token = s.scalar(
  (given) => given.trim(),
  "one line of plain ASCII text",
  (given) => /^[ -~]+$/.test(given),
  true,
);

const headerName = s.scalar(String, "a header name such as Authorization", (given) => /^[\w-]+$/.test(given));

/** For a server of the user's own. */
export const serverKeys = {
  headers: z.record(headerName as z.ZodType<string, string>, token).default({}),
  ca: fileBytes.optional(),
};

/** A header's secret may come back without its "Bearer". */
export const headerSecrets = (headers: Record<string, string>): string[] =>
  Object.values(headers).flatMap((value) => value.split(" ").slice(-1));

/** One or more, each once. */
export function several(item: z.ZodType<string>): z.ZodType<string[]> {
  return s
    .list(item)
    .transform((items, context) => (items.length ? [...new Set(items)] : s.refuse(context, "Give at least one.")));
}

/** A login is a username and a password, or neither. */
export function checkLogin(login: { username?: string; password?: string }, context: z.RefinementCtx): void {
  if ((login.username === undefined) === (login.password === undefined)) return;
  s.refuse(context, 'Give both "username" and "password", or neither.');
}
