import { expect, test } from "vitest";
import { decodeText, excerpt } from "../../src/base/text.js";

test("every line ending becomes one LF, wherever it falls in a long file", () => {
  for (const lead of ["", "a", "ab", "abc"]) {
    expect(decodeText(Buffer.from(lead + "x\r\0\n".repeat(40_000))) === lead + "x\n".repeat(40_000)).toBe(true);
  }
});

test.each(["utf8", "utf16le", "latin1"])("reads a micro sign in %s", (encoding) => {
  expect(decodeText(Buffer.from("Level in dBµV\r", encoding))).toBe("Level in dBµV\n");
});

test("an excerpt is short and cannot drive a terminal", () => {
  expect(excerpt(`\x1b[2J${"a".repeat(100)}`)).toBe(`[2J${"a".repeat(56)}…`);
});
