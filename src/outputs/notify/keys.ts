/** Config values that several notifiers take. */
import { z } from "zod";
import * as s from "../../../drivers/schema.js";
import { fileBytes } from "../../config/values.js";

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
