import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { worstFirst } from "../parts/condition.js";
import { Icon } from "../parts/icon.js";
import { Field } from "../parts/layout.js";
import { nameOf } from "../parts/words.js";
import { answersFor } from "./answers.js";
import { Tile, type TileProps } from "./tile.js";

/** Past this many, tiles are drawn small and can be searched. */
export const FEW_TILES = 12;

const searchText = ({ status, place = "" }: TileProps): string =>
  `${nameOf(status)} ${status.id} ${place} channel ${status.channel}`.toLowerCase();

/** Tiles, worst first, under the answers that they add up to. */
export function Overview({ tiles }: { tiles: readonly TileProps[] }): VNode {
  const [search, setSearch] = useState("");
  const many = tiles.length > FEW_TILES;
  const shown = worstFirst(tiles.filter((tile) => !many || searchText(tile).includes(search.trim().toLowerCase())));
  return (
    <>
      <dl class="answers">
        {answersFor(tiles.map(({ status }) => status)).map(({ question, tone, label, detail }) => (
          <div key={question} class={tone}>
            <dt>{question}</dt>
            <dd class="answer">
              <Icon name={tone} />
              {label}
            </dd>
            <dd>{detail}</dd>
          </div>
        ))}
      </dl>
      {many && (
        <Field label="Find a transmitter">
          <input type="search" value={search} onInput={(event) => setSearch(event.currentTarget.value)} />
        </Field>
      )}
      <ul class={many ? "tiles many" : "tiles"} aria-label="Transmitters, worst first">
        {shown.map((tile) => (
          <Tile key={`${tile.status.site}/${tile.status.id}`} {...tile} />
        ))}
      </ul>
      {!shown.length && <p class="empty">{tiles.length ? "No transmitter matches." : "No transmitter is set up."}</p>}
    </>
  );
}
