import type { VNode } from "preact";
import type { DeviceErrorKind } from "../../../../drivers/contract.js";
import type { LinkStatus } from "../../../../drivers/links/link.js";
import { formatDuration } from "../../../base/format.js";
import type { DeviceStatus, TransmitterStatus } from "../../api/contract.js";
import type { Finding } from "../parts/condition.js";
import { type Column, Panel, Table } from "../parts/layout.js";
import { Badge } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { nameOf, NO_VALUE } from "../parts/words.js";
import { href } from "../shell/router.js";
import type { ViewProps } from "../shell/view.js";

type Row = DeviceStatus & { of: TransmitterStatus };

const UNKNOWN: Finding = { tone: "unknown", label: "Unknown" };

const ERRORS: Record<DeviceErrorKind, string> = {
  connect: "not connected",
  timeout: "unanswered",
  garbled: "garbled",
  refused: "refused",
  busy: "busy",
  closed: "cut off",
};

function deviceState({ up, lastSuccess, lastError }: DeviceStatus): Finding {
  const failing = lastError !== null && lastError.time > (lastSuccess ?? "");
  if (up) return failing ? { tone: "warning", label: "Last poll failed" } : { tone: "fine", label: "Answering" };
  return lastSuccess || lastError
    ? { tone: "warning", label: "Not answering" }
    : { tone: "unknown", label: "Not yet heard" };
}

function linkState({ connected, lastError }: LinkStatus): Finding {
  if (connected) return { tone: "fine", label: "Connected" };
  return lastError ? { tone: "warning", label: "Not connected" } : { tone: "none", label: "Idle" };
}

function errorsText({ errors }: DeviceStatus): string {
  return (
    Object.entries(errors)
      .map(([kind, count]) => `${count} ${ERRORS[kind as DeviceErrorKind]}`)
      .join(", ") || "None"
  );
}

const deviceColumns = (lost: boolean): Column<Row>[] => [
  {
    heading: "Device",
    cell: ({ of, name }) => (
      <>
        <a href={href("transmitters", of.id)}>{nameOf(of)}</a> · {name}
      </>
    ),
  },
  { heading: "State", cell: (device) => <Badge {...(lost ? UNKNOWN : deviceState(device))} /> },
  { heading: "Driver", cell: ({ driver, link }) => (link ? `${driver} on ${link}` : driver) },
  { heading: "Last answer", cell: ({ lastSuccess }) => (lastSuccess ? <Time at={lastSuccess} /> : "Never") },
  { heading: "Poll time", kind: "number", cell: ({ pollMs }) => (pollMs === null ? NO_VALUE : formatDuration(pollMs)) },
  { heading: "Every", kind: "number", cell: ({ everyMs }) => formatDuration(everyMs) },
  { heading: "Polls", kind: "number", cell: ({ polls }) => polls.toLocaleString("en-US") },
  { heading: "Skipped", kind: "number", cell: ({ missedPolls }) => missedPolls.toLocaleString("en-US") },
  { heading: "Errors", cell: errorsText },
  {
    heading: "Last error",
    kind: "prose",
    cell: ({ lastError }) =>
      lastError ? (
        <>
          {lastError.message} (<Time at={lastError.time} />)
        </>
      ) : (
        "None"
      ),
  },
];

const linkColumns = (lost: boolean): Column<LinkStatus>[] => [
  { heading: "Link", cell: ({ name }) => name },
  { heading: "State", cell: (link) => <Badge {...(lost ? UNKNOWN : linkState(link))} /> },
  { heading: "Address", cell: ({ kind, address }) => `${kind === "tcp" ? "TCP" : "Serial"} ${address}` },
  { heading: "Times opened", kind: "number", cell: ({ connections }) => connections },
  { heading: "Last error", kind: "prose", cell: ({ lastError }) => lastError ?? "None" },
];

export function DevicesView({ site, lost }: ViewProps): VNode {
  const rows = site.transmitters
    .flatMap((of) => of.devices.map((device) => ({ ...device, of })))
    .sort((a, b) => Number(a.up) - Number(b.up));
  return (
    <>
      <h1 class="unseen">Devices</h1>
      <Panel title="Devices" tools={<span class="fine-print">Counts are since maskwatch started</span>}>
        {rows.length ? (
          <Table label="Each device" columns={deviceColumns(lost)} rows={rows} />
        ) : (
          <p class="empty">No device is set up.</p>
        )}
      </Panel>
      {site.links.length > 0 && (
        <Panel title="Links">
          <Table label="Each link" columns={linkColumns(lost)} rows={site.links} />
        </Panel>
      )}
    </>
  );
}
