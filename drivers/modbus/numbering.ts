/** Manuals number registers from 1, behind a digit for the table: 40001 and 400001 are both holding register 0. */

const TABLE_DIGITS = { 1: "discrete", 3: "input", 4: "holding" } as const;

export function fromManual(number: number): { table: "discrete" | "input" | "holding"; start: number } | undefined {
  const [, digit, rest] = /^([134])(\d{4,5})$/.exec(String(number)) ?? [];
  const start = Number(rest) - 1;
  return start >= 0 && start <= 0xffff ? { table: TABLE_DIGITS[Number(digit) as 1 | 3 | 4], start } : undefined;
}

/** Only a question, because some devices really do have registers at 40001. */
export function numberingQuestion(address: number, table?: string): string | undefined {
  const meant = fromManual(address);
  // Five digits that start with 1 are ordinary addresses in any other table.
  if (!meant || (meant.table === "discrete" && table !== "discrete" && address <= 0xffff)) return undefined;
  return `Is ${address} a manual's register number? Addresses here are zero-based: did you mean "${meant.table}: ${meant.start}"?`;
}
