import type { VNode } from "preact";
import { type Dispatch, type StateUpdater, useState } from "preact/hooks";
import { labelOf } from "../../../base/labels.js";
import { namesAt, type Path, sectionAt, textAt } from "../../../config/draft.js";
import { ANALOG_INPUT } from "../../../config/gaps.js";
import type { MeterLook } from "../../setup/contract.js";
import { type MeterKind, meterPath, POWERS, USUAL_PORTS, withMeter, withoutMeter } from "../../setup/plan.js";
import { Fact, Figure, Notice } from "../parts/marks.js";
import { readingText } from "../parts/words.js";
import { useWatched } from "./api.js";
import { ConnectButton, Connection, useLine } from "./connection.js";
import { Card, Menu, type Options, Select, Text } from "./fields.js";
import { PowerInput, PowerRegister } from "./power.js";
import { useSetup } from "./state.js";

const EVERY_MS = 1000;
const FRAMINGS: Options = [
  ["tcp", "Modbus TCP"],
  ["rtu", "A serial server, passing RTU through"],
];

function Address({ path, driver, slotted }: { path: Path; driver: string; slotted: boolean }): VNode {
  const { draft } = useSetup();
  const link = sectionAt(draft, ["links", textAt(draft, [...path, "link"])]);
  if (driver === "snmp") {
    return (
      <>
        <Text label="Network address" path={[...path, "host"]} placeholder="192.0.2.10" />
        <Text label="SNMP port" path={[...path, "port"]} placeholder="161" numeric optional />
        {!textAt(draft, [...path, "user"]) && (
          <Text label="Read community" path={[...path, "community"]} placeholder="public" secret="hidden" optional />
        )}
        {slotted && (
          <Text
            label="Slot"
            path={[...path, "index"]}
            errorAt={path}
            numeric
            hint="This transmitter's, in the shelf."
          />
        )}
      </>
    );
  }
  const isModbus = driver === "modbus";
  return (
    <>
      <Connection device={path} usualPort={USUAL_PORTS.meter} hasParity={isModbus} />
      {isModbus && "tcp" in link && (
        <Select label="Protocol" path={[...path, "framing"]} usual="tcp" options={FRAMINGS} />
      )}
      {isModbus && <Text label="Modbus unit" path={[...path, "unit"]} placeholder="1" numeric optional />}
    </>
  );
}

function Readings({ readings }: { readings: MeterLook["readings"] }): VNode {
  const doubts = readings.flatMap(({ name, doubt }) => (doubt ? `${labelOf(name)}: ${doubt}` : []));
  const areInputs = readings.every(({ name }) => ANALOG_INPUT.test(name));
  const shown = areInputs
    ? readings.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))
    : readings;
  return (
    <>
      <dl class={areInputs ? "live" : "live named"}>
        {shown.map((reading) => (
          <Fact key={reading.name} label={ANALOG_INPUT.test(reading.name) ? reading.name : labelOf(reading.name)}>
            <Figure text={readingText(reading.name, reading)} tone={reading.doubt ? "warning" : "fine"} />
          </Fact>
        ))}
      </dl>
      {doubts.length > 0 && (
        <Notice tone="warning">
          <ul>
            {doubts.map((doubt) => (
              <li key={doubt}>{doubt}</li>
            ))}
          </ul>
        </Notice>
      )}
    </>
  );
}

interface MeterProps {
  name: string;
  title: string;
  kind: MeterKind | undefined;
  asked: [string | undefined, Dispatch<StateUpdater<string | undefined>>];
}

function Meter({ name, title, kind, asked }: MeterProps): VNode {
  const { draft, transmitter, edit } = useSetup();
  const path = meterPath(transmitter, name);
  const line = useLine(path, asked);
  const { data, error, isCurrent } = useWatched(
    "POST setup/meter",
    line.isOpen && { draft, transmitter, meter: name },
    EVERY_MS,
  );
  const driver = kind?.driver ?? textAt(draft, [...path, "driver"]);
  const inputs = kind?.points.filter((point) => ANALOG_INPUT.test(point)) ?? [];
  const look = line.isOpen ? data : undefined;
  return (
    <Card title={title} about={kind?.note} onRemove={() => edit((now) => withoutMeter(now, path, kind))}>
      {(kind ?? textAt(draft, [...path, "link"])) && (
        <div class="entries">
          <Address path={path} driver={driver} slotted={!!kind?.slotted} />
        </div>
      )}
      {kind?.name === "modbus" && POWERS.map((power) => <PowerRegister key={power} meter={path} power={power} />)}
      <ConnectButton line={line} waiting={!look && "Connecting…"} error={error} />
      {look && <Readings readings={inputs.length || !look.readings.length ? look.inputs : look.readings} />}
      {inputs.length > 0 &&
        POWERS.map((power) => (
          <PowerInput key={power} meter={path} power={power} inputs={inputs} look={look} isCurrent={isCurrent} />
        ))}
    </Card>
  );
}

export function MetersStep(): VNode {
  const { draft, transmitter, opened, edit } = useSetup();
  const asked = useState<string>();
  const names = namesAt(draft, ["transmitters", transmitter, "meters"]);
  const add = (chosen: string): void => {
    const kind = opened.meterKinds.find(({ name }) => name === chosen);
    if (kind) edit((now) => withMeter(now, transmitter, kind)[0]);
  };
  return (
    <>
      {names.map((name) => {
        const path = meterPath(transmitter, name);
        const given = textAt(draft, [...path, "profile"]) || textAt(draft, [...path, "driver"]);
        const kind = opened.meterKinds.find((each) => each.name === given);
        const label = given === "modbus" ? "Modbus device" : (kind?.label ?? labelOf(given));
        const title = names.length > 1 ? `${label} (${name})` : label;
        return <Meter key={name} name={name} title={title} kind={kind} asked={asked} />;
      })}
      <div class={names.length ? "entries" : "panel card entries"}>
        <Menu
          label={names.length ? "Add another meter" : "What measures this transmitter's power?"}
          value=""
          options={opened.meterKinds.map(({ name, label }) => [name, label])}
          onChoose={add}
          wide={!names.length}
          hint={
            !names.length &&
            "The transmitter itself, a power sensor, or an input box on its remote port. With none, go on."
          }
        />
      </div>
    </>
  );
}
