/** A programme is on the air (47 CFR 74.790(g)(3)), under the right name (74.783). */

export const PROGRAMME_RULE = "47 CFR 74.790(g)(3)";
export const TRANSLATOR_INPUT_RULE = "47 CFR 74.763(d)";
export const IDENTITY_RULE = "47 CFR 74.783";

/** 480i is the least that counts. */
export const LEAST_LINES = 480;
/** All that the virtual channel table has room for. */
export const SHORT_NAME_LENGTH = 7;

export function hasEnoughLines(lines: number): boolean {
  return lines >= LEAST_LINES;
}

/** A call sign too long for the table may drop its -D, so the two forms are one name. */
export function bareShortName(name: string): string {
  return name.trim().toUpperCase().replace(/-D$/, "");
}

/** Any one of the multiplex's channels may carry the name. */
export function carriesName(onAir: readonly string[], wanted: string): boolean {
  return onAir.some((name) => bareShortName(name) === bareShortName(wanted));
}
