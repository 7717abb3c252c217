import * as s from "../../../base/schema.js";
import { commonKeys, type Notifier } from "../contract.js";
import { basicToken, request, secretsOf } from "../http.js";
import { checkLogin, headerSecrets, httpUrl, serverKeys, token } from "../keys.js";
import { inBytes, wordingOf } from "../wording.js";

/** A message over 4096 bytes becomes an attachment. This leaves room for the title beside it. */
const MOST_BYTES = 3500;

const STYLES = {
  critical: { priority: 5, tags: ["rotating_light"] },
  warning: { priority: 4, tags: ["warning"] },
  other: { priority: 3 },
};

/** On a public server, whoever knows the topic can read it. */
const topic = s.scalar(
  String,
  "1 to 64 letters, digits, hyphens and underscores",
  (t) => /^[\w-]{1,64}$/.test(t),
  true,
);

/** The server's own pages have these names. */
const BARRED_TOPICS = ["docs", "static", "file", "app", "metrics", "account", "settings", "signup", "login", "v1"];

/** Not UTF-8; and too long, as it is or through a template. Every other code is about the server or the account. */
const OF_THE_MESSAGE = /\b400(11|14|41)\b/;

export const ntfy = s
  .section({
    ...commonKeys,
    ...serverKeys,
    url: httpUrl.default("https://ntfy.sh"),
    topic,
    token: token.optional(),
    username: s.text.optional(),
    password: s.secret.optional(),
  })
  .transform(({ url, topic, token, username, password, ca, headers: given, ...common }, parsing): Notifier => {
    checkLogin({ username, password }, parsing);
    if (new URL(url).pathname.split("/").includes(topic)) {
      s.refuse(parsing, "Give the server's address alone, without the topic.", ["url"]);
    }
    if (BARRED_TOPICS.includes(topic)) {
      s.refuse(parsing, "ntfy keeps that topic for itself. Give another, such as one that nobody could guess.", [
        "topic",
      ]);
    }
    // A server that takes no attachments refuses one with the code that it has for a message too long.
    const attaches = Object.keys(given).some((name) => /^(x-)?(attach|file(name)?)$/i.test(name));
    const explain = (text: string) => ({ text, isSetup: attaches || !OF_THE_MESSAGE.test(text) });
    const headers = { ...given };
    if (token) headers.authorization = `Bearer ${token}`;
    else if (username && password) headers.authorization = `Basic ${basicToken(username, password)}`;
    return {
      ...common,
      gapMs: 1000,
      secrets: () => [topic, password, ...secretsOf(url), ...headerSecrets(headers)],
      open: (context) => [
        {
          send(notice, signal) {
            const wording = wordingOf(notice, context);
            // As JSON, since a header cannot carry a title that is not ASCII.
            const body = {
              topic,
              title: wording.title,
              message: wording.text(inBytes(MOST_BYTES)),
              click: wording.link,
              ...STYLES[wording.severity ?? "other"],
            };
            return request({ url, headers, ca, body, explain }, signal);
          },
        },
      ],
    };
  });
