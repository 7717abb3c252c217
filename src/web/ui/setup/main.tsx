import "uplot/dist/uPlot.min.css";
import "../styles/tokens.css";
import "../styles/base.css";
import "../styles/parts.css";
import "../styles/shell.css";
import "../styles/charts.css";
import "./setup.css";
import { render } from "preact";
import { followTheme } from "../shell/theme.js";
import { App } from "./app.js";

followTheme();
render(<App />, document.getElementById("app") ?? document.body);
