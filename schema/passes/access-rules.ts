import { Kind } from "graphql";
import { annotationsOf, placeOf, textOf, textsOf, type Annotated } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import type { Action, Rule } from "../model.ts";

const WRITE: readonly Action[] = ["CREATE", "UPDATE", "DELETE"];
const ALL: readonly Action[] = ["READ", ...WRITE];

/** The part's `@allow` rules. A hook's field has nothing to write, so there `to` may be left out. */
export function accessRulesOf(
  part: Annotated,
  { model, report }: Compilation,
  subject: "stored" | "resolved" | "root" = "stored",
): Rule[] {
  return annotationsOf(part, "allow").map((annotation) => {
    model.guarded = true;
    const role = textOf(annotation, "role")!;
    const where = annotation.arguments.get("where");
    const to = textsOf(annotation, "to");

    if (role === "")
      report.error(placeOf(annotation, "role"), 'Name a role: "anyone", "user" or one of your own.');
    if (subject === "stored" && !annotation.arguments.has("to"))
      report.error(annotation.place, "`@allow` needs `to` here, as in `to: [READ]` or `to: [ALL]`.");
    if (where && subject === "root")
      report.error(where.loc, "A root field has no rows to match. Remove `where`, and check in the hook.");
    else if (where && where.kind !== Kind.OBJECT)
      report.error(where.loc, "`where` is a filter, as in `where: { live: { eq: true } }`.");

    const named = to.flatMap((action): readonly string[] =>
      action === "ALL" ? ALL : action === "WRITE" ? WRITE : [action],
    );
    const open = subject === "root" || !annotation.arguments.has("to");
    return { role, actions: ALL.filter((action) => open || named.includes(action)), where };
  });
}
