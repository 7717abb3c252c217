import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const forbid = (files, regex, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});
const IMPURE =
  "^node:(fs|net|http|https|dgram|child_process|timers)|/(monitor|store|outputs|web|config|commands|links)/";

export default defineConfig(
  { ignores: ["dist", "data"] },
  js.configs.recommended,
  {
    files: ["src/**/*.{ts,tsx}", "drivers/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": "off",
    },
  },
  {
    files: ["test/**/*.{js,ts}", "*.{js,ts}"],
    extends: [ts.configs.recommended],
    rules: { "no-undef": "off" },
  },
  forbid(["drivers/**/*.ts"], "/src/", "drivers/ imports nothing from src/."),
  forbid(["src/{rules,spectrum,alarms}/**/*.ts"], IMPURE, "rules/, spectrum/ and alarms/ are pure."),
  forbid(["src/simulator/**/*.ts"], "/(spectrum|rules)/", "The simulator must not share code with what it tests."),
);
