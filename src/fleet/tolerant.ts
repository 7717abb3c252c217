/**
 * Turns a status's own schema into a reader of untrusted input, which another version may have written. What cannot be
 * made out becomes unknown, or spoils the nearest whole that may be; it never becomes good.
 */
import { z } from "zod";
import * as shapes from "../base/shapes.js";
import { MOST_CHARACTERS, MOST_ITEMS } from "./limits.js";

export const orNull = <T>(schema: z.ZodType<T>): z.ZodType<T | null> => schema.nullable().catch(null);

export const text = (most: number): z.ZodType<string> =>
  z.string().overwrite((given) => given.slice(0, most).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, " "));

export const count = z.number().min(0).max(Number.MAX_SAFE_INTEGER).catch(0);
export const time = z.iso.datetime({ offset: true }).max(40);

/** One bad item does not cost the rest. */
export const listOf = <T>(item: z.ZodType<T>, most: number): z.ZodType<T[]> =>
  z.array(orNull(item)).transform((items) => items.filter((each) => each !== null).slice(0, most));

/** `hasNull` says that something around it can stand for a value that is missing. */
function tolerant(schema: z.core.$ZodType, hasNull = false): z.ZodType {
  if (schema === shapes.count) return count;
  if (schema instanceof z.ZodISODateTime) return time;
  if (schema instanceof z.ZodOptional) return tolerant(schema.unwrap(), true).optional().catch(undefined);
  if (schema instanceof z.ZodNullable) return orNull(tolerant(schema.unwrap(), true));
  if (schema instanceof z.ZodArray) return listOf(tolerant(schema.element, true), MOST_ITEMS).catch([]);
  if (schema instanceof z.ZodObject) return z.object(tolerantShape(schema.shape as z.ZodRawShape));
  if (schema instanceof z.ZodString) return hasNull ? text(MOST_CHARACTERS) : text(MOST_CHARACTERS).catch("");
  if (schema instanceof z.ZodBoolean && !hasNull) return schema.catch(false);
  return schema as z.ZodType;
}

/** Numbers and choices that are not nullable stay required. */
export function tolerantShape<Shape extends z.ZodRawShape>(shape: Shape): Shape {
  return Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, tolerant(schema)])) as unknown as Shape;
}
