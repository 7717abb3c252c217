import type { VNode } from "preact";
import type { SiteStatus } from "../../api/contract.js";
import { call, session } from "../data/api.js";
import { useAction } from "../data/action.js";
import { alarmsOf } from "../data/site.js";
import { useStore } from "../data/store.js";
import { alarmTone, worstTone } from "../parts/condition.js";
import { Icon } from "../parts/icon.js";
import { Badge, Problem } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { href } from "./router.js";
import { SoundButton } from "./sound.js";
import { switchTheme, theme } from "./theme.js";
import { viewsOf } from "./views.js";

interface Props {
  site: SiteStatus | undefined;
  lost: boolean;
  tab: string;
}

export function Header({ site, lost, tab }: Props): VNode {
  const who = useStore(session);
  const logout = useAction();
  const alarms = site ? alarmsOf(site) : [];
  const calling = alarms.filter(({ state }) => state === "unacknowledged").map(({ severity }) => severity);
  const otherTheme = `Use the ${useStore(theme) === "dark" ? "light" : "dark"} theme`;
  return (
    <header class="top">
      <a class="brand" href="#/">
        <Icon name="logo" />
        <span>{site?.site.name ?? "maskwatch"}</span>
      </a>
      <nav aria-label="Views">
        {viewsOf(site)
          .filter((view) => view.tab)
          .map((view) => (
            <a key={view.path} href={href(view.path)} aria-current={view.path === tab ? "page" : undefined}>
              {view.tab}
              {view.path === "alarms" && alarms.length > 0 && (
                <Badge tone={worstTone(alarms.map(alarmTone))} label={String(alarms.length)} />
              )}
            </a>
          ))}
      </nav>
      <div class="tools">
        {site && !lost && (
          <span class="clock">
            Live <Time at={site.time} />
          </span>
        )}
        <SoundButton calling={lost ? "warning" : calling.length ? worstTone(calling) : undefined} />
        <button class="plain" aria-label={otherTheme} title={otherTheme} onClick={switchTheme}>
          <Icon name="theme" />
        </button>
        {who?.loginRequired && (
          <>
            <span class="user">
              {who.user} · {who.role}
            </span>
            <button onClick={() => logout.run(async () => session.set(await call("POST logout", {})))}>Log out</button>
          </>
        )}
      </div>
      <Problem error={logout.error} />
      <p class="unseen" role="status">
        {alarms.find(({ state }) => state === "unacknowledged")?.message}
      </p>
    </header>
  );
}
