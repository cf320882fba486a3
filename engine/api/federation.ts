import { GraphQLSchema, parse, type ConstDirectiveNode, type ObjectTypeDefinitionNode } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import type { Api } from "./api.ts";
import { badInput } from "../base/engine-error.ts";
import { printSdl } from "./print-sdl.ts";
import { entryOf, valuesIn } from "./keys.ts";
import { memoize } from "../base/memoize.ts";
import { isEntity, isResolvable, type FederationField } from "./federation-fields.ts";

const LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.0", import: ["@key", "@shareable"])';

/** The value of a root field of federation, as a hook would give it. `visible` is the caller's part of the API. */
export function federatedValue(field: FederationField, args: Entries, api: Api, visible: () => Api): unknown {
  if (field === "_service") return { sdl: subgraphSdl(visible()) };
  return (args.representations as readonly Entries[]).map((representation, index) => {
    const type = api.model.types.get(representation.__typename as string);
    if (!type || !isResolvable(type))
      throw badInput(`Representation ${index} needs a __typename that is one of this subgraph's entities.`);
    const key = keyEntriesIn(type, representation);
    valuesIn(type.key.fields, key);
    return { ...key, __typename: type.name };
  });
}

/** The API as a Federation 2 subgraph describes itself. */
export const subgraphSdl = memoize(({ model, schema, registry }: Api): string => {
  const shared = [registry.names.fixed("PageInfo"), registry.names.fixed("File"), ...model.embedded.keys()];
  // A schema that was written for federation declares these itself. Its keys give way to the engine's.
  const own = schema.getDirectives().filter(({ name }) => !["key", "shareable", "link"].includes(name));
  const sdl = printSdl(
    new GraphQLSchema({ ...schema.toConfig(), directives: own }),
    ([typeName, field, argument]) => {
      const type = model.types.get(typeName!);
      const composite = type ?? model.embedded.get(typeName!);
      const part = field === undefined ? composite : composite?.fields.get(field);
      const isMarked =
        argument === undefined && part?.directives?.some(({ name }) => name.value === "shareable");
      if (isMarked && field !== undefined) return directives("@shareable");
      if (field === undefined && shared.includes(typeName!)) return directives("@shareable");
      if (!type || !isEntity(type) || !type.key.fields.every((part) => registry.shows(part))) return [];
      if (field === undefined)
        return directives(
          `@key(fields: "${keySelection(type)}"${isResolvable(type) ? "" : ", resolvable: false"})${isMarked ? " @shareable" : ""}`,
        );
      // Two subgraphs that store one entity give it the same nodeId.
      return field === "nodeId" && argument === undefined && !type.fields.has(field)
        ? directives("@shareable")
        : [];
    },
  );
  return `${LINK}\n\n${sdl}`;
});

function directives(text: string): readonly ConstDirectiveNode[] {
  const [definition] = parse(`type T ${text}`, { noLocation: true }).definitions;
  return (definition as ObjectTypeDefinitionNode).directives!;
}

function keySelection({ key }: StoredType): string {
  return key.fields
    .map((field) =>
      field.kind === "value" ? field.name : `${field.name} { ${keySelection(field.target as StoredType)} }`,
    )
    .join(" ");
}

/** A representation holds an object for a to-one within a key, where the API takes that row's KEY. */
function keyEntriesIn({ key }: StoredType, representation: unknown): Entries {
  return Object.fromEntries(
    key.fields.map((field) => {
      const value = entryOf(Object(representation) as Entries, field.name);
      if (field.kind === "value") return [field.name, value];
      const inner = keyEntriesIn(field.target as StoredType, value);
      return [field.name, Object.keys(inner).length === 1 ? Object.values(inner)[0] : inner];
    }),
  );
}
