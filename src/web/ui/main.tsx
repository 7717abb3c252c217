import "uplot/dist/uPlot.min.css";
import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/parts.css";
import "./styles/shell.css";
import "./styles/overview.css";
import "./styles/charts.css";
import "./styles/quality.css";
import "./styles/views.css";
import { render } from "preact";
import { acceptDrops } from "./check/view.js";
import { stayConnected } from "./data/live.js";
import { App } from "./shell/app.js";
import { followTheme } from "./shell/theme.js";

followTheme();
acceptDrops();
stayConnected();
render(<App />, document.getElementById("app") ?? document.body);
