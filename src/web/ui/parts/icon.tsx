import type { VNode } from "preact";

const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5";

/** Each tone has a shape of its own, so that nothing is told by colour alone. */
const PATHS = {
  fine: `${RING}M5.3 8.2l1.9 1.9 3.5-4`,
  none: `${RING}M5.5 8h5`,
  unknown: "M8 .9l7.1 7.1L8 15.1.9 8zM6.4 6.6a1.6 1.6 0 1 1 2.3 1.4c-.5.3-.7.5-.7 1M8 11v.1",
  warning: "M8 1.8l6.8 12H1.2zM8 6.2v3.4M8 11.7v.1",
  critical: "M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3zM8 4.8v4M8 11.1v.1",
  held: `${RING}M6.5 5.7v4.6M9.5 5.7v4.6`,
  logo: "M.8 13h1.7L5 9.5V3h6v6.5l2.5 3.5h1.7",
  sound: "M2 6v4h2.5L8 13V3L4.5 6zM10.5 5.7a3.2 3.2 0 0 1 0 4.6M12.4 3.7a6 6 0 0 1 0 8.6",
  muted: "M2 6v4h2.5L8 13V3L4.5 6zM10.7 6l4 4M14.7 6l-4 4",
  theme: `${RING}M8 1.75v12.5M8 5l4-1.5M8 8l5.7-2.2M8 11l6.2-2.4`,
  download: "M8 2v8M4.8 7L8 10.2 11.2 7M2.5 13.5h11",
  upload: "M8 10.5v-8M4.8 5.5L8 2.3l3.2 3.2M2.5 13.5h11",
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
