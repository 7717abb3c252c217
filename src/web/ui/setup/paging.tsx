import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { labelOf } from "../../../base/labels.js";
import { namesAt, textAt, valueAt, withValue } from "../../../config/draft.js";
import type { TestResult } from "../../../outputs/notify/test-page.js";
import {
  fieldValue,
  NOTIFIER_KINDS,
  type NotifierKind,
  notifierKind,
  withNotifier,
  withoutNotifier,
} from "../../setup/notifiers.js";
import { TestResults } from "../alarms/test-results.js";
import { useAction } from "../data/action.js";
import { Problem } from "../parts/marks.js";
import { call } from "./api.js";
import { Card, Text } from "./fields.js";
import { isAt, useSetup } from "./state.js";

function Notifier({ name }: { name: string }): VNode {
  const { draft, edit, errors, insist } = useSetup();
  const path = ["notify", name];
  const type = textAt(draft, [...path, "type"]);
  const kind = notifierKind(type);
  const settings = JSON.stringify(valueAt(draft, path));
  const [tried, setTried] = useState<{ settings: string; results: TestResult[] }>();
  const { run, busy, error } = useAction();
  const test = async (): Promise<void> => {
    setTried(undefined);
    if (errors.some((each) => isAt(each, path))) insist();
    setTried({ settings, ...(await call("POST setup/test", { draft, notifier: name })) });
  };
  const label = kind?.label ?? labelOf(type);
  return (
    <Card
      title={name === kind?.name ? label : `${label} (${name})`}
      about={kind?.about}
      onRemove={() => edit((now) => withoutNotifier(now, name))}
    >
      <div class="entries">
        {kind?.fields.map(({ key, ...field }) => (
          <Text
            key={key}
            {...field}
            path={[...path, key]}
            wide={kind.fields.length === 1}
            onText={(typed) =>
              edit((now) =>
                withValue(
                  now,
                  [...path, key],
                  field.secret === "hidden" ? typed || undefined : fieldValue(field, typed),
                ),
              )
            }
          />
        ))}
      </div>
      <div class="tools">
        <button class="primary" aria-busy={busy} onClick={() => run(test)}>
          Send a test page
        </button>
      </div>
      <Problem error={error} />
      <TestResults results={tried?.settings === settings ? tried.results : undefined} busy={busy} />
    </Card>
  );
}

export function PagingStep(): VNode {
  const { draft, edit } = useSetup();
  const names = namesAt(draft, ["notify"]);
  const add = (kind: NotifierKind): void => {
    const keys = Object.fromEntries(kind.fields.flatMap(({ key, suggest }) => (suggest ? [[key, suggest()]] : [])));
    edit((now) => withNotifier(now, kind, keys)[0]);
  };
  return (
    <>
      {names.map((name) => (
        <Notifier key={name} name={name} />
      ))}
      <Card
        title={names.length ? "Add another way" : "How should it reach you?"}
        about={names.length === 1 && "With a second, word that one of them is failing still reaches you."}
      >
        <div class="tools">
          {NOTIFIER_KINDS.map((kind) => (
            <button key={kind.type} onClick={() => add(kind)}>
              {kind.label}
            </button>
          ))}
        </div>
      </Card>
    </>
  );
}
