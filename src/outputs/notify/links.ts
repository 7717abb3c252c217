import type { ChannelContext } from "./contract.js";

/** Links into the dashboard at `publicUrl`. A maintenance window is no alarm, and has no page of its own. */
export function linksTo(publicUrl: string): ChannelContext["link"] {
  const { origin, pathname } = new URL(publicUrl);
  const root = `${origin}${pathname.replace(/\/+$/, "")}/#/alarms`;
  return (subject) =>
    subject && subject.alarm !== "maintenance"
      ? `${root}/${encodeURIComponent(subject.transmitter)}/${encodeURIComponent(subject.alarm)}`
      : root;
}
