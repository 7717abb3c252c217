import type { SerialPortInfo } from "../../drivers/links/serial-ports.js";
import { table } from "./table.js";

const NOTES: Record<SerialPortInfo["follows"], string> = {
  adapter: "",
  socket: "keep it in this socket",
  nothing: "the name may change at a restart",
};

export function portsText(ports: readonly SerialPortInfo[]): string {
  if (!ports.length) return "No serial port was found. Plug the adapter in; in a container, pass the device through.";
  const rows = ports.map(({ path, device, description, follows, permitted }) => {
    const notes = [path === device && follows === "socket" ? "" : NOTES[follows], permitted ? "" : "no permission"];
    return [path, device, description, notes.filter(Boolean).join("; ")];
  });
  const advice = "\n\nTo get permission, add this user to the dialout group and log in again.";
  const refused = ports.some(({ permitted }) => !permitted);
  return table([["Name for the config", "Device", "What it is", "Note"], ...rows]) + (refused ? advice : "");
}
