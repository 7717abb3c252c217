/** Where a meter has forward or reflected power, and how its volts become watts. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { labelOf } from "../../../base/labels.js";
import { type Path, sectionAt, textAt, withValue, withValues } from "../../../config/draft.js";
import type { MeterLook } from "../../setup/contract.js";
import { LAW_HINT, inWatts, type Power, POWERS, withPower } from "../../setup/plan.js";
import { Badge, Figure } from "../parts/marks.js";
import { readingText } from "../parts/words.js";
import { Frame, Menu, type Options, Select, Text } from "./fields.js";
import { isAt, plainMessage, useSetup } from "./state.js";

const LAWS: Options = [
  ["linear", "Linear"],
  ["square", "Square law"],
];
const TABLES: Options = [
  ["", "Not measured"],
  ["input", "An input register"],
  ["holding", "A holding register"],
];
const TYPES: Options = [
  ["uint16", "16-bit whole number"],
  ["int16", "16-bit, signed"],
  ["uint32", "32-bit whole number"],
  ["int32", "32-bit, signed"],
  ["float32", "32-bit floating point"],
];
const ORDERS: Options = [
  ["ABCD", "High word first"],
  ["CDAB", "Low word first"],
];
/** Less than this is a few counts of a 12-bit converter. */
const LEAST_VOLTS = 0.01;

interface Props {
  meter: Path;
  power: Power;
}

interface InputProps extends Props {
  inputs: string[];
  look: MeterLook | undefined;
  /** `look` is of the draft as it now is. */
  isCurrent: boolean;
}

function Calibrator({ meter, power, look, isCurrent }: InputProps): VNode {
  const { draft, edit, errors, insists } = useSetup();
  const [typed, setTyped] = useState("");
  const [refusal, setRefusal] = useState<string>();
  const point = [...meter, "points", power];
  const path = [...point, "calibration"];
  const [input, reading] = ["input", "reading"].map((key) => textAt(draft, [...path, key]));
  const volts = look?.inputs.find(({ name }) => name === textAt(draft, [...point, "from"]))?.value ?? null;
  const now = isCurrent ? look?.readings.find(({ name }) => name === power) : undefined;
  const forward = sectionAt(draft, [...meter, "points", "forward_power", "calibration"]);
  const calibrate = (): void => {
    if (volts === null) return setRefusal("Press Connect first, so that the input can be read.");
    if (Math.abs(volts) < LEAST_VOLTS) return setRefusal("The input is at about 0 V, so it cannot be calibrated now.");
    if (!(parseFloat(typed) > 0) && !/dbm/i.test(typed)) return setRefusal("Type a power above zero, such as 500 W.");
    setRefusal(undefined);
    edit((old) => withValues(old, path, { input: String(Number(volts.toPrecision(5))), reading: inWatts(typed) }));
  };
  const wrong = errors.find((each) => isAt(each, [...path, "reading"]) || isAt(each, [...point, "unit"]));
  const error = reading ? wrong && plainMessage(wrong) : insists ? "Type it, and press Calibrate." : undefined;
  return (
    <>
      <Select label="How the volts follow power" path={[...path, "law"]} options={LAWS} hint={LAW_HINT} />
      <Frame
        label="The front panel now reads"
        error={refusal ?? error}
        hint={power === "forward_power" ? "Such as 500 W or 100 %." : "Such as 2 W."}
        control={(marks) => (
          <div class="joined">
            <input
              {...marks}
              value={typed}
              autoComplete="off"
              onInput={(event) => setTyped(event.currentTarget.value)}
              onKeyDown={(event) => event.key === "Enter" && calibrate()}
            />
            <button onClick={calibrate}>Calibrate</button>
          </div>
        )}
      />
      <div class="outcome" role="status">
        {reading && !wrong ? (
          <Badge tone="fine" label={`Calibrated: ${input} V is ${reading}`} />
        ) : (
          <Badge tone="unknown" label="Not calibrated" />
        )}
        {!reading && power === "reflected_power" && "reading" in forward && (
          <button class="quiet" onClick={() => edit((old) => withValue(old, path, forward))}>
            It has the same scale as forward power
          </button>
        )}
        {now && (
          <span aria-live="off">
            Now <Figure text={readingText(power, now)} tone={now.doubt ? "warning" : "fine"} /> {now.doubt}
          </span>
        )}
      </div>
    </>
  );
}

export function PowerInput(props: InputProps): VNode {
  const { meter, power, inputs } = props;
  const { draft, edit } = useSetup();
  const inputOf = (each: Power): string => textAt(draft, [...meter, "points", each, "from"]);
  const free = inputs.filter((name) => name === inputOf(power) || !POWERS.some((each) => inputOf(each) === name));
  const choose = (from: string): void => {
    const law = POWERS.map((each) => textAt(draft, [...meter, "points", each, "calibration", "law"])).find(Boolean);
    edit((now) => withPower(now, meter, power, from ? { from, calibration: law ? { law } : {} } : undefined));
  };
  return (
    <fieldset class="entries part">
      <legend>{labelOf(power)}</legend>
      <Menu
        label="Which input is it on?"
        value={inputOf(power)}
        options={[["", "Not wired"], ...free.map((name) => [name, name.toUpperCase()] as const)]}
        onChoose={choose}
      />
      {inputOf(power) && <Calibrator key={inputOf(power)} {...props} />}
    </fieldset>
  );
}

export function PowerRegister({ meter, power }: Props): VNode {
  const { draft, edit } = useSetup();
  const path = [...meter, "points", power];
  const point = sectionAt(draft, path);
  const table = ["input", "holding"].find((each) => each in point) ?? "";
  const choose = (next: string): void => {
    const moved = { ...withValue(point, [table], undefined), [next]: point[table] ?? "" };
    edit((now) => withPower(now, meter, power, next ? moved : undefined));
  };
  return (
    <fieldset class="entries part">
      <legend>{labelOf(power)}</legend>
      <Menu label="Read from" value={table} options={TABLES} onChoose={choose} />
      {table && (
        <>
          <Text
            label="Register address"
            path={[...path, table]}
            numeric
            hint="From zero: a manual's 40011 is holding register 10."
            onText={(typed) => edit((now) => withValue(now, [...path, table], typed.trim()))}
          />
          <Select label="Number format" path={[...path, "type"]} usual="uint16" options={TYPES} />
          {/32$/.test(textAt(point, ["type"])) && (
            <Select
              label="Word order"
              path={[...path, "order"]}
              usual={textAt(draft, [...meter, "order"]) || "ABCD"}
              options={ORDERS}
            />
          )}
          <Text
            label="Multiply by"
            path={[...path, "scale"]}
            placeholder="1"
            optional
            hint="To give what the front panel reads."
          />
        </>
      )}
    </fieldset>
  );
}
