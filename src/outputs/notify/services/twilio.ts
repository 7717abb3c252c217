import * as s from "../../../base/schema.js";
import { briefOf } from "../brief.js";
import type { Notifier } from "../contract.js";
import { request } from "../http.js";
import { accountKeys, accountOf, digitsOf, isPhone, PHONE } from "./twilio-account.js";

/** One character outside the GSM alphabet cuts every segment from 160 characters to 70. */
const PLAIN: [RegExp, string][] = [
  [/°/g, ""],
  [/[−–—]/g, "-"],
  [/[‘’`]/g, "'"],
  [/[“”]/g, '"'],
  [/[µμ]/g, "u"],
  [/×/g, "x"],
  [/±/g, "+/-"],
];
const plain = (text: string): string => PLAIN.reduce((rest, [from, to]) => rest.replace(from, to), text);

const isService = (given: string): boolean => /^MG\w{32}$/.test(given);

export const twilio = s
  .section({
    ...accountKeys,
    from: s.scalar(digitsOf, `${PHONE}, or a messaging service's SID`, (from) => isPhone(from) || isService(from)),
  })
  .transform((settings): Notifier => {
    const { notifier, requestTo } = accountOf(settings);
    const sender = isService(settings.from) ? "MessagingServiceSid" : "From";
    return {
      ...notifier,
      open: (context) =>
        settings.to.map((recipient) => ({
          recipient,
          send(notice, signal) {
            const { text, link } = briefOf(notice, context, plain);
            const form = { To: recipient, [sender]: settings.from, Body: `${text}\n${link}` };
            return request(requestTo("Messages", form), signal);
          },
        })),
    };
  });
