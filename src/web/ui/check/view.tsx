import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { extensionOf, isCaptureName, metaNameOf } from "../../../../drivers/capture/datatypes.js";
import { labelOf } from "../../../base/labels.js";
import { FIRST_CHANNEL, LAST_CHANNEL } from "../../../rules/channels.js";
import { MASKS, parseMask } from "../../../rules/masks.js";
import { MODEL_NAMES } from "../../../spectrum/instruments.js";
import type { Api, CheckedUpload } from "../../api/contract.js";
import { MOST_UPLOAD_BYTES } from "../../api/limits.js";
import { call, download, type Request } from "../data/api.js";
import { sentenceOf } from "../data/action.js";
import { type Loaded } from "../data/hooks.js";
import { Store, useStore } from "../data/store.js";
import { Icon } from "../parts/icon.js";
import { Field, Panel, textOf } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import { withFields } from "../parts/words.js";
import { QualityFindings } from "../quality/quality.js";
import { route } from "../shell/router.js";
import type { ViewProps } from "../shell/view.js";
import { Spectrum, VerdictLine } from "../spectrum/spectrum.js";

const MOST_MB = MOST_UPLOAD_BYTES / 2 ** 20;
const RESPONSES = [
  { name: "sample", label: "Sample response (coupler, cable)" },
  { name: "filter", label: "Filter response, for an estimate" },
];
/** The daemon checks one file at a time, so a change of settings waits for the check before it. */
let queue: Promise<unknown> = Promise.resolve();
const CAPTURE_FIELDS = [
  { name: "sampleRate", label: "Sample rate", placeholder: "From the file" },
  { name: "center", label: "Centre frequency", placeholder: "From the file" },
  { name: "datatype", label: "Datatype", placeholder: "From the file" },
  { name: "velocityFactor", label: "Velocity factor", placeholder: "0.88" },
];
const chosen = new Store<{ file?: File; metadata?: File }>({});

const isCapture = ({ name }: File): boolean => isCaptureName(name);

/** The two files of a SigMF recording may come together, or one after the other. */
function choose(files: readonly File[]): void {
  const metadata = files.find(({ name }) => extensionOf(name) === "sigmf-meta");
  const file = files.find((each) => each !== metadata);
  const mateOf = (one?: File, held?: File): File | undefined =>
    one && held && isCaptureName(one.name) && isCaptureName(held.name) && metaNameOf(one.name) === metaNameOf(held.name)
      ? held
      : undefined;
  if (!files.length) return;
  chosen.set({
    file: file ?? mateOf(metadata, chosen.value.file),
    metadata: metadata ?? mateOf(file, chosen.value.metadata),
  });
}

/** A file dropped on any view is checked, where the browser would leave the page to show it. */
export function acceptDrops(): void {
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (!files.length || (event.target instanceof HTMLInputElement && event.target.type === "file")) return;
    event.preventDefault();
    choose(files);
    if (route.value[0] !== "check") location.hash = "#/check";
  });
}

function uploadOf(file: File, metadata: File | undefined, form: FormData): Request<"POST check"> {
  const [sample, filter] = RESPONSES.map(({ name }) => form.get(name)).map((each) =>
    each instanceof File && each.size ? each : undefined,
  );
  const rest = new Blob([metadata ?? "", sample ?? "", filter ?? ""]);
  // Only the start of a capture is used.
  const sent = isCapture(file) || metadata ? file.slice(0, Math.max(1, MOST_UPLOAD_BYTES - rest.size)) : file;
  const body = new Blob([sent, rest]);
  if (body.size > MOST_UPLOAD_BYTES) {
    throw new Error(`${file.name} is over the limit of ${MOST_MB} MB. Run “maskwatch check” on it instead.`);
  }
  const text = (name: string): string => textOf(form, name).trim();
  const number = (name: string): number | undefined => (text(name) ? Number(text(name)) : undefined);
  const query: Api["POST check"]["query"] = {
    name: file.name.slice(-200),
    mask: parseMask(text("mask")) ?? "stringent",
    channel: number("channel"),
    trace: number("trace"),
    rbw: text("rbw"),
    noiseFloor: text("noiseFloor"),
    excludeChannels: text("exclude").replace(/[\s,]+/g, ","),
    ...(isCapture(file) && Object.fromEntries(CAPTURE_FIELDS.map(({ name }) => [name, text(name)]))),
    fileBytes: file.size,
    metadataBytes: metadata?.size,
    soleSignal: form.has("soleSignal") ? "true" : undefined,
    analyzer: MODEL_NAMES.find((model) => model === text("analyzer")),
    sampleResponseBytes: sample?.size,
    filterResponseBytes: filter?.size,
  };
  return { query, file: body };
}

const summaryOf = (form: FormData): string =>
  JSON.stringify(
    [...form.values()].map((value) => (value instanceof File ? value.size && [value.name, value.lastModified] : value)),
  );

