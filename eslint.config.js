import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import { noImportCycles } from ".ci/no-import-cycles.js";

const NODE = { group: ["node:*"], allowTypeImports: true, message: "This code also runs in a browser." };
const folders = (names, message) => ({
  regex: `^(\\.\\./)+(${names.join("|")})/`,
  allowTypeImports: true,
  message,
});
const restricted = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

const OUTER = [
  "cli",
  "server",
  "studio",
  "library",
  "port",
  "live",
  "data",
  "seed",
  "migrate",
  "adopt",
  "postgres",
  "sandbox",
];
const RUNNING = ["read", "write", "operation"];

export default defineConfig(
  { ignores: ["dist", "coverage", "**/node_modules"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.{js,cjs,mjs}"],
    rules: { "no-undef": "off", "@typescript-eslint/no-require-imports": "off" },
  },

  // Imports point one way.
  {
    plugins: { project: { rules: { "no-import-cycles": noImportCycles } } },
    rules: { "project/no-import-cycles": "error" },
  },
  restricted(["schema/**"], [NODE, folders(["engine"], "The schema compiler knows nothing of the engine.")]),
  restricted(
    ["engine/**"],
    [NODE],
    [
      "engine/{cli,server,store,postgres}/**",
      "engine/studio/assets.ts",
      "engine/migrate/{back-up,migrate-file,sqlite-file}.ts",
      "engine/adopt/introspect-file.ts",
    ],
  ),
  restricted(
    ["engine/{read,write,operation}/**"],
    [NODE, folders(OUTER, "The core knows nothing of what is built on it.")],
  ),
  restricted(
    ["engine/sql/**"],
    [NODE, folders([...OUTER, ...RUNNING, "store", "api"], "SQL is made from plans alone.")],
  ),
  restricted(
    ["engine/{api,plan}/**"],
    [NODE, folders([...OUTER, ...RUNNING, "store", "sql"], "The API and plans know no SQL.")],
  ),
);
