/** For XML and JSON, which are scanned and never parsed whole: a tree of a million points would not fit a small heap. */
import { parseNumber } from "../../base/quantities.js";
import { decodeText, plainUtf8 } from "../../base/text.js";

/** Enough to know a file by. Cut inside a character it is not UTF-8, and its byte-order mark shows. */
export const startOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, 2000)).replace(/^ï»¿/, "");

/** A byte to a character, which keeps a large text off the heap. Tags and numbers are all ASCII. */
export const textOf = (bytes: Uint8Array): string => plainUtf8(bytes).toString("latin1");

export const numberIn = (text = ""): number => parseNumber(text) ?? NaN;
