import * as s from "../../../base/schema.js";
import { commonKeys, type Notifier } from "../contract.js";
import { request, secretsOf } from "../http.js";
import { headerSecrets, httpUrl, serverKeys } from "../keys.js";

export const webhook = s
  .section({ ...commonKeys, ...serverKeys, url: httpUrl, digestEvery: s.delayMs.default(2000) })
  .transform(({ url, headers, ca, ...common }): Notifier => ({
    ...common,
    mostEvents: 100,
    secrets: () => [...secretsOf(url), ...headerSecrets(headers)],
    open: (context) => [
      {
        send({ events }, signal) {
          const body = {
            site: events[0].site,
            siteName: context.siteName,
            digest: events.length > 1,
            events: events.map((event) => ({ ...event, url: context.link(event) })),
          };
          return request({ url, headers, ca, body }, signal);
        },
      },
    ],
  }));
