import { Kind, valueFromASTUntyped, type Location } from "graphql";
import {
  annotationsOf,
  isMarked,
  itemsOf,
  markAgain,
  take,
  textsOf,
  type Annotation,
} from "../../annotation.ts";
import {
  fieldOf,
  objectsOf,
  type Declaration,
  type Declarations,
  type TypeDeclaration,
} from "../../declarations.ts";
import { listed, type Report } from "../../report.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";
import { actionsOf, grantsOf, Untranslatable, type AuthRule } from "./auth-rule.ts";
import { leaveLinksToModels, narrowDeletes } from "./field-rules.ts";

interface Written {
  readonly rule: AuthRule;
  readonly place: Location | undefined;
}

/** AppSync's own directives, as the rule that each amounts to where there is no `@auth`. */
const MODES: Readonly<Record<string, string>> = {
  aws_api_key: "public",
  aws_cognito_user_pools: "private",
  aws_oidc: "private",
  aws_auth: "private",
  aws_iam: "iam",
  aws_lambda: "custom",
};
const ALL = ["READ", "CREATE", "UPDATE", "DELETE"];

export function isAmplifyAuth(annotation: Annotation): boolean {
  return (
    annotation.name === "auth" &&
    itemsOf(annotation, "rules").some(
      (node) => node.kind === Kind.OBJECT && node.fields.some(({ name }) => name.value === "allow"),
    )
  );
}

/** Turns `@auth` into `@allow`. What cannot be translated allows nothing. */
export function rewriteAuth(
  declarations: Declarations,
  models: readonly TypeDeclaration[],
  isFirstVersion: boolean,
  report: Report,
): void {
  const { types, roots } = declarations;
  const settings = types.get("AMPLIFY")?.kind === "input" ? types.get("AMPLIFY") : undefined;
  const global = settings && fieldOf(settings, "globalAuthRule")?.defaultValue;
  if (settings) types.delete("AMPLIFY");

  // A type without `@model` that gets a table has no rules, and so is shut.
  const holders = [
    ...models,
    ...objectsOf(declarations).filter((type) => isMarked(type, "embedded")),
    ...roots.keys(),
  ];
  const fallback = global
    ? [{ rule: Object(valueFromASTUntyped(global)) as AuthRule, place: global.loc }]
    : undefined;
  const hasRules = holders.some((type) => [type, ...type.fields].some((part) => isMarked(part, "auth")));
  if (!hasRules && !fallback?.some(({ rule }) => rule.allow !== "public")) return;

  const translated = new Map<Declaration, Annotation[]>();
  function translate(part: Declaration, ...rest: [Written[], TypeDeclaration | undefined, boolean]) {
    const written = annotationsOf(part, "allow").length;
    const allowed = allow(part, ...rest, report);
    translated.set(part, annotationsOf(part, "allow").slice(written));
    return allowed;
  }

  for (const type of holders) {
    const rows = models.includes(type) ? type : undefined;
    const own = (rows || roots.has(type) ? rulesOn(type, report) : undefined) ?? fallback;
    for (const field of [...type.fields]) {
      const rules = rulesOn(field, report) ?? (roots.has(type) ? own : undefined);
      if (rules) translate(field, rules, rows, roots.has(type));
    }
    if (!rows) continue;

    const allowed = translate(type, own ?? [], rows, false);
    if (!isFirstVersion) narrowDeletes(type, translated, report);
    const denied = ALL.filter((action) => !allowed.has(action));
    if (!own || (isFirstVersion && denied.length > 0))
      report.warn(
        type.place,
        `No rule allows ${listed(denied, "or")} on \`${type.name}\`, so only the admin role may. Amplify's first transformer left that open: add a rule to keep it so.`,
      );
  }
  leaveLinksToModels(models, translated);
}

/** Undefined where the part says nothing of access. */
function rulesOn(part: Declaration, report: Report): Written[] | undefined {
  const [auths, modes] = [take(part, "auth"), take(part, ...Object.keys(MODES))];
  for (const auth of auths) warnOfOtherArguments(auth, ["rules"], report);
  if (auths.length > 0) {
    for (const { name, place } of modes)
      report.warn(place, `\`@${name}\` has no effect beside \`@auth\`, whose rules decide.`);
    return auths.flatMap((auth) =>
      itemsOf(auth, "rules").map((node) => ({
        rule: Object(valueFromASTUntyped(node)) as AuthRule,
        place: node.loc,
      })),
    );
  }
  if (modes.length === 0) return undefined;
  return modes.map((mode) => {
    const groups = textsOf(mode, "cognito_groups");
    return {
      rule: groups.length > 0 ? { allow: "groups", groups } : { allow: MODES[mode.name] },
      place: mode.place,
    };
  });
}

/** Gives the actions that some rule allows. */
function allow(
  part: Declaration,
  rules: readonly Written[],
  rows: TypeDeclaration | undefined,
  isRoot: boolean,
  report: Report,
): Set<string> {
  const allowed = new Set<string>();
  for (const { rule, place } of rules) {
    try {
      const { actions, isPartial } = actionsOf(rule);
      const grants = grantsOf(rule, rows, part === rows && actions.includes("CREATE"), place);
      if (isPartial)
        report.warn(
          place,
          "This rule allows no reading here, where one rule covers `get` and `list`. Write `read` to allow both.",
        );
      if (isRoot && rule.operations !== undefined && actions.length === 0) continue;
      for (const { role, where } of grants) {
        if (role === "admin")
          report.warnUnprotected(
            place,
            "The role `admin` passes every rule here, on every type. To keep this group to its own rules, pass another name as `--admin-role`.",
          );
        markAgain(part, "allow", place, { role, to: isRoot ? undefined : actions, where });
      }
      for (const action of actions) allowed.add(action);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      report.warn(
        place,
        `This \`@auth\` rule lets no one in, since ${error.message}. Write an \`@allow\` rule in its place.`,
      );
    }
  }
  // A rule that allows nothing keeps the part shut, also where it is the schema's only one.
  if (!isMarked(part, "allow"))
    markAgain(part, "allow", part.place, isRoot ? { role: "admin" } : { role: "anyone", to: [] });
  return allowed;
}
