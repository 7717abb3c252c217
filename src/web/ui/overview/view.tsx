import type { VNode } from "preact";
import { ActiveAlarms } from "../alarms/list.js";
import { Gaps, TestPage } from "../alarms/paging.js";
import { alarmsOf } from "../data/site.js";
import { href } from "../shell/router.js";
import type { ViewProps } from "../shell/view.js";
import { FEW_TILES, Overview } from "./overview.js";
import { Thumbnail } from "./thumbnail.js";

export function OverviewView({ site }: ViewProps): VNode {
  const tiles = site.transmitters.map((status) => ({
    status,
    href: href("transmitters", status.id),
    picture: site.transmitters.length <= FEW_TILES && <Thumbnail status={status} />,
  }));
  return (
    <>
      <h1 class="unseen">Overview</h1>
      <ActiveAlarms site={site} alarms={alarmsOf(site)} />
      <Gaps site={site} />
      <Overview tiles={tiles} />
      <TestPage />
    </>
  );
}
