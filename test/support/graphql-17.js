// Makes a process, and those that it starts, load graphql 17 in the place of 16:
// npm ci --prefix test/runners && NODE_OPTIONS="--import $PWD/test/support/graphql-17.js" node test/run.js engine/ schema/
import { registerHooks } from "node:module";

const parentURL = new URL("../runners/package.json", import.meta.url).href;
const folder = new URL("../runners/node_modules/", import.meta.url).href;

registerHooks({
  resolve(specifier, context, next) {
    if (!/^graphql($|\/)/.test(specifier) || context.parentURL?.startsWith(folder))
      return next(specifier, context);
    if (context.conditions.includes("import")) return next(specifier, { ...context, parentURL });
    return next(
      new URL(`${folder}${specifier === "graphql" ? "graphql/index.mjs" : specifier}`).pathname,
      context,
    );
  },
});
