/** What Twilio's texts and calls share. */
import type { z } from "zod";
import * as s from "../../../base/schema.js";
import { commonKeys, type Notifier } from "../contract.js";
import { basicToken, type Request, secretsOf, under } from "../http.js";
import { httpUrl, several, token } from "../keys.js";

export const digitsOf = (given: string): string => given.replace(/[\s().-]/g, "");
export const PHONE = 'a number with its country code, such as "+13035550100"';
export const isPhone = (given: string): boolean => /^\+[1-9]\d{6,14}$/.test(given);
export const phone = s.scalar(digitsOf, PHONE, isPhone);

const sid = (start: string) =>
  s.scalar(String, `the 34 characters that start with ${start}`, (id) => RegExp(`^${start}\\w{32}$`).test(id), true);

export const accountKeys = {
  ...commonKeys,
  url: httpUrl.default("https://api.twilio.com"),
  accountSid: sid("AC"),
  /** With an API key, `authToken` is the key's secret. */
  apiKey: sid("SK").optional(),
  authToken: token,
  to: several(phone),
};

/** A number that can never be reached, or a body that is empty or too long. All else can be mended in the account. */
const FINAL = /"code"\s*:\s*"?(21211|21214|21217|21401|21614|21602|21617)\b/;
const explain = (text: string) => ({ text, isSetup: !FINAL.test(text) });

export interface Account {
  notifier: Omit<Notifier, "open">;
  /** With no form, it is a GET. */
  requestTo: (resource: string, form?: Record<string, string>) => Request;
}

export function accountOf(settings: z.output<z.ZodObject<typeof accountKeys>>): Account {
  const { type, timeout, alarmAfter, digestEvery, url, accountSid, apiKey, authToken } = settings;
  const login = basicToken(apiKey ?? accountSid, authToken);
  const secrets = () => [accountSid, apiKey, authToken, login, ...secretsOf(url)];
  return {
    notifier: { type, timeout, alarmAfter, digestEvery, gapMs: 1000, secrets },
    requestTo: (resource, form) => ({
      url: under(url, `/2010-04-01/Accounts/${accountSid}/${resource}.json`),
      headers: {
        authorization: `Basic ${login}`,
        ...(form && { "content-type": "application/x-www-form-urlencoded" }),
      },
      body: form && new URLSearchParams(form).toString(),
      explain,
    }),
  };
}
