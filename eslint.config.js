import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { floors } from "./eslint.floors.js";

const forbid = (files, regex, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});
const IMPURE = "^node:(fs|net|http|https|dgram|child_process|timers)|/base/files|/links/";

export default defineConfig(
  { ignores: ["dist", "data"] },
  js.configs.recommended,
  {
    files: ["src/**/*.{ts,tsx}", "drivers/**/*.ts", "compat/**/*.ts"],
    plugins: { maskwatch: { rules: { floors } } },
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "maskwatch/floors": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": "off",
    },
  },
  {
    files: ["test/**/*.{js,ts}", "compat/*.js", "systemd/**/*.js", "*.{js,ts}"],
    extends: [ts.configs.recommended],
    rules: { "no-undef": "off" },
  },
  {
    // Their inner loops index typed arrays at nearly every step.
    files: ["src/iq/*.ts", "src/simulator/vsb.ts"],
    rules: { "@typescript-eslint/no-non-null-assertion": "off" },
  },
  forbid(["src/{rules,spectrum,iq,alarms}/**/*.ts"], IMPURE, "rules/, spectrum/, iq/ and alarms/ are pure."),
  forbid(["src/simulator/**/*.ts"], "/(spectrum|iq|rules)/", "The simulator must not share code with what it tests."),
);
