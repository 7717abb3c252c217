import type { FunctionComponent } from "preact";
import type { SiteStatus } from "../../api/contract.js";

export interface ViewProps {
  /** Aged to this moment. With contact lost, every measurement in it is unknown. */
  site: SiteStatus;
  lost: boolean;
  /** The route's parts after the view's own. */
  params: string[];
}

export interface View {
  /** The route's first part. */
  path: string;
  component: FunctionComponent<ViewProps>;
  /** Its name in the navigation; or, without one, the path of the tab that it lies under. */
  tab?: string;
  under?: string;
}
