import * as s from "../../../base/schema.js";
import { commonKeys, type Notifier } from "../contract.js";
import { basicToken, request, secretsOf, under } from "../http.js";
import { httpUrl, several, token } from "../keys.js";
import { wordingOf } from "../wording.js";

const MOST_CHARACTERS = 1600;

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

const digitsOf = (given: string): string => given.replace(/[\s().-]/g, "");
const PHONE = 'a number with its country code, such as "+13035550100"';
const isPhone = (given: string): boolean => /^\+[1-9]\d{6,14}$/.test(given);
const isService = (given: string): boolean => /^MG\w{32}$/.test(given);

const sid = (start: string) =>
  s.scalar(String, `the 34 characters that start with ${start}`, (id) => RegExp(`^${start}\\w{32}$`).test(id), true);

/** Twilio advises against relying on its codes, so a fault in the sender is known by its words too. */
const explain = (text: string) => ({ text, isSetup: /\b(21212|21606)\b|'From'|Messaging ?Service/.test(text) });

export const twilio = s
  .section({
    ...commonKeys,
    url: httpUrl.default("https://api.twilio.com"),
    accountSid: sid("AC"),
    /** With an API key, `authToken` is the key's secret. */
    apiKey: sid("SK").optional(),
    authToken: token,
    from: s.scalar(digitsOf, `${PHONE}, or a messaging service's SID`, (from) => isPhone(from) || isService(from)),
    to: several(s.scalar(digitsOf, PHONE, isPhone)),
  })
  .transform(({ url: base, accountSid, apiKey, authToken, from, to, ...common }): Notifier => {
    const url = under(base, `/2010-04-01/Accounts/${accountSid}/Messages.json`);
    const login = basicToken(apiKey ?? accountSid, authToken);
    const headers = { authorization: `Basic ${login}`, "content-type": "application/x-www-form-urlencoded" };
    const sender = isService(from) ? "MessagingServiceSid" : "From";
    return {
      ...common,
      gapMs: 1000,
      secrets: () => [accountSid, apiKey, authToken, login, ...secretsOf(base)],
      open: (context) =>
        to.map((recipient) => ({
          recipient,
          send(notice, signal) {
            const text = wordingOf(notice, context).text((each) => plain(each).length <= MOST_CHARACTERS);
            const body = new URLSearchParams({ To: recipient, [sender]: from, Body: plain(text) }).toString();
            return request({ url, headers, body, explain }, signal);
          },
        })),
    };
  });
