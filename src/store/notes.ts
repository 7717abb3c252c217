/** A stored note, checked as it is read: another version, or a hand, may have written it. */
import type { z } from "zod";
import type { Notes } from "./contract.js";

export interface Note<T = unknown> {
  /** Undefined where there is none, or it is not of the expected form. */
  get(): T | undefined;
  /** Undefined removes it. */
  set(value: T | undefined): void;
}

export function checked<T>(note: Note, schema: z.ZodType<T>): Note<T> {
  return { get: () => schema.safeParse(note.get()).data, set: (value) => note.set(value) };
}

/** What is not of the expected form is set aside, under its key and `.unreadable`, before it is first replaced. */
export function noteAt<T>(notes: Notes, key: string, schema: z.ZodType<T>): Note<T> {
  let unreadable: unknown;
  return {
    get() {
      const stored = notes.get(key);
      const { data, success } = schema.safeParse(stored);
      unreadable = success ? undefined : stored;
      return data;
    },
    set(value) {
      if (unreadable !== undefined) notes.set(`${key}.unreadable`, unreadable);
      unreadable = undefined;
      notes.set(key, value);
    },
  };
}
