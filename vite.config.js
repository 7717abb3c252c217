import { resolve } from "node:path";
import { defineConfig } from "vite";

// The setup page is built apart, so that the dashboard carries none of it.
export default defineConfig(({ mode }) => ({
  root: resolve(import.meta.dirname, mode === "setup" ? "src/web/ui/setup" : "src/web/ui"),
  publicDir: resolve(import.meta.dirname, "src/web/ui/public"),
  // Relative, so that the page works behind a proxy under any sub-path.
  base: "./",
  oxc: { jsx: { runtime: "automatic", importSource: "preact" } },
  build: {
    outDir: resolve(import.meta.dirname, mode === "setup" ? "dist/setup" : "dist/ui"),
    emptyOutDir: true,
    // The content security policy allows nothing inline.
    assetsInlineLimit: 0,
    modulePreload: false,
  },
}));
