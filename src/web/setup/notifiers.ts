/** The ways to be paged that setup offers, and what it asks for each. Pure. */
import { type Draft, freeName, isSame, namesAt, type Path, valueAt, withValue } from "../../config/draft.js";
import { isRaw, type Raw } from "../../config/raw.js";

export interface NotifierField {
  key: string;
  label: string;
  hint?: string;
  optional?: boolean;
  /** Several, with commas between. */
  list?: boolean;
  /** Kept out of the config. */
  secret?: "hidden" | "shown";
  /** Gives a first value. */
  suggest?: () => string;
}

export interface NotifierKind {
  type: string;
  /** Its name in the config. */
  name: string;
  label: string;
  about: string;
  fields: NotifierField[];
}

const randomTopic = (): string => `maskwatch-${crypto.randomUUID().replaceAll("-", "").slice(-15)}`;

const TWILIO: NotifierField[] = [
  { key: "to", label: "Phone numbers", hint: "Such as +13035550100, with commas between.", list: true },
  { key: "from", label: "Your Twilio number" },
  { key: "accountSid", label: "Account SID", hint: "It starts with AC.", secret: "shown" },
  { key: "authToken", label: "Auth token", secret: "hidden" },
];

export const NOTIFIER_KINDS: readonly NotifierKind[] = [
  {
    type: "ntfy",
    name: "ntfy",
    label: "Phone app (ntfy)",
    about: "Needs no account. Install the ntfy app, and subscribe to this topic.",
    fields: [
      {
        key: "topic",
        label: "Topic",
        hint: "Whoever knows it can read your pages.",
        secret: "shown",
        suggest: randomTopic,
      },
      { key: "url", label: "Your own ntfy server", hint: "Without one, ntfy.sh is used.", optional: true },
    ],
  },
  { type: "twilio", name: "text", label: "Text message", about: "Sent through your Twilio account.", fields: TWILIO },
  {
    type: "twilio-voice",
    name: "call",
    label: "Voice call",
    about: "Made through your Twilio account, and again if nobody answers.",
    fields: TWILIO,
  },
  {
    type: "email",
    name: "email",
    label: "Email",
    about: "Sent through your mail server.",
    fields: [
      { key: "to", label: "Send to", hint: "Addresses, with commas between.", list: true },
      { key: "from", label: "Send from" },
      { key: "url", label: "Mail server", hint: "Such as smtp://mail.example.com:587" },
      { key: "username", label: "User name", optional: true },
      { key: "password", label: "Password", optional: true, secret: "hidden" },
    ],
  },
  {
    type: "slack",
    name: "slack",
    label: "Slack",
    about: "Posted to a channel, through an incoming webhook.",
    fields: [{ key: "url", label: "Webhook address", secret: "shown" }],
  },
  {
    type: "pagerduty",
    name: "pagerduty",
    label: "PagerDuty",
    about: "Opens an incident for each alarm, through the Events API v2.",
    fields: [{ key: "routingKey", label: "Integration key", secret: "hidden" }],
  },
  {
    type: "snmp",
    name: "traps",
    label: "SNMP traps",
    about: "Version 2c traps, to your network manager.",
    fields: [
      { key: "host", label: "The manager's address" },
      { key: "port", label: "Port", hint: "Without one, 162.", optional: true },
      { key: "community", label: "Community", hint: "Without one, public.", optional: true, secret: "hidden" },
    ],
  },
  {
    type: "webhook",
    name: "webhook",
    label: "Webhook",
    about: "Each alarm is posted to your own server, as JSON.",
    fields: [{ key: "url", label: "Address", hint: "Such as https://example.com/hook", secret: "shown" }],
  },
];

export const notifierKind = (type: unknown): NotifierKind | undefined =>
  NOTIFIER_KINDS.find((kind) => kind.type === type);

/** What was typed, as the config holds it. */
export function fieldValue({ list }: Pick<NotifierField, "list">, typed: string): string | string[] | undefined {
  const items = (list ? typed.split(/[,;]/) : [typed]).map((item) => item.trim()).filter(Boolean);
  return items.length > 1 ? items : items[0];
}

const itemsOf = (value: unknown): unknown[] => [value ?? []].flat();

/** Where there are routes, a notifier is told nothing until one leads to it. */
export function withNotifier(draft: Draft, kind: NotifierKind, keys: Raw): [Draft, Path] {
  const taken = namesAt(draft, ["notify"]);
  const name = freeName(kind.name, (each) => taken.includes(each));
  const next = withValue(draft, ["notify", name], { type: kind.type, ...keys });
  const routes = itemsOf(valueAt(draft, ["routes"]));
  return [routes.length ? withValue(next, ["routes"], [...routes, { to: name }]) : next, ["notify", name]];
}

/** A route or an escalation step with nobody left in it goes too; then the route's next step comes first. */
function routesWithout(routes: unknown, name: string): unknown[] {
  return itemsOf(routes).flatMap((route) => {
    if (!isRaw(route)) return [route];
    const steps = routesWithout(route.escalate, name);
    let to = itemsOf(route.to).filter((each) => each !== name);
    if (!to.length) to = itemsOf(valueAt(steps.shift(), ["to"]));
    if (!to.length) return [];
    const rest = itemsOf(route.to).includes(name) ? { ...route, to } : route;
    const same = isSame(steps, itemsOf(route.escalate));
    return [same ? rest : withValue(rest, ["escalate"], steps.length ? steps : undefined)];
  });
}

export function withoutNotifier(draft: Draft, name: string): Draft {
  const routes = routesWithout(draft.routes, name);
  return withValue(withValue(draft, ["notify", name], undefined), ["routes"], routes.length ? routes : undefined);
}