export function CheckView({ site }: ViewProps): VNode {
  const held = useStore(chosen);
  // Metadata alone is sent too, and the answer asks for its samples.
  const [file, metadata] = held.file ? [held.file, held.metadata] : [held.metadata];
  const form = useRef<HTMLFormElement>(null);
  const [edits, setEdits] = useState(0);
  const sent = useRef("");
  const [{ data, error }, setResult] = useState<Loaded<CheckedUpload>>({});
  useEffect(() => {
    if (!file || !form.current) return;
    let wanted = true;
    // The last verdict must not stand beside another file's name or other settings.
    setResult({});
    const settings = new FormData(form.current);
    sent.current = summaryOf(settings);
    queue = queue
      .then(() => (wanted ? call("POST check", uploadOf(file, metadata, settings)) : undefined))
      .then(
        (checked) => wanted && setResult({ data: checked }),
        (failure: unknown) => wanted && setResult({ error: sentenceOf(failure) }),
      );
    return () => (wanted = false);
  }, [file, metadata, edits]);
  const saveProof = (): void => {
    if (!file || !form.current) return;
    const upload = uploadOf(file, metadata, new FormData(form.current));
    queue = queue
      .then(() => download("POST check/proof", upload, `${file.name}.proof.html`))
      .catch((failure: unknown) => setResult({ error: sentenceOf(failure) }));
  };
  const take = (input: HTMLInputElement): void => {
    choose([...(input.files ?? [])]);
    // So that the same file, exported afresh, can be chosen again.
    input.value = "";
  };

  return (
    <>
      <h1 class="unseen">Check a file</h1>
      <Panel title="Check a file">
        <label class={file ? "drop has-file" : "drop"}>
          <Icon name="upload" />
          <strong>
            {file
              ? "Drop or choose another file"
              : "Drop an analyzer's export or an SDR's capture here, or choose a file"}
          </strong>
          <span>
            An export may be up to {MOST_MB} MB, and a capture any size. It is judged as a live sweep is, and is not
            kept.
          </span>
          <input class="unseen" type="file" multiple onChange={(event) => take(event.currentTarget)} />
        </label>
        <form
          ref={form}
          class="fields"
          onChange={({ currentTarget }) => {
            // Leaving a field reports a change that may have been sent already.
            if (summaryOf(new FormData(currentTarget)) !== sent.current) setEdits(edits + 1);
          }}
          onSubmit={(event) => event.preventDefault()}
        >
          <Field label="Mask">
            <select name="mask">
              {MASKS.map((mask) => (
                <option key={mask} value={mask} selected={mask === (site.transmitters[0]?.mask ?? "stringent")}>
                  {labelOf(mask)}
                </option>
              ))}
            </select>
          </Field>
          <Field label="Channel">
            <input name="channel" type="number" min={FIRST_CHANNEL} max={LAST_CHANNEL} placeholder="From the trace" />
          </Field>
          <Field label="RBW">
            <input name="rbw" placeholder="From the file" />
          </Field>
          <Field label="Noise floor, dBm a point">
            <input name="noiseFloor" placeholder="Not known" />
          </Field>
          <Field label="Exclude channels">
            <input name="exclude" placeholder="None" />
          </Field>
          <Field label="Trace number">
            <input name="trace" type="number" min={1} placeholder="Automatic" />
          </Field>
          {file &&
            isCapture(file) &&
            CAPTURE_FIELDS.map(({ name, label, placeholder }) => (
              <Field key={name} label={label}>
                <input name={name} placeholder={placeholder} />
              </Field>
            ))}
          <Field label="Analyzer">
            <select name="analyzer">
              <option value="">From the file</option>
              {MODEL_NAMES.map((model) => (
                <option key={model}>{model}</option>
              ))}
            </select>
          </Field>
          <Field label="Only this transmitter reaches the sample">
            <input name="soleSignal" type="checkbox" />
          </Field>
          {RESPONSES.map(({ name, label }) => (
            <Field key={name} label={label}>
              <input name={name} type="file" />
            </Field>
          ))}
        </form>
        <Problem error={error && withFields(error)} />
      </Panel>
      {file && !data && !error && <p class="empty">Checking {file.name}…</p>}
      {file && data && (
        <Panel
          title="Result"
          tools={
            <>
              <span class="fine-print">
                {file.name} · read as {data.format}
                {data.channelChosen && " · channel taken from the trace"}
              </span>
              <button onClick={saveProof}>Save a proof of performance</button>
            </>
          }
        >
          <VerdictLine plot={data} />
          <Spectrum plot={data} worded={withFields} />
        </Panel>
      )}
      {file && data?.iq && (
        <Panel title="Signal quality">
          <QualityFindings {...data.iq} />
        </Panel>
      )}
    </>
  );
}
