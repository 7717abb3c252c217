import { isUtf8 } from "node:buffer";

/** Replacing across a whole large file at once takes tens of bytes of memory for each match. */
const PIECE_BYTES = 1 << 16;
/** NULs, the Ctrl-Z with which DOS ends a file, and the byte-order marks inside files joined end to end. */
// eslint-disable-next-line no-control-regex
const UNSEEN = /[\0\x1a\ufeff]+/;

/** Text from a user's file, whatever the editor or instrument saved it as. Lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  return plainUtf8(bytes).toString();
}

/** The same as bytes, which take no room on the heap. */
export function plainUtf8(bytes: Uint8Array): Buffer {
  const decoder = new TextDecoder(encodingOf(bytes));
  const pieces: Buffer[] = [];
  let afterReturn = false;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = decoder
      .decode(bytes.subarray(at, at + PIECE_BYTES), { stream: at + PIECE_BYTES < bytes.length })
      .split(UNSEEN)
      .join("");
    if (piece === "") continue;
    const rest = afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
    pieces.push(Buffer.from(rest.split(/\r\n?/).join("\n")));
    afterReturn = piece.endsWith("\r");
  }
  return Buffer.concat(pieces);
}

function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || isWide(bytes, 1)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || isWide(bytes, 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** UTF-16 with no byte-order mark: in mostly ASCII text, every second byte is zero. */
function isWide(bytes: Uint8Array, zeroAt: 0 | 1): boolean {
  const pairs = Math.min(bytes.length >> 1, 200);
  let wide = 0;
  for (let i = 0; i < pairs; i++) if (bytes[2 * i + zeroAt] === 0 && bytes[2 * i + 1 - zeroAt] !== 0) wide++;
  return wide > 0.8 * pairs;
}

/** A short piece of a user's file that is safe to print on a terminal. */
export function excerpt(text: string): string {
  return text.slice(0, 60).replace(/\p{C}/gu, " ").trim() + (text.length > 60 ? "…" : "");
}
