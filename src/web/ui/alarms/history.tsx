import type { VNode } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { EVENT_TYPES, SITE } from "../../../alarms/types.js";
import { labelOf } from "../../../base/labels.js";
import type { AlarmEvent, Api, EventPage, SiteStatus } from "../../api/contract.js";
import { urlOf } from "../data/api.js";
import { useApi } from "../data/hooks.js";
import { lastEvent } from "../data/live.js";
import { whoIs } from "../data/site.js";
import { useStore } from "../data/store.js";
import type { Finding } from "../parts/condition.js";
import { type Column, CsvLink, Field, Panel, Table, textOf } from "../parts/layout.js";
import { Badge, Problem } from "../parts/marks.js";
import { Time, Zone } from "../parts/time.js";
import { eventLabel, gistOf } from "../parts/words.js";
import { startOfDayMs } from "../parts/zones.js";
import { href } from "../shell/router.js";

type Query = Api["GET events.csv"]["query"];

const PAGE = 50;
const TYPING_MS = 250;

function findingOf({ type, severity }: AlarmEvent): Finding {
  if (type === "raised" || type === "lowered") return { tone: severity, label: `${labelOf(type)}: ${severity}` };
  const held = type === "shelved" || type === "maintenance_started";
  return { tone: held ? "held" : type === "cleared" ? "fine" : "none", label: labelOf(type) };
}

function columnsOf(site: SiteStatus): Column<EventPage["events"][number]>[] {
  return [
    { heading: "Time", cell: ({ time }) => <Time at={time} dated /> },
    { heading: "Event", cell: (event) => <Badge {...findingOf(event)} /> },
    { heading: "Alarm", cell: (event) => `${whoIs(site, event.transmitter)} · ${eventLabel(event)}` },
    {
      heading: "Message",
      kind: "prose",
      cell: ({ message, suppressed, hasEvidence, seq }) => (
        <>
          {gistOf(message)} {suppressed && <em>Nobody was paged ({suppressed}). </em>}
          {hasEvidence && <a href={href("evidence", seq)}>Saved trace</a>}
        </>
      ),
    },
  ];
}

function Filters({ site, onChange }: { site: SiteStatus; onChange: (query: Query) => void }): VNode {
  const zone = useContext(Zone);
  const [typed, setTyped] = useState<FormData>();
  useEffect(() => {
    if (!typed) return;
    const day = (name: string, later: number): string | undefined => {
      const ms = startOfDayMs(textOf(typed, name), later, zone);
      // A year that is still being typed is before 1970.
      return ms >= 0 ? String(ms) : undefined;
    };
    const query = {
      search: textOf(typed, "search").trim(),
      transmitter: textOf(typed, "transmitter"),
      type: EVENT_TYPES.find((type) => type === textOf(typed, "type")),
      from: day("from", 0),
      to: day("to", 1),
    };
    const timer = setTimeout(() => onChange(query), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <form
      class="fields"
      role="search"
      onSubmit={(event) => event.preventDefault()}
      onInput={(event) => setTyped(new FormData(event.currentTarget))}
    >
      <Field label="Search">
        <input name="search" type="search" maxLength={200} placeholder="Message, user or note" />
      </Field>
      <Field label="Transmitter">
        <select name="transmitter">
          <option value="">All</option>
          {[...site.transmitters.map(({ id }) => id), SITE].map((id) => (
            <option key={id} value={id}>
              {whoIs(site, id)}
            </option>
          ))}
        </select>
      </Field>
      <Field label="Event">
        <select name="type">
          <option value="">All</option>
          {EVENT_TYPES.map((type) => (
            <option key={type} value={type}>
              {labelOf(type)}
            </option>
          ))}
        </select>
      </Field>
      <Field label="From">
        <input name="from" type="date" max="9999-12-31" />
      </Field>
      <Field label="To">
        <input name="to" type="date" max="9999-12-31" />
      </Field>
    </form>
  );
}

/** Every event, with a search; or with `only`, just those. */
export function EventHistory({ site, only }: { site: SiteStatus; only?: Query }): VNode {
  const [filter, setFilter] = useState<Query>({});
  /** Where each page after the first begins. */
  const [pages, setPages] = useState<number[]>([]);
  const query = { ...filter, ...only, before: pages.at(-1), limit: PAGE };
  const { data, error } = useApi("GET events", { query }, useStore(lastEvent));
  const next = data?.next ?? null;
  const search = (changed: Query): void => {
    setFilter(changed);
    setPages([]);
  };
  return (
    <Panel title="History" tools={<CsvLink href={urlOf("GET events.csv", { query: { ...filter, ...only } })} />}>
      {!only && <Filters site={site} onChange={search} />}
      <Problem error={error} />
      {data?.events.length === 0 && (
        <p class="empty">{Object.values(filter).some(Boolean) ? "No event matches." : "Nothing has happened yet."}</p>
      )}
      {data && data.events.length > 0 && <Table label="Events" columns={columnsOf(site)} rows={data.events} />}
      {(next !== null || pages.length > 0) && (
        <div class="tools">
          <button disabled={!pages.length} onClick={() => setPages(pages.slice(0, -1))}>
            Newer
          </button>
          <button disabled={next === null} onClick={() => next !== null && setPages([...pages, next])}>
            Older
          </button>
        </div>
      )}
    </Panel>
  );
}
