import { didYouMean } from "../../did-you-mean.ts";
import type { Report } from "../../report.ts";
import type { Part } from "./syntax.ts";

/** These name or tune an index or a constraint, which changes no result. */
const INDEX_DETAILS = ["name", "map", "sort", "length", "clustered", "type", "where"];
const ARGUMENTS: Readonly<Record<string, readonly string[]>> = {
  id: ["fields", ...INDEX_DETAILS],
  unique: ["fields", ...INDEX_DETAILS],
  index: ["fields", ...INDEX_DETAILS],
  fulltext: ["fields", "map"],
  default: ["value", "map"],
  map: ["name"],
  // A key never changes here, so `onUpdate` has nothing to act on.
  relation: ["name", "fields", "references", "onDelete", "onUpdate", "map"],
  updatedAt: [],
  ignore: [],
  schema: ["name"],
  shardKey: ["fields"],
};

/** Refuses an attribute or an argument that Prisma would, and warns of `@@schema`. */
export function checkAttributes({ name: owner, attributes }: Part, report: Report): void {
  for (const { name, place, arguments: given } of attributes.filter(({ name }) => !name.includes("."))) {
    if (!Object.hasOwn(ARGUMENTS, name)) {
      const fix = didYouMean(name, Object.keys(ARGUMENTS)) || " Write one of SDLite's in a `///` comment.";
      report.error(place, `Prisma has no attribute \`@${name}\`.${fix}`);
      continue;
    }
    for (const argument of given.keys()) {
      if (!/^\d/.test(argument) && !ARGUMENTS[name]!.includes(argument))
        report.error(
          place,
          `\`@${name}\` has no argument \`${argument}\`.${didYouMean(argument, ARGUMENTS[name]!)}`,
        );
    }
    if (name === "schema" && given.get("0")?.text !== "public")
      report.warn(
        place,
        `\`@@schema\` has no effect here: \`${owner}\` is looked for in the connection's own schema.`,
      );
  }
}
