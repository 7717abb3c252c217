import { defineConfig } from "vite";

export default defineConfig({
  root: "src/web/ui",
  // Relative, so that the page works behind a proxy under any sub-path.
  base: "./",
  oxc: { jsx: { runtime: "automatic", importSource: "preact" } },
  build: {
    outDir: "../../../dist/ui",
    emptyOutDir: true,
    // The content security policy allows nothing inline.
    assetsInlineLimit: 0,
    modulePreload: false,
  },
});
