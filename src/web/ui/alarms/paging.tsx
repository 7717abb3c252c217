/** Whether a fault would reach anyone. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { listOf } from "../../../base/format.js";
import type { TestResult } from "../../../outputs/notify/test-page.js";
import type { SiteStatus } from "../../api/contract.js";
import { useAction } from "../data/action.js";
import { call } from "../data/api.js";
import { useApi } from "../data/hooks.js";
import { actor, useBarrier } from "../data/operator.js";
import { whoIs } from "../data/site.js";
import { Panel } from "../parts/layout.js";
import { Notice, Problem } from "../parts/marks.js";
import { counted } from "../parts/words.js";
import { TestResults } from "./test-results.js";

const MOST_NAMED = 5;

export function Gaps({ site }: { site: SiteStatus }): VNode | null {
  const { data } = useApi("GET gaps", {});
  if (!data) return null;
  const { notifiers, unseen, unpaged } = data;
  const named = (ids: string[]): string =>
    ids.length > MOST_NAMED ? counted(ids.length, "transmitter") : listOf(ids.map((id) => whoIs(site, id)));
  const gaps = [
    unseen.length > 0 && [`${named(unseen)} could be off the air unseen.`, "Nothing measures the power or the signal."],
    !notifiers.length && ["Nobody is paged.", "No notifier is set up, so an alarm is only shown here."],
    notifiers.length > 0 &&
      unpaged.length > 0 && [`Nobody is paged for ${named(unpaged)}.`, "No route takes an off-air alarm from there."],
  ];
  return (
    <>
      {gaps.map(
        (gap) =>
          gap && (
            <Notice key={gap[0]} tone="warning">
              <p>
                <strong>{gap[0]}</strong> {gap[1]}
              </p>
            </Notice>
          ),
      )}
    </>
  );
}

export function TestPage(): VNode | null {
  const { notifiers = [] } = useApi("GET gaps", {}).data ?? {};
  const [results, setResults] = useState<TestResult[]>();
  const { run, busy, error } = useAction();
  const barrier = useBarrier();
  if (!notifiers.length) return null;
  const send = async (): Promise<void> => {
    setResults(undefined);
    setResults((await call("POST notify/test", { body: actor() })).results);
  };
  const button = (
    <button disabled={!!barrier} title={barrier} aria-busy={busy} onClick={() => run(send)}>
      Send a test page
    </button>
  );
  return (
    <Panel title="Paging" tools={button}>
      <p>Pages go by {listOf(notifiers)}. A test goes to everyone, at once, whatever the routes say.</p>
      <Problem error={error} />
      <TestResults results={results} busy={busy} />
    </Panel>
  );
}
