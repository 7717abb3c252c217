import { MAINTENANCE } from "../../alarms/types.js";
import type { ChannelContext } from "./contract.js";

/** Links into the dashboard at `publicUrl`. A maintenance window is no alarm, and has no page of its own. */
export function linksTo(publicUrl: string): ChannelContext["link"] {
  const url = new URL(publicUrl);
  const root = `${url.origin}${url.pathname.replace(/\/+$/, "")}/#/alarms`;
  return (subject) =>
    subject && subject.alarm !== MAINTENANCE
      ? `${root}/${encodeURIComponent(subject.transmitter)}/${encodeURIComponent(subject.alarm)}`
      : root;
}
