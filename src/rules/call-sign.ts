/** The forms of call sign in 47 CFR 74.791. Older calls are grandfathered, so nothing here is an error. */

const RULE = "47 CFR 74.791";
const NUMBERED = /^[KW](\d{2})[A-Z]{2,3}-D$/;
const FOUR_LETTERS = /^[KW][A-Z]{3}-(LD|CD)$/;

export function callSignWarnings(callSign: string, channel: number): string[] {
  const call = callSign.trim().toUpperCase();
  const digits = String(channel).padStart(2, "0");
  const warnings: string[] = [];
  if (!NUMBERED.test(call) && !FOUR_LETTERS.test(call)) {
    const meant = likelyMeant(call);
    const advice = meant ? `Is it ${meant}?` : "An older call sign may be kept.";
    warnings.push(
      `The call sign ${callSign} has none of the forms in ${RULE}: K or W, the channel in two digits, two or three ` +
        `letters and -D (K${digits}AB-D), or four letters and -LD or -CD. ${advice}`,
    );
  }
  const named = /^[KW](\d{1,2})[A-Z]/.exec(call)?.[1];
  if (named !== undefined && Number(named) !== channel) {
    warnings.push(
      `The call sign ${callSign} names channel ${Number(named)}, but the channel is set to ${channel} (${RULE}). ` +
        "Check that it is the RF channel and not the virtual one.",
    );
  }
  return warnings;
}

/** The well-formed call that differs only by a leading zero, a hyphen or the -D. */
function likelyMeant(call: string): string | undefined {
  const mended = call.replace(/^([KW])(\d)(?=[A-Z])/, "$10$2").replace(/[\s_\u2010-\u2015]+/g, "-");
  return [mended, mended.replace(/^([A-Z]{4})([LC]D)$/, "$1-$2"), `${mended}-D`].find(
    (each) => NUMBERED.test(each) || FOUR_LETTERS.test(each),
  );
}
