import type { Location } from "graphql";
import { isMarked, mark, type Literal } from "../../annotation.ts";
import {
  fieldOf,
  impliedField,
  shapeOf,
  typeNameOf,
  typeNode,
  type TypeDeclaration,
} from "../../declarations.ts";

export type AuthRule = Readonly<Record<string, unknown>>;

/** The arguments of one `@allow`, but for `to`. */
export interface Grant {
  readonly role: string;
  readonly where?: Literal;
}

/** Its message says why a rule has no counterpart. */
export class Untranslatable extends Error {}

const ENTRIES =
  "allow provider operations queries mutations ownerField identityClaim identityField groups groupsField groupClaim";
const TEXT_TYPES = ["String", "ID", "AWSEmail", "AWSPhone"];
const READS = ["read", "get", "list", "sync", "listen", "search"];
const WRITES = ["create", "update", "delete"];

/** What a rule allows. One `READ` covers getting and listing, so a rule for only one of them gives neither. */
export function actionsOf(rule: AuthRule): { actions: string[]; isPartial: boolean } {
  const listed = (name: string, all: string[]): string[] =>
    rule[name] === undefined ? all : [rule[name] ?? []].flat().map(String);
  const operations = listed("operations", [...listed("queries", ["read"]), ...listed("mutations", WRITES)]);
  const unknown = operations.find((name) => !READS.includes(name) && !WRITES.includes(name));
  if (unknown) throw new Untranslatable(`there is no operation \`${unknown}\``);

  const reads = operations.includes("read") || (operations.includes("get") && operations.includes("list"));
  const writes = WRITES.filter((name) => operations.includes(name)).map((name) => name.toUpperCase());
  return {
    actions: reads ? ["READ", ...writes] : writes,
    isPartial: !reads && operations.some((name) => READS.includes(name)),
  };
}

/** Who a rule lets in. `rows` is the model whose fields it may name, and gains an `owner` if it needs one. */
export function grantsOf(
  rule: AuthRule,
  rows: TypeDeclaration | undefined,
  creates: boolean,
  place: Location | undefined,
): Grant[] {
  const unknown = Object.keys(rule).find((name) => !ENTRIES.split(" ").includes(name));
  if (unknown) throw new Untranslatable(`\`${unknown}\` is not understood`);
  switch (rule.allow) {
    case "public":
      return [{ role: "anyone" }];
    case "private":
      return [{ role: "user" }];
    case "owner":
      return [ownerGrant(rule, rows, creates, place)];
    case "groups":
    case "group":
      return rule.groups ? staticGroups(rule) : dynamicGroups(rule, rows, place);
    default:
      throw new Untranslatable(`\`allow: ${String(rule.allow)}\` has no counterpart here`);
  }
}

function ownerGrant(
  rule: AuthRule,
  rows: TypeDeclaration | undefined,
  creates: boolean,
  place: Location | undefined,
): Grant {
  const written = String(rule.identityClaim ?? rule.identityField ?? "sub");
  const claim = written === "sub::username" ? "sub" : written;
  const field = textField(rows, String(rule.ownerField ?? "owner"), false, place);
  if (creates && !isMarked(field, "default")) mark(field, "default", place, { claim });
  return {
    role: "user",
    where: { [field.name]: { [shapeOf(field.type).list ? "has" : "eq"]: `$auth.${claim}` } },
  };
}

function staticGroups({ groups, groupClaim = "roles" }: AuthRule): Grant[] {
  const roles = [groups].flat().map(String);
  const builtIn = roles.find((role) => role === "user" || role === "anyone" || role === "");
  if (builtIn !== undefined)
    throw new Untranslatable(`\`${builtIn}\` is a role that every caller has here, and not a group`);
  if (groupClaim !== "roles" && groupClaim !== "cognito:groups")
    throw new Untranslatable(`roles do not come from the claim \`${String(groupClaim)}\``);
  return roles.map((role) => ({ role }));
}

function dynamicGroups(
  rule: AuthRule,
  rows: TypeDeclaration | undefined,
  place: Location | undefined,
): Grant[] {
  const field = textField(rows, String(rule.groupsField ?? "groups"), true, place);
  const claims = rule.groupClaim === undefined ? ["cognito:groups", "roles"] : [String(rule.groupClaim)];
  const test = shapeOf(field.type).list ? "hasSome" : "in";
  return claims.map((claim) => ({ role: "user", where: { [field.name]: { [test]: `$auth.${claim}` } } }));
}

function textField(
  rows: TypeDeclaration | undefined,
  name: string,
  list: boolean,
  place: Location | undefined,
) {
  if (!rows) throw new Untranslatable("it names a row's field, and there is no row here");
  if (!/^(?!__)[A-Za-z_]\w*$/.test(name)) throw new Untranslatable(`no field can be named \`${name}\``);
  if (!rows.fields.some((field) => field.name.toLowerCase() === name.toLowerCase()))
    rows.fields.push(impliedField(name, typeNode("String", { list }), place));
  const field = fieldOf(rows, name);
  if (field && TEXT_TYPES.includes(typeNameOf(field)) && !isMarked(field, "resolver")) return field;
  throw new Untranslatable(`\`${rows.name}.${name}\` is no stored text`);
}
