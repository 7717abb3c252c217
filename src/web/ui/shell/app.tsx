import type { VNode } from "preact";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { aged, frozen } from "../../../monitor/ageing.js";
import type { SiteStatus } from "../../api/contract.js";
import { session } from "../data/api.js";
import { sentenceOf } from "../data/action.js";
import { useTick } from "../data/hooks.js";
import { type Live, live } from "../data/live.js";
import { alarmsOf } from "../data/site.js";
import { useStore } from "../data/store.js";
import { alarmTone } from "../parts/condition.js";
import { Icon } from "../parts/icon.js";
import { Missing } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import { Time, Zone } from "../parts/time.js";
import { ageText, counted } from "../parts/words.js";
import { DemoBar } from "./demo.js";
import { Header } from "./header.js";
import { Login } from "./login.js";
import { route } from "./router.js";
import type { View, ViewProps } from "./view.js";
import { viewsOf } from "./views.js";

function present({ status, receivedMs, lost }: Live): SiteStatus | undefined {
  const elapsedMs = Math.max(0, Date.now() - receivedMs);
  return (
    status && {
      ...status,
      transmitters: status.transmitters.map((transmitter) => aged(transmitter, elapsedMs, lost)),
      alarms: lost ? status.alarms.map(frozen) : status.alarms,
    }
  );
}

/** The tab's title carries the news when the page is behind another. */
function titleOf(site: SiteStatus | undefined, lost: boolean): string {
  const loud = site ? alarmsOf(site).filter((alarm) => ["critical", "warning"].includes(alarmTone(alarm))) : [];
  const news = lost ? "NO CONTACT" : loud.length > 0 && counted(loud.length, "alarm");
  return [news, site?.site.name, "maskwatch"].filter(Boolean).join(" · ");
}

function LostBanner({ status, receivedMs }: Live): VNode {
  return (
    <aside class="lost" aria-label="Contact">
      <Icon name="unknown" />
      <strong role="alert">No contact with maskwatch. Nothing on this page is live.</strong>
      <span>
        {status && (
          <>
            Last heard at <Time at={status.time} />, {ageText(Date.now() - receivedMs)} ago.{" "}
          </>
        )}
        Trying again.
      </span>
    </aside>
  );
}

/** A view that breaks says so, where it would otherwise freeze on its last good picture. */
function Guarded({ view, ...props }: ViewProps & { view: View }): VNode {
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (error) return <Problem error={`This view failed: ${sentenceOf(error)}. Reload the page.`} />;
  return <view.component {...props} />;
}

export function App(): VNode {
  useTick(1000);
  const now = useStore(live);
  const who = useStore(session);
  const parts = useStore(route);
  const [path = "", ...params] = parts;
  const site = present(now);
  const view = viewsOf(site).find((each) => each.path === path);
  const title = titleOf(site, now.lost);
  const main = useRef<HTMLElement>(null);

  useEffect(() => void (document.title = title), [title]);
  useEffect(
    () =>
      route.watch(() => {
        scrollTo(0, 0);
        main.current?.focus({ preventScroll: true });
      }),
    [],
  );

  // The address is left alone, so that a link to an alarm survives the login.
  if (who && !who.role) return <Login />;
  return (
    <Zone.Provider value={site?.site.timezone ?? undefined}>
      <Header site={site} lost={now.lost} tab={view?.under ?? path} />
      {now.lost && <LostBanner {...now} />}
      {who?.demo && !now.lost && <DemoBar />}
      <main ref={main} tabIndex={-1} class={now.lost ? "is-lost" : undefined}>
        {!site && <h1 class="empty">Connecting…</h1>}
        {site && view && <Guarded key={parts.join("/")} view={view} site={site} lost={now.lost} params={params} />}
        {site && !view && <Missing what="such page" />}
      </main>
      {site && <footer class="colophon">maskwatch {site.version}</footer>}
    </Zone.Provider>
  );
}
