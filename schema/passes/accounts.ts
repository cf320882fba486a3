import { annotationOf, flagOf, isMarked, mark } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { fieldOf, impliedField, typeNode, type TypeDeclaration } from "../declarations.ts";
import { draft } from "../draft.ts";
import type { Field, StoredType, ValueField } from "../model.ts";
import { builtInScalar, builtInScalars } from "../scalars/built-in.ts";

/** The hidden field that ties a row to its credentials. */
export const ACCOUNT_LINK = "_sdlite_account";

/** Makes the email of an `@accounts` type unique, and adds the link to its credentials. */
export function implyAccounts(compilation: Compilation): void {
  const [type, ...others] = accountTypes(compilation);
  if (!type) return;
  const { report } = compilation;
  for (const other of others)
    report.error(
      annotationOf(other, "accounts")!.place,
      `Only one type can have \`@accounts\`, and \`${type.name}\` has. Tell kinds of account apart by \`roles\`.`,
    );

  const { place } = annotationOf(type, "accounts")!;
  const email = fieldOf(type, "email");
  if (email && !isMarked(email, "resolver", "matches")) mark(email, "unique", place, { ignoreCase: true });

  const namesake = fieldOf(type, ACCOUNT_LINK);
  if (namesake)
    return report.error(
      namesake.place,
      `\`@accounts\` keeps \`${ACCOUNT_LINK}\` for itself. Rename the field.`,
    );
  const link = impliedField(ACCOUNT_LINK, typeNode("String"), place, "Ties the row to its credentials.");
  for (const name of ["hidden", "unique"]) mark(link, name, place);
  type.fields.push(link);
}

/** Puts `@accounts` in the model, once its type has fields and a key. */
export function addAccounts(compilation: Compilation): void {
  const { model, report } = compilation;
  const [declaration] = accountTypes(compilation);
  if (!declaration) return;
  const annotation = annotationOf(declaration, "accounts")!;
  const type = model.types.get(declaration.name)!;
  const faults = faultsOf(type);
  for (const [field, message] of faults) report.error(field?.place ?? annotation.place, message);
  const [email, roles, link] = ["email", "roles", ACCOUNT_LINK].map((name) => type.fields.get(name));
  if (faults.length > 0 || link?.kind !== "value" || email?.kind !== "value") return;

  const { visible } = email;
  draft(email).visible = { ...visible, update: false, withheld: { create: true, update: visible.update } };
  draft(link).visible = { ...link.visible, withheld: undefined };
  model.accounts = {
    type,
    key: type.key.fields[0] as ValueField,
    email,
    roles: roles as ValueField | undefined,
    link,
    signUp: flagOf(annotation, "signUp") ?? true,
    requireVerified: flagOf(annotation, "requireVerified") ?? false,
  };
}

function accountTypes({ roles }: Compilation): TypeDeclaration[] {
  return [...roles].flatMap(([type, role]) => (role === "stored" && isMarked(type, "accounts") ? type : []));
}

function faultsOf({ name, fields, key }: StoredType): [Field | undefined, string][] {
  const [email, roles] = [fields.get("email"), fields.get("roles")];
  const faults: [Field | undefined, string][] = [];
  if (!isEmail(email))
    faults.push([email, `\`@accounts\` needs the field \`email: Email!\` on \`${name}\`.`]);
  else if (key.fields.includes(email))
    faults.push([email, "An account's email can change, so it cannot be in the key. Add `id: ID!`."]);
  else if (email.column.computed || !email.visible.create)
    faults.push([email, "An account's email is given when it is made. Guard it with `@allow` alone."]);

  if (key.fields.length !== 1 || key.fields[0]!.kind !== "value")
    faults.push([undefined, "An account's key is `$auth.sub`, so it must be one value, such as `id: ID!`."]);
  if (roles && !isListOfNames(roles))
    faults.push([
      roles,
      "An account's `roles` are a list of names. Write `[String!]!`, or a list of an enum.",
    ]);
  return faults;
}

function isEmail(field: Field | undefined): field is ValueField {
  return field?.kind === "value" && field.type === builtInScalar("Email") && field.required && !field.list;
}

function isListOfNames(field: Field): boolean {
  return (
    field.kind === "value" &&
    field.list &&
    (field.type.kind === "enum" || field.type === builtInScalars.String)
  );
}
