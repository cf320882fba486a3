import {
  getNamedType,
  isEnumType,
  isObjectType,
  Kind,
  parse,
  print,
  printType,
  Source,
  visit,
  type DocumentNode,
  type GraphQLNamedType,
  type GraphQLObjectType,
} from "graphql";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { resultOf, type Result } from "../base/result.ts";
import type { OperationRequest } from "../execute/context/execution.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { execute } from "../execute/execute.ts";
import { loadData } from "../features/data/load.ts";
import { closeRuntime, openRuntime } from "../open-runtime.ts";
import type { Item } from "./rows/item.ts";
import { leafOf, manyOf, oneOf, referredBy } from "./rows/read.ts";
import type { Rows } from "./rows/rows.ts";
import { hasNumericKey } from "./rows/world.ts";
import { createRow, deleteRow, finishCreating, finishUpdating, setMany, setOne } from "./rows/write.ts";
import {
  collectionOf,
  fieldsOf,
  isLeaf,
  isList,
  isToOne,
  keyOf,
  targetOf,
  type Field,
} from "./shape/types.ts";

/** The types that an operation reaches, each with the fields that it names. */
type Reach = ReadonlyMap<GraphQLObjectType, readonly Field[]>;
type Copy = ReadonlyMap<string, Entries>;

/**
 * Runs an operation of the API that SDLite generates. A real engine is opened on a copy of just the types and
 * fields that it names, and what it changes there is written back. Undefined where it names no type.
 */
export async function runGenerated(
  rows: Rows,
  request: OperationRequest,
  mayWrite: boolean,
  { sandbox }: Runtime["options"],
): Promise<Result | undefined> {
  const document = parse(typeof request.query === "string" ? request.query : print(request.query));
  const reach = reachOf(rows, document, request.variables);
  if (reach.size === 0) return undefined;
  const writes = document.definitions.some(
    (node) => node.kind === Kind.OPERATION_DEFINITION && node.operation === "mutation",
  );
  if (writes && !mayWrite)
    throw badInput("A hook cannot run a mutation from within a query. Make its field a mutation.");

  const opened = await openRuntime([new Source(schemaOf(reach), "generated")], { sandbox });
  const runtime = { ...opened.runtime, clock: rows.clock };
  try {
    await loadData(
      runtime,
      Object.fromEntries(
        [...reach].map(([type, fields]) => [
          type.name,
          rowsOf(rows, type).map((item) => entriesOf(rows, item, fields)),
        ]),
      ),
    );
    const before = writes && (await readAll(runtime, reach));
    const result = resultOf(await execute(runtime, { ...request, auth: undefined }));
    if (before && result.data) writeBack(rows, reach, before, await readAll(runtime, reach));
    return result;
  } finally {
    await closeRuntime(runtime);
  }
}

function reachOf(rows: Rows, document: DocumentNode, variables: unknown): Reach {
  const names = new Set(
    Array.from(JSON.stringify(variables ?? {}).matchAll(/"(\w+)":/g), ([, name]) => name!),
  );
  visit(document, { Name: ({ value }) => void names.add(value) });
  const isNamed = ({ name }: Field) => ["", "Aggregate", "Page"].some((ending) => names.has(name + ending));
  const isRowType = (type: GraphQLNamedType | null | undefined): type is GraphQLObjectType =>
    isObjectType(type) && keyOf(type) !== null;

  const reach = new Map<GraphQLObjectType, Field[]>();
  function add(type: GraphQLNamedType | null | undefined): void {
    if (!isRowType(type) || reach.has(type)) return;
    const fields = fieldsOf(type).filter(
      (field) =>
        field !== keyOf(type) &&
        isNamed(field) &&
        (isLeaf(field) || (isRowType(targetOf(field)) && (isToOne(field) || collectionOf(field.type)))),
    );
    reach.set(type, fields);
    for (const field of fields) add(targetOf(field));
  }
  for (const name of names) {
    const [, rest] =
      /^(?:read|get|page|aggregate|group|create|update|upsert|delete|clone)(.+)/.exec(name) ?? [];
    if (rest) add(rows.schema.getType(rest) ?? rows.schema.getType(rest.replace(/^Many/, "")));
  }
  return reach;
}

