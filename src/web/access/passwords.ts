import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";

interface Cost {
  logN: number;
  r: number;
  p: number;
}

export interface PasswordHash extends Cost {
  salt: Buffer;
  key: Buffer;
}

/** 32 MB while it runs: large enough that the C library maps it, and so gives it back afterwards. */
const COST: Cost = { logN: 15, r: 8, p: 3 };
const MOST_BYTES = 2 ** 27;
const KEY_BYTES = 32;
/** No `$`, so that a hash goes into YAML, a shell or an environment file as it is. */
const FORMAT = /^scrypt:(1[4-7]):([1-9]):([1-9]):([\w-]{22}):([\w-]{43})$/;

/** Runs on libuv's pool, so polling goes on. */
function derive(password: string, salt: Buffer, { logN, r, p }: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { N: 2 ** logN, r, p, maxmem: 2 * MOST_BYTES };
    // A phone and a terminal may compose the same accented letter differently.
    scrypt(password.normalize("NFKC"), salt, KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ["scrypt", COST.logN, COST.r, COST.p, salt.toString("base64url"), key.toString("base64url")].join(":");
}

export function parsePasswordHash(text: string): PasswordHash | undefined {
  const [, logN, r, p, salt, key] = FORMAT.exec(text.trim()) ?? [];
  const cost = { logN: Number(logN), r: Number(r), p: Number(p) };
  if (!salt || !key || cost.logN >= 16 * cost.r || 128 * cost.r * 2 ** cost.logN > MOST_BYTES) return undefined;
  return { ...cost, salt: Buffer.from(salt, "base64url"), key: Buffer.from(key, "base64url") };
}

/** With no hash it takes as long and says no, so that the time taken does not tell who has an account. */
export async function isPassword(password: string, hash: PasswordHash | undefined): Promise<boolean> {
  const key = await derive(password, hash?.salt ?? Buffer.alloc(16), hash ?? COST);
  return hash !== undefined && timingSafeEqual(key, hash.key);
}

/** For a token or a session. */
export const newSecret = (): string => randomBytes(32).toString("base64url");

/** A random secret cannot be guessed, so it needs no slow hash. */
export const digestOf = (secret: string | Buffer): string =>
  `sha256:${createHash("sha256").update(secret).digest("hex")}`;
