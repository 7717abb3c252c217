/** How a device is reached. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { namesAt, type Path, sectionAt, textAt, valueAt, withValue } from "../../../config/draft.js";
import { withLink } from "../../setup/plan.js";
import { Problem } from "../parts/marks.js";
import { Menu, type Options, Select, Text } from "./fields.js";
import { isAt, useSetup } from "./state.js";

const BAUDS = ["1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200", "500000"];
const PARITIES: Options = [
  ["none", "None"],
  ["even", "Even"],
  ["odd", "Odd"],
];

interface Props {
  device: Path;
  usualPort: number;
  /** For an instrument that has only one. */
  baud?: string;
  hasParity?: boolean;
}

export function Connection({ device, usualPort, baud, hasParity }: Props): VNode {
  const { draft, ports, edit, errors, insists } = useSetup();
  const name = textAt(draft, [...device, "link"]);
  const link = ["links", name];
  const addressOf = (each: string): string =>
    textAt(draft, ["links", each, "serial"]) || textAt(draft, ["links", each, "tcp"]);
  const others = namesAt(draft, ["links"]).filter((each) => each !== name && addressOf(each));
  const free = ports.filter(({ path }) => !others.some((other) => addressOf(other) === path));
  const port = free.find(({ path }) => path === addressOf(name));
  const kind = ["serial", "tcp"].find((key) => valueAt(draft, [...link, key]) !== undefined);
  const options: Options = [
    ...free.map(({ path, description, device: file }) => [`port ${path}`, `${description} (${file})`] as const),
    ...others.map((other) => [`link ${other}`, `Shared with another device: ${addressOf(other)}`] as const),
    ["tcp", "The network"],
    ["serial", free.length ? "Another serial port" : "A serial port"],
  ];
  const choose = (choice: string): void => {
    const [, how, what = ""] = /^(\w+) ?(.*)$/.exec(choice) ?? [];
    const keys = how === "tcp" ? { tcp: "" } : { serial: what, ...(baud && { baud }) };
    if (how) edit((now) => withLink(now, device, how === "link" ? what : keys));
  };
  const writeAddress = (typed: string): void => {
    const tcp = typed.trim().replace(/^[\w.-]+$/, `$&:${usualPort}`);
    edit((now) => withValue(now, [...link, "tcp"], tcp));
  };
  const noPorts = "No serial port was found. Plug the adapter in, and it will appear here.";
  return (
    <>
      <Menu
        label="Connected by"
        value={port ? `port ${port.path}` : (kind ?? "")}
        options={options}
        onChoose={choose}
        error={insists && errors.some((each) => isAt(each, [...device, "link"])) ? "Choose one." : undefined}
        hint={
          port?.permitted === false
            ? "This user may not open that port. Add it to the dialout group, and log in again."
            : !ports.length && !kind && noPorts
        }
      />
      {kind === "tcp" && (
        <Text
          label="Network address"
          path={[...link, "tcp"]}
          placeholder={`192.0.2.10:${usualPort}`}
          onText={writeAddress}
        />
      )}
      {kind === "serial" && !port && (
        <Text
          label="Serial port"
          path={[...link, "serial"]}
          placeholder="/dev/ttyUSB0"
          onText={(typed) => edit((now) => withValue(now, [...link, "serial"], typed.trim()))}
        />
      )}
      {kind === "serial" && !baud && (
        <Select label="Baud rate" path={[...link, "baud"]} usual="9600" options={BAUDS.map((each) => [each, each])} />
      )}
      {kind === "serial" && hasParity && (
        <Select label="Parity" path={[...link, "parity"]} usual="none" options={PARITIES} />
      )}
    </>
  );
}

export interface Line {
  /** The engineer asked for this very address. Nothing is ever sent to one that is still being typed. */
  isOpen: boolean;
  open: () => void;
  close: () => void;
}

/** One device at a time is connected: the one that was last asked for. */
export function useLine(device: Path, [asked, ask] = useState<string>()): Line {
  const { draft, insist, errors } = useSetup();
  const { link, host, port, driver, profile, folder } = sectionAt(draft, device);
  const address = JSON.stringify([
    device,
    valueAt(draft, ["links", String(link)]),
    host,
    port,
    driver,
    profile,
    folder,
  ]);
  const open = (): void => {
    if (errors.some((each) => isAt(each, device) || isAt(each, ["links", String(link)]))) insist();
    ask(address);
  };
  return { isOpen: asked === address, open, close: () => ask(undefined) };
}

export function ConnectButton({
  line,
  waiting,
  error,
}: {
  line: Line;
  waiting: string | false;
  error?: string;
}): VNode {
  return (
    <>
      <div class="tools">
        <button class={line.isOpen ? undefined : "primary"} onClick={line.isOpen ? line.close : line.open}>
          {line.isOpen ? "Disconnect" : "Connect"}
        </button>
        <span role="status" class="about">
          {line.isOpen && !error && (waiting || "Live")}
        </span>
      </div>
      <Problem error={line.isOpen ? error : undefined} />
    </>
  );
}
