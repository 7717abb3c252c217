/** Replacing across a whole large file at once takes tens of bytes of memory for each match. */
const PIECE_CHARS = 1 << 16;
/** NULs, the Ctrl-Z with which DOS ends a file, and the byte-order marks inside files joined end to end. */
// eslint-disable-next-line no-control-regex
const UNSEEN = /[\0\x1a\ufeff]+/;

/** Text from a user's file, whatever the editor or instrument saved it as. Lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  const pieces: string[] = [];
  let afterReturn = false;
  for (let at = 0; at < text.length; at += PIECE_CHARS) {
    const piece = text
      .slice(at, at + PIECE_CHARS)
      .split(UNSEEN)
      .join("");
    if (piece === "") continue;
    pieces.push((afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece).split(/\r\n?/).join("\n"));
    afterReturn = piece.endsWith("\r");
  }
  return pieces.join("");
}

function decode(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || isWide(bytes, 1)) return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || isWide(bytes, 0)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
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
