/** The small pieces that every view states its facts with. */
import type { ComponentChildren, VNode } from "preact";
import { channelsText, formatHz } from "../../../base/format.js";
import type { Assessment } from "../../../spectrum/assessment.js";
import type { Finding, Tone } from "./condition.js";
import { Icon } from "./icon.js";
import { marginText, NO_VALUE } from "./words.js";

export function Badge({ tone, label }: Finding): VNode {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={tone} />
      {label}
    </span>
  );
}

/** "500 W" with its unit set small, and a shape beside it when it is in alarm. */
export function Figure({ text, tone = "fine" }: { text: string; tone?: Tone }): VNode {
  const [number, ...unit] = text.split(" ");
  return (
    <span class={`figure ${tone}`}>
      {text === NO_VALUE ? (
        <span role="img" aria-label="no value">
          {text}
        </span>
      ) : (
        number
      )}
      {unit.length > 0 && <small> {unit.join(" ")}</small>}
      {text !== NO_VALUE && (tone === "critical" || tone === "warning") && <Icon name={tone} />}
    </span>
  );
}

export function Fact({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

type Caveated = Pick<Assessment, "estimate" | "excludedChannels" | "marginIsLowerBound" | "covered"> & {
  measuredMarginDb?: number | null;
};

/** What must stand beside a verdict wherever it is shown. */
export function Caveats({ of, verdict }: { of: Caveated; verdict: Assessment["verdict"] }): VNode | null {
  const measuredDb = verdict === "fail" ? null : (of.measuredMarginDb ?? null);
  const caveats = [
    verdict === "inconclusive" && "Margin is of the resolved bands only",
    of.estimate && "Estimate: uses a sample ahead of the filter",
    of.marginIsLowerBound && "Margin is a lower bound",
    of.marginIsLowerBound && measuredDb !== null && `${marginText(measuredDb, false)} where it is measured`,
    verdict === "pass" && of.covered && `Covers ${of.covered.startHz / 1e6}–${formatHz(of.covered.stopHz)}`,
    of.excludedChannels.length > 0 && `Not judged: ${channelsText(of.excludedChannels)}`,
  ].filter(Boolean);
  if (!caveats.length) return null;
  return (
    <ul class="caveats">
      {caveats.map((caveat) => (
        <li key={caveat}>{caveat}</li>
      ))}
    </ul>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`}>
      <Icon name={tone} />
      <div>{children}</div>
    </div>
  );
}

/** Why a request came to nothing. */
export function Problem({ error }: { error: string | undefined }): VNode | null {
  if (!error) return null;
  return (
    <div role="alert">
      <Notice tone="warning">{error}</Notice>
    </div>
  );
}
