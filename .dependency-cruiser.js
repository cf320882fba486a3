// The import rules, which `npm run lint` checks. Imports of types and import() count like any other.

/** In each list, a line may import only from the lines below it. Those on one line do not import each other. */
const LAYERS = {
  "": [["build/"], ["engine/"], ["schema/"]],
  "engine/": [
    ["cli/"],
    ["tabs.ts", "tabs-worker.ts"],
    ["browser.ts"],
    ["index.ts"],
    ["library/"],
    ["studio/", "mock/"],
    ["server/"],
    ["open-runtime.ts"],
    ["features/"],
    ["execute/"],
    ["store/"],
    ["sql/"],
    ["plan/"],
    ["api/"],
    ["base/"],
  ],
  "engine/mock/": [
    ["mock.ts", "explain.ts", "load-file.ts"],
    ["follow.ts", "table-store.ts"],
    ["execute-on.ts"],
    ["mock-hooks.ts", "generated-api.ts"],
    ["bind/"],
    ["rows/"],
    ["shape/"],
  ],
  "engine/features/": [
    ["seed/", "cache/", "explain.ts"],
    ["hooks/", "live/", "data/", "generate/"],
    ["accounts/"],
    ["jobs/"],
    ["auth/", "files/", "outbound/"],
  ],
  "engine/execute/": [
    ["operation-log.ts"],
    ["execute.ts"],
    ["write/"],
    ["read/"],
    ["context/"],
    ["document/"],
  ],
  "engine/store/": [
    ["open-store.ts"],
    ["sqlite/", "postgres/"],
    ["adopt/"],
    ["migrate/"],
    ["database.ts"],
    ["store.ts"],
    ["feed.ts"],
    ["session.ts"],
  ],
};

const within = (folder, parts) => `^${folder}(${parts.map((part) => part.replaceAll(".", "\\.")).join("|")})`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

function layerRules(folder, layers) {
  return layers.flatMap((layer, depth) =>
    layer.flatMap((part) => {
      const barred = layers.slice(0, depth + 1).flatMap((line) => line.filter((other) => other !== part));
      if (barred.length === 0) return [];
      return rule("imports-point-down", { path: within(folder, [part]) }, { path: within(folder, barred) });
    }),
  );
}

/** A new folder or file beside the listed ones would otherwise be bound by no rule. */
function placeRule(folder, layers) {
  const unlisted = { path: `^${folder}`, pathNot: within(folder, layers.flat()) };
  return rule("give-it-a-layer", {}, unlisted);
}

const CONTEXT = "^engine/execute/context/";

export default {
  forbidden: [
    ...Object.entries(LAYERS).flatMap(([folder, layers]) => layerRules(folder, layers)),
    ...Object.entries(LAYERS).flatMap(([folder, layers]) => (folder ? placeRule(folder, layers) : [])),
    rule("store-has-one-door", { pathNot: "^engine/store/" }, { path: "^engine/store/[^/]+/" }),
    rule("no-cycle", { pathNot: CONTEXT }, { circular: true }),
    // A runtime, its executions and their writes name each other's types.
    rule(
      "no-cycle-of-values",
      { path: CONTEXT },
      { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    ),
  ],
  options: { tsPreCompilationDeps: true, includeOnly: "^(build|engine|schema)/" },
};
