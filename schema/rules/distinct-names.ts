import type { Compilation } from "../compilation.ts";
import type { Declaration } from "../declarations.ts";

const GRAPHQL_SCALARS = ["ID", "String", "Int", "Float", "Boolean"];

/** Names are not reserved and not repeated. Those that reach the database differ by more than letter case. */
export function distinctNames({ declarations, roles, report }: Compilation): void {
  function check(parts: readonly Declaration[], prefix: string, ignoreCase: boolean): void {
    const seen = new Map<string, string>();
    for (const { name, place } of parts) {
      const folded = ignoreCase ? name.toLowerCase() : name;
      const earlier = seen.get(folded);
      seen.set(folded, name);
      if (name.startsWith("__"))
        report.error(
          place,
          `GraphQL reserves the names that start with \`__\`. Rename \`${prefix}${name}\`.`,
        );
      else if (earlier === name) report.error(place, `\`${prefix}${name}\` is declared twice. Remove one.`);
      else if (earlier)
        report.error(
          place,
          `\`${prefix}${name}\` and \`${prefix}${earlier}\` differ only in letter case, which the database ignores. Rename one.`,
        );
    }
  }

  const types = [...declarations.types.values()];
  check(
    types.filter((type) => roles.get(type) === "stored"),
    "",
    true,
  );
  check(types, "", false);
  check([...declarations.directives.values()], "@", false);
  for (const type of types) {
    if (type.kind !== "scalar" && GRAPHQL_SCALARS.includes(type.name))
      report.error(type.place, `\`${type.name}\` is one of GraphQL's own scalars. Give this another name.`);
    check(type.fields, `${type.name}.`, roles.get(type) === "stored" || roles.get(type) === "embedded");
    check(type.values, `${type.name}.`, false);
    for (const field of type.fields) check(field.arguments, "", false);
  }
  for (const directive of declarations.directives.values()) check(directive.arguments, "", false);
}
