import type { Source } from "graphql";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import type { Fault, Place } from "../../../schema/fault.ts";
import type { EmbeddedType, Model, ResolvedField, StoredType } from "../../../schema/model.ts";
import { TYPE_HOOKS } from "../../plan/hooks.ts";
import { OWN_JOB_PREFIX } from "../jobs/job-kinds.ts";
import { routeFault } from "./route-pattern.ts";
import type { Outline } from "./runner.ts";

export const NOT_AN_OBJECT =
  "Hooks are one object, and a file exports it as its default: export default { … }";

/** What may stand at one place of the hooks object: a function, or an object with some of these keys. */
type Allowed =
  | "function"
  | "data"
  | { readonly keys: ReadonlyMap<string, Allowed>; readonly unknown: string }
  /** Functions under any names, but for those of which this says what is wrong. */
  | { readonly faultOf: (name: string) => string | undefined };

/**
 * Compares the hooks with the schema. A name that stands for nothing is an error, since a hook that never runs may
 * have been meant to guard something. A field that no hook answers is a warning.
 */
export function checkOutline(outline: Outline, model: Model, source: Source | undefined): Fault[] {
  if (typeof outline !== "object")
    return [{ severity: "error", message: NOT_AN_OBJECT, place: source && { source, start: 0 } }];

  const faults: Fault[] = [];
  function check(found: Outline, allowed: Allowed | undefined, path: readonly string[], unknown = ""): void {
    const report = (message: string): void =>
      void faults.push({ severity: "error", message, place: source && placeOf(source, path) });

    if (found === "undefined") return;
    if (!allowed) return report(unknown);
    if (allowed === "function")
      return found === "function" ? undefined : report(`${path.join(".")} must be a function.`);
    if (typeof found !== "object")
      return report(`${path.join(".")} must be an object${allowed === "data" ? "" : " of functions"}.`);
    if (allowed === "data") return;

    for (const [name, inner] of Object.entries(found)) {
      if ("faultOf" in allowed) {
        const fault = allowed.faultOf(name);
        check(inner, fault ? undefined : "function", [...path, name], fault);
      } else {
        const { keys } = allowed;
        const cause = `${allowed.unknown} \`${name}\`.${keys.has(name) ? "" : didYouMean(name, keys.keys())}`;
        check(inner, keys.get(name), [...path, name], cause);
      }
    }
  }
  check(outline, allowedIn(model), []);
  return faults.length > 0 ? faults : unanswered(outline, model);
}

/** Whether the hooks have a function at this place. */
export function hasFunction(outline: Outline, path: readonly string[]): boolean {
  const found = path.reduce<Outline | undefined>(
    (outer, name) => (typeof outer === "object" && Object.hasOwn(outer, name) ? outer[name] : undefined),
    outline,
  );
  return found === "function";
}

/** The names of the functions under a key, such as `jobs`. */
export function functionsUnder(outline: Outline, key: string, { types, embedded }: Model): string[] {
  // A type may have that very name, and then these are its hooks.
  const holder =
    typeof outline === "object" && !types.has(key) && !embedded.has(key) ? outline[key] : undefined;
  return typeof holder === "object" ? Object.keys(holder).filter((name) => holder[name] === "function") : [];
}

/** The places where a field's resolver may be, the type's own first. */
export function resolverPaths(owner: string, field: string): string[][] {
  if (owner === "Query" || owner === "Mutation") return [[owner, field]];
  return [owner, "*"].map((holder) => [holder, "fields", field]);
}

function allowedIn(model: Model): Allowed {
  const functions = (names: readonly string[]) => new Map(names.map((name) => [name, "function" as Allowed]));
  const named = (parts: readonly { name: string }[], unknown: string): Allowed => ({
    keys: functions(parts.map(({ name }) => name)),
    unknown,
  });
  const typeHooks = (
    name: string,
    hooks: readonly string[],
    fields: readonly ResolvedField[],
  ): [string, Allowed] => [
    name,
    {
      keys: functions(hooks).set("fields", named(fields, `${name} has no @resolver field`)),
      unknown:
        hooks.length > 0
          ? `${name} can have no hook named`
          : `${name} is embedded, so it has \`fields\` but no`,
    },
  ];

  const types = compositesOf(model);
  const scalars = [...model.scalars.values()].filter(({ custom }) => custom);
  const keys = new Map<string, Allowed>([
    ["authenticate", "function"],
    ...(model.accounts ? [["accountMail", "function"] as const] : []),
    ["Query", named(model.queries, "The schema's Query has no field")],
    ["Mutation", named(model.mutations, "The schema's Mutation has no field")],
    ["scalars", named(scalars, "The schema has no scalar of its own named")],
    ["mocks", { faultOf: () => undefined }],
    [
      "jobs",
      {
        faultOf: (name) =>
          name.startsWith(OWN_JOB_PREFIX) || /\p{Cc}/u.test(name)
            ? `A job cannot be named ${JSON.stringify(name)}.`
            : undefined,
      },
    ],
    ["routes", { faultOf: routeFault }],
    ["schedules", "data"],
    typeHooks("*", TYPE_HOOKS, types.flatMap(resolvedFields)),
    ...types.map((type) =>
      typeHooks(type.name, type.kind === "stored" ? TYPE_HOOKS : [], resolvedFields(type)),
    ),
  ]);
  return { keys, unknown: "The hooks name a type that the schema does not store:" };
}

/** A warning for each field that no hook answers. Without an outline, there are no hooks at all. */
export function unanswered(outline: Outline | undefined, model: Model): Fault[] {
  const owners = [
    ["Query", model.queries] as const,
    ["Mutation", model.mutations] as const,
    ...compositesOf(model).map((type) => [type.name, resolvedFields(type)] as const),
  ];
  return owners.flatMap(([owner, fields]) =>
    fields.flatMap(({ name, place }): Fault[] => {
      const paths = resolverPaths(owner, name);
      if (outline && paths.some((path) => hasFunction(outline, path))) return [];
      const message = `No hook answers ${owner}.${name}, so it will fail. Add ${paths[0]!.join(".")} to the hooks${outline ? "" : ", and pass them with --hooks"}.`;
      return [{ severity: "warning", message, place }];
    }),
  );
}

function compositesOf({ types, embedded }: Model): (StoredType | EmbeddedType)[] {
  return [...[...types.values()].filter(({ historyOf }) => !historyOf), ...embedded.values()];
}

function resolvedFields({ fields }: StoredType | EmbeddedType): ResolvedField[] {
  return [...fields.values()].filter(
    (field): field is ResolvedField => field.kind === "resolved" && !field.matches,
  );
}

/** The object may have been built in any way, so this looks for each key in turn, and keeps the last that it finds. */
export function placeOf(source: Source, path: readonly string[]): Place {
  let start = 0;
  for (const name of path) {
    const key = new RegExp(`(?<![\\w$.])${name.replace(/\W/g, "\\$&")}["']?\\s*[:(,}]`, "g");
    key.lastIndex = start;
    start = key.exec(source.body)?.index ?? start;
  }
  return { source, start };
}
