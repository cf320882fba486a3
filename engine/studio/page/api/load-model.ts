import type { Client } from "./client.ts";
import type { Field, Model, RootField, RowType, Shape } from "./model.ts";

interface TypeReference {
  readonly kind: string;
  readonly name: string | null;
  readonly ofType?: TypeReference | null;
}

interface Roots {
  readonly __schema: {
    readonly queryType: RootType;
    readonly mutationType: RootType | null;
    readonly subscriptionType: { readonly fields: readonly { readonly name: string }[] } | null;
  };
}

interface RootType {
  readonly fields: readonly {
    readonly name: string;
    readonly args: readonly { readonly name: string; readonly type: TypeReference }[];
  }[];
}

interface DescribedShape {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly kind: string; readonly type: string }[];
}

interface Description {
  readonly types: readonly (DescribedShape &
    Pick<RowType, "generatedKey" | "unique"> & { key: string[]; operations: Record<string, string> })[];
  readonly embedded: readonly DescribedShape[];
  readonly abstracts: readonly { readonly name: string; readonly members: readonly string[] }[];
  readonly enums: readonly { readonly name: string; readonly values: readonly string[] }[];
}

// Only the root fields: the whole introspection of a large schema runs to megabytes.
const ROOTS = `query StudioRoots {
  __schema { queryType { ...Root } mutationType { ...Root } subscriptionType { fields { name } } }
}
fragment Root on __Type {
  fields { name args { name type { kind name ofType { kind name ofType { kind name ofType { kind name } } } } } }
}`;

export async function loadModel(client: Client): Promise<Model> {
  const { __schema: schema } = await client.demand<Roots>("graphql", { query: ROOTS });
  // `--prefix` goes before the name, and a clash with a field of the user's own adds `_` after it.
  const { name } = schema.queryType.fields
    .filter((field) => /_model_*$/.test(field.name) && field.args.length === 0)
    .reduce((best, field) => (field.name.startsWith(best.name) ? field : best));
  const { model } = await client.demand<{ model: Description }>("graphql", {
    query: `query StudioModel { model: ${name} }`,
  });
  return resolveNames(model, rootFields(schema));
}

function rootFields({
  queryType,
  mutationType,
  subscriptionType,
}: Roots["__schema"]): Map<string, RootField> {
  const live = new Set(subscriptionType?.fields.map(({ name }) => name));
  return new Map(
    [...queryType.fields, ...(mutationType?.fields ?? [])].map(({ name, args }) => [
      name,
      {
        name,
        args: Object.fromEntries(args.map((argument) => [argument.name, printType(argument.type)])),
        live: live.has(name),
      },
    ]),
  );
}

function printType({ kind, name, ofType }: TypeReference): string {
  if (!ofType) return name!;
  return kind === "LIST" ? `[${printType(ofType)}]` : `${printType(ofType)}!`;
}

function resolveNames(description: Description, roots: ReadonlyMap<string, RootField>): Model {
  const types = new Map(
    description.types.map((type) => {
      const operations = Object.entries(type.operations).map(([verb, name]) => [verb, roots.get(name)]);
      const fields: Field[] = [];
      const key: Field[] = [];
      return [type.name, { ...type, fields, key, operations: Object.fromEntries(operations) }];
    }),
  );
  const embedded = new Map(
    description.embedded.map((shape) => [shape.name, { ...shape, fields: [] as Field[] }]),
  );

  function resolveField(field: DescribedShape["fields"][number]): Field[] {
    const named = ({ name }: { name: string }): boolean => name === field.type;
    const members = description.abstracts.find(named)?.members;
    const targets: RowType[] = (members ?? [field.type]).flatMap((name) => types.get(name) ?? []);
    const shape: Shape | undefined = embedded.get(field.type);
    const details: Record<string, object | false | undefined> = {
      scalar: {},
      enum: { values: description.enums.find(named)?.values ?? [] },
      embedded: shape && { shape },
      relation: targets.length > 0 && { targets, abstract: members !== undefined },
    };
    // Fields that hooks answer are left out, since they may take arguments and return anything.
    return details[field.kind] ? [{ ...field, ...details[field.kind] } as Field] : [];
  }

  for (const { name, fields } of description.embedded)
    embedded.get(name)!.fields.push(...fields.flatMap(resolveField));
  for (const { name, fields, key } of description.types) {
    const type = types.get(name)!;
    type.fields.push(...fields.flatMap(resolveField));
    type.key.push(...key.flatMap((part) => type.fields.filter((field) => field.name === part)));
  }

  const listed = [...types.values()].filter((type: RowType) => !type.historyOf);
  listed.sort((a, b) => a.name.localeCompare(b.name));
  return { types: new Map(listed.map((type) => [type.name, type])) };
}
