import { GraphQLInputObjectType } from "graphql";
import type { Accounts, StoredField } from "../../schema/model.ts";
import { storedFields } from "./members.ts";
import type { TypeRegistry } from "./type-registry.ts";
import { createFields, inputField } from "./write-inputs.ts";

/**
 * The values that a stranger may give a new account. A link could join them to someone's organisation, and a key of
 * their choice could be the `sub` that a deleted account's rows still name. After a login at a provider, which
 * gives some of them, each is optional.
 */
export function signUpInput(
  registry: TypeRegistry,
  accounts: Accounts,
  kind: "SignUpInput" | "ProviderSignUpInput" = "SignUpInput",
): GraphQLInputObjectType {
  const { type, key, roles } = accounts;
  const isOffered = (field: StoredField): boolean =>
    field.kind === "value" &&
    field.visible.create &&
    field !== roles &&
    (field !== key || hasChosenKey(accounts)) &&
    !type.references.some(({ columns }) => columns.includes(field.column));
  const fields = () => {
    const values = storedFields(type).filter(isOffered);
    return Object.fromEntries(
      kind === "SignUpInput"
        ? createFields(registry, type, values)
        : values.map((field) => inputField(registry, field, "create", false)),
    );
  };
  const description = `A new ${type.name}, as its owner gives it.`;
  return registry.once(
    registry.names.fixed(kind),
    (name) => new GraphQLInputObjectType({ name, description, fields, extensions: { isData: true } }),
  );
}

/** Whether people choose their key when they sign up, as for `handle: String! @id`. */
export function hasChosenKey({ type, key }: Accounts): boolean {
  return !key.made && (!type.key.generated || (key.type.name === "String" && key.name !== "id"));
}
