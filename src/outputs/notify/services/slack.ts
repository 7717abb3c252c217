import * as s from "../../../base/schema.js";
import { commonKeys, type Notifier } from "../contract.js";
import { request, secretsOf } from "../http.js";
import { httpUrl } from "../keys.js";
import { wordingOf } from "../wording.js";

/** Slack splits a longer text into several messages. */
const MOST_CHARACTERS = 4000;

const OF_THE_MESSAGE = /invalid_(payload|blocks|attachments)|no_text|too_(long|many)/;

/** With these escaped, a note cannot become a link or call the whole channel. */
const escaped = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const slack = s.section({ ...commonKeys, url: httpUrl }).transform(({ url, ...common }): Notifier => ({
  ...common,
  gapMs: 1000,
  secrets: () => secretsOf(url),
  open: (context) => [
    {
      send(notice, signal) {
        const text = wordingOf(notice, context).text((each) => escaped(each).length <= MOST_CHARACTERS);
        const body = { text: escaped(text), mrkdwn: false, unfurl_links: false };
        const explain = (reply: string) => ({ text: reply, isSetup: !OF_THE_MESSAGE.test(reply) });
        return request({ url, body, explain }, signal);
      },
    },
  ],
}));
