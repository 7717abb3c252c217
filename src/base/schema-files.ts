/** Config values that name a file. It is read at once, so that `validate` finds a bad one. */
import type { z } from "zod";
import { InputError } from "./errors.js";
import { readInput } from "./files.js";
import * as s from "./schema.js";

export function file<T>(maxBytes: number, read: (bytes: Buffer, path: string) => T): z.ZodType<T> {
  return s.path.transform((path, context) => {
    try {
      return read(readInput(path, maxBytes), path);
    } catch (error) {
      if (error instanceof InputError) return s.refuse(context, error.message);
      throw error;
    }
  });
}

/** A certificate or key. */
export const fileBytes = file(2 ** 20, (bytes) => bytes);
