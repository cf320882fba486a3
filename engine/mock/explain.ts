import {
  isIntrospectionType,
  isObjectType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from "graphql";
import { fieldSetBy } from "./bind/assign.ts";
import { bindMutation } from "./bind/bind-mutation.ts";
import { bindSubscription } from "./bind/bind-subscription.ts";
import { filterOf, inputsOf, type Input } from "./bind/filter.ts";
import { impliedBy } from "./bind/implied-by.ts";
import { isOrdering } from "./bind/order.ts";
import { isPaging } from "./bind/page.ts";
import type { MockHooks } from "./mock-hooks.ts";
import { countedBy, referredBy } from "./rows/read.ts";
import { plain } from "./shape/names.ts";
import { Relations, VIEWER } from "./shape/relations.ts";
import {
  collectionOf,
  fieldsOf,
  isLeaf,
  isList,
  keyOf,
  membersOf,
  nodeOf,
  rowTypesOf,
  targetOf,
  type Field,
} from "./shape/types.ts";

const ACTIONS = {
  create: "creates",
  update: "updates",
  upsert: "creates or updates",
  delete: "deletes",
  link: "adds to a list of",
  unlink: "takes from a list of",
};

/** A line for each field of an API, which says how it is answered. Those of the roots come first. */
export function explain(schema: GraphQLSchema, hooks: MockHooks | undefined): string[] {
  const relations = new Relations(schema);
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].flatMap(
    (type) => type ?? [],
  );
  const others = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter((type) => !isIntrospectionType(type));
  const payloads = new Set(roots.slice(1).flatMap(fieldsOf).map(targetOf));

  function describe(type: GraphQLObjectType, field: Field): string {
    if (hooks?.answers(type, field)) return "a hook";
    if (type === schema.getMutationType()) return describeMutation(schema, field);
    const event = type === schema.getSubscriptionType() && bindSubscription(schema, field);
    if (event)
      return `hears when ${event.type.name} is ${event.actions.join(", ")}${usesOf(schema, event.type, field.args)}`;
    if (collectionOf(type) || nodeOf(type) || /PageInfo$/.test(type.name))
      return "from the page where its name is known, else filled in";
    if (payloads.has(type) && !keyOf(type))
      return "from the write where its name or type is known, else filled in";
    return (
      (type === schema.getSubscriptionType() ? "live: " : "") + describeRead(schema, relations, type, field)
    );
  }
  return [...new Set([...roots, ...others])].flatMap((type) =>
    fieldsOf(type).map((field) => `${type.name}.${field.name}: ${describe(type, field)}`),
  );
}

function describeRead(
  schema: GraphQLSchema,
  relations: Relations,
  type: GraphQLObjectType,
  field: Field,
): string {
  const target = targetOf(field);
  const ignored = listOf("ignores", field.args);
  if (isLeaf(field)) {
    const [relation, list] = [referredBy(type, field), countedBy(type, field)];
    if (field === keyOf(type)) return "the key";
    if (relation) return `the key of ${relation.name}`;
    return list ? `counts ${list.name}` : `${keyOf(type) ? "stored, else filled in" : "filled in"}${ignored}`;
  }
  const members = rowTypesOf(schema, target);
  const inverse = members.length === 1 ? relations.inverse(type, field, members[0]!) : undefined;
  const paired = inverse ? `, paired with ${members[0]!.name}.${inverse.name}` : "";
  const uses = usesOf(schema, target, field.args);
  const collection = collectionOf(field.type);
  if (collection)
    return `${collection.wrapper ? "a page" : "a list"} of ${target.name}${members.length > 0 ? paired : ", filled in"}${uses}`;
  if (members.length === 0 || isList(field.type)) return `filled in${ignored}`;
  if (VIEWER.test(plain(field.name))) return "the viewer";
  return uses.includes("filters by")
    ? `one ${target.name}${uses.replace("; filters by", " by")}`
    : `one ${target.name}${paired}${ignored}`;
}

function usesOf(schema: GraphQLSchema, type: GraphQLNamedType, args: readonly Input[]): string {
  const filterFor = (input: Input) =>
    membersOf(schema, type)
      .map((member) => filterOf(member, input))
      .find(Boolean);
  const opened = args.flatMap((input) =>
    filterFor(input)?.kind === "and"
      ? inputsOf(input.type).map((inner) => ({ input: inner, name: `${input.name}.${inner.name}` }))
      : [{ input, name: input.name }],
  );
  const roleOf = (input: Input) =>
    isPaging(input)
      ? "pages by"
      : isOrdering(input)
        ? "orders by"
        : filterFor(input)
          ? "filters by"
          : "ignores";
  return ["filters by", "orders by", "pages by", "ignores"]
    .map((role) =>
      listOf(
        role,
        opened.filter(({ input }) => roleOf(input) === role),
      ),
    )
    .join("");
}

function describeMutation(schema: GraphQLSchema, field: Field): string {
  const binding = bindMutation(schema, field);
  if (!binding) return "filled in; writes nothing";
  const { action, type, selectors, words } = binding;
  const parts = binding.parts.filter(({ name }) => name !== "clientMutationId");
  const isUsed = ({ name }: Input) =>
    action.endsWith("link") ||
    (action !== "delete" && rowTypesOf(schema, type).some((each) => fieldSetBy(each, name)));
  const implied = action === "update" ? impliedBy(type, words).map(([each]) => each) : [];
  const mayPlace = (part: Input) => action === "create" && !isUsed(part) && /.id$/.test(plain(part.name));
  const batch =
    action === "create" && !parts.some(isUsed)
      ? parts.filter((part) => isList(part.type) && !isLeaf(part))
      : [];
  return (
    `${ACTIONS[action]} ${type.name}${listOf("by", selectors).slice(1)}${listOf("for each of", batch).slice(1)}` +
    listOf("sets", [...parts.filter(isUsed), ...implied]) +
    listOf("lists it under", parts.filter(mayPlace)) +
    listOf(
      "ignores",
      parts.filter((part) => !isUsed(part) && !mayPlace(part) && !batch.includes(part)),
    )
  );
}

function listOf(role: string, named: readonly { name: string }[]): string {
  return named.length > 0 ? `; ${role} ${named.map(({ name }) => name).join(", ")}` : "";
}
