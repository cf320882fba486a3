import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The library loads these only when they are used, so a browser never does. */
const NEEDS_NODE = [
  "engine/{cli,server}/**",
  "engine/studio/assets.ts",
  "engine/features/data/row-files.ts",
  "engine/features/hooks/modules/**",
  "engine/store/postgres/**",
  "engine/store/sqlite/driver/**",
  "engine/store/sqlite/{back-up,check-key,rekey-file,file-access,migrate-file,sqlite-file,introspect-file}.ts",
];

export default defineConfig(
  { ignores: ["dist", "coverage", "**/node_modules"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.{js,cjs,mjs}"],
    rules: { "no-undef": "off", "@typescript-eslint/no-require-imports": "off" },
  },
  {
    files: ["schema/**", "engine/**"],
    ignores: ["engine/studio/page/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["Promise.withResolvers", "Object.groupBy", "Map.groupBy"].map((name) => {
          const [object, property] = name.split(".");
          return { object, property, message: "The package also runs on Node 20, which lacks it." };
        }),
      ],
    },
  },
  {
    files: ["schema/**", "engine/**"],
    ignores: NEEDS_NODE,
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          patterns: [
            { group: ["node:*"], allowTypeImports: true, message: "This code also runs in a browser." },
          ],
        },
      ],
    },
  },
);