function schemaOf(reach: Reach): string {
  const enums = new Set([...reach.values()].flat().map(targetOf).filter(isEnumType));
  function declared(type: GraphQLObjectType, field: Field): string {
    const target = targetOf(field);
    // A name of its own keeps a relation one-sided. Writing it back keeps the other side in step.
    if (!isLeaf(field))
      return `${isToOne(field) ? target.name : `[${target.name}!]`} @relation(name: "${type.name}_${field.name}")`;
    const isKnown = isEnumType(target) || /^(ID|Int|Float|Boolean)$/.test(target.name);
    const scalar = isKnown
      ? target.name
      : /json/i.test(target.name)
        ? "JSON"
        : /^(long|numeric|double)$/i.test(target.name)
          ? "Float"
          : "String";
    return isList(field.type) ? `[${scalar}]` : scalar;
  }
  const types = [...reach].map(([type, fields]) => {
    const lines = fields.map((field) => `${field.name}: ${declared(type, field)}`);
    return `type ${type.name} { ${keyOf(type)!.name}: ${hasNumericKey(type) ? "Int" : "ID"}! @id ${lines.join(" ")} }`;
  });
  return [...[...enums].map(printType), ...types].join("\n");
}

function rowsOf(rows: Rows, type: GraphQLObjectType): Item[] {
  return [...rows.table(type).rows.keys()].flatMap((id) => rows.find(type, id) ?? []);
}

function entriesOf(rows: Rows, item: Item, fields: readonly Field[]): Entries {
  const keyIn = (other: Item | null) =>
    (other && rows.find(other.type, other.id)?.given(keyOf(other.type)!.name)) ?? null;
  const valueOf = (field: Field) =>
    isLeaf(field)
      ? leafOf(rows, item, field)
      : isToOne(field)
        ? keyIn(oneOf(rows, item, field))
        : manyOf(rows, item, field).map(keyIn);
  return Object.fromEntries([keyOf(item.type)!, ...fields].map((field) => [field.name, valueOf(field)]));
}

async function readAll(runtime: Runtime, reach: Reach): Promise<Map<GraphQLObjectType, Copy>> {
  const copies = new Map<GraphQLObjectType, Copy>();
  for (const [type, fields] of reach) {
    const key = keyOf(type)!.name;
    const selected = fields.map((field) =>
      isLeaf(field) ? field.name : `${field.name} { ${keyOf(targetOf(field))!.name} }`,
    );
    const { data, errors } = resultOf(
      await execute(runtime, {
        query: `{ all: read${type.name} { ${key} ${selected.join(" ")} } }`,
        auth: undefined,
      }),
    );
    if (errors) throw badInput(errors[0]!.message);
    copies.set(type, new Map((data!.all as Entries[]).map((row) => [String(row[key]), row])));
  }
  return copies;
}

function writeBack(
  rows: Rows,
  reach: Reach,
  before: Map<GraphQLObjectType, Copy>,
  after: Map<GraphQLObjectType, Copy>,
): void {
  const changed = [...after].flatMap(([type, copy]) =>
    [...copy].flatMap(([id, row]) => {
      const old = before.get(type)!.get(id);
      const fields = reach
        .get(type)!
        .filter(({ name }) =>
          old ? JSON.stringify(old[name]) !== JSON.stringify(row[name]) : row[name] !== null,
        );
      if (old && fields.length === 0) return [];
      return {
        row,
        fields,
        isNew: !old,
        item: old ? rows.find(type, id)! : createRow(rows, type, row[keyOf(type)!.name]),
      };
    }),
  );
  for (const { item, row, fields } of changed) {
    for (const own of fields) {
      const field = (isLeaf(own) && referredBy(item.type, own)) || own;
      const others = () =>
        [row[own.name] ?? []]
          .flat()
          .flatMap((value) => rows.itemOf(getNamedType(targetOf(field)), value, item, field.name) ?? []);
      if (isLeaf(field)) rows.patch(item, { [field.name]: row[field.name] });
      else if (isToOne(field)) setOne(rows, item, field, others()[0] ?? null);
      else setMany(rows, item, field, others());
    }
  }
  for (const { item, isNew } of changed) (isNew ? finishCreating : finishUpdating)(rows, item);
  for (const [type, copy] of before) {
    for (const id of copy.keys())
      if (!after.get(type)!.has(id) && rows.find(type, id)) deleteRow(rows, rows.find(type, id)!);
  }
}
