import { hostname } from "node:os";
import type { ChannelContext } from "./contract.js";

/** Links into the dashboard at `publicUrl`. A maintenance window is no alarm, and has no page of its own. */
export function linksTo(publicUrl: string): ChannelContext["link"] {
  const url = new URL(publicUrl);
  // These are addresses to listen on, which no phone can open.
  if (url.hostname === "0.0.0.0" || url.hostname === "[::]") url.hostname = hostname();
  const root = `${url.origin}${url.pathname.replace(/\/+$/, "")}/#/alarms`;
  return (subject) =>
    subject && subject.alarm !== "maintenance"
      ? `${root}/${encodeURIComponent(subject.transmitter)}/${encodeURIComponent(subject.alarm)}`
      : root;
}
