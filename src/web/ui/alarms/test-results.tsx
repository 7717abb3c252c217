import type { VNode } from "preact";
import type { TestResult } from "../../../outputs/notify/test-page.js";
import { Notice } from "../parts/marks.js";

/** A service's word that it took a page is not the page's arrival, so the reader is asked to look. */
export function TestResults({ results = [], busy }: { results?: readonly TestResult[]; busy: boolean }): VNode {
  return (
    <div class="results" role="status">
      {busy && <Notice tone="none">Sending…</Notice>}
      {results.map(({ notifier, recipient, problem }) => {
        const who = recipient ? `${notifier} to ${recipient}` : notifier;
        return (
          <Notice key={who} tone={problem ? "critical" : "fine"}>
            <p>
              <strong>{problem ? `Not sent through ${who}.` : `Sent through ${who}.`}</strong>{" "}
              {problem ?? "Check that it arrives."}
            </p>
          </Notice>
        );
      })}
    </div>
  );
}
