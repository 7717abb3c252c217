export const EXIT = { ok: 0, fail: 1, badInput: 2, inconclusive: 3 } as const;

/** The user's input is at fault. The message names the cause and the fix, and is shown without a stack. */
export class InputError extends Error {
  override name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
