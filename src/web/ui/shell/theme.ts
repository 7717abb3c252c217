import { preference, Store } from "../data/store.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const choice = preference("theme");
const systemTheme = (): "light" | "dark" => (systemDark.matches ? "dark" : "light");

export const theme = new Store(systemTheme());

function apply(): void {
  const now = choice.value === "light" || choice.value === "dark" ? choice.value : systemTheme();
  document.documentElement.dataset.theme = now;
  theme.set(now);
}

/** Switching back to what the system uses follows the system again. */
export function switchTheme(): void {
  const next = theme.value === "dark" ? "light" : "dark";
  choice.set(next === systemTheme() ? "" : next);
}

export function followTheme(): void {
  systemDark.addEventListener("change", apply);
  choice.watch(apply);
  apply();
}
