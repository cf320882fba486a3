import { Kind, parse, print, Source, type GraphQLObjectType } from "graphql";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { resultOf, type Result } from "../base/result.ts";
import type { OperationRequest } from "../execute/context/execution.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { execute } from "../execute/execute.ts";
import { loadData } from "../features/data/load.ts";
import { closeRuntime, openRuntime } from "../open-runtime.ts";
import { reachOf, schemaOf, type Reach } from "./bind/generated-schema.ts";
import type { Item } from "./rows/item.ts";
import { leafOf, manyOf, oneOf, referredBy } from "./rows/read.ts";
import type { Rows } from "./rows/rows.ts";
import { createRow, deleteRow, finishCreating, finishUpdating, setMany, setOne } from "./rows/write.ts";
import { isLeaf, isToOne, keyOf, targetOf, type Field } from "./shape/types.ts";

export const WRITE_IN_QUERY = "A hook cannot run a mutation from within a query. Make its field a mutation.";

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
  if (reach.types.size === 0) return undefined;
  const writes = document.definitions.some(
    (node) => node.kind === Kind.OPERATION_DEFINITION && node.operation === "mutation",
  );
  if (writes && !mayWrite) throw badInput(WRITE_IN_QUERY);

  const opened = await openRuntime([new Source(schemaOf(reach), "generated")], { sandbox });
  const runtime = { ...opened.runtime, clock: rows.clock };
  try {
    await loadData(
      runtime,
      Object.fromEntries(
        [...reach.types.keys()].map((type) => [
          type.name,
          rowsOf(rows, type).map((item) => entriesOf(rows, item, reach)),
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

function rowsOf(rows: Rows, type: GraphQLObjectType): Item[] {
  return [...rows.table(type).rows.keys()].flatMap((id) => rows.find(type, id) ?? []);
}

function entriesOf(rows: Rows, item: Item, { types, abstracts }: Reach): Entries {
  function valueOf(field: Field): unknown {
    if (isLeaf(field)) return leafOf(rows, item, field);
    const others = isToOne(field) ? [oneOf(rows, item, field) ?? []].flat() : manyOf(rows, item, field);
    const keys = others.flatMap(({ type, id }) => {
      const key = types.has(type) ? rows.find(type, id)?.given(keyOf(type)!.name) : undefined;
      return key === undefined ? [] : [abstracts.has(targetOf(field)) ? { [type.name]: key } : key];
    });
    return isToOne(field) ? (keys[0] ?? null) : keys;
  }
  const fields = [keyOf(item.type)!, ...types.get(item.type)!];
  return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
}

/** A related row is read as `{ Dog: "rex" }`. */
function selectionOf(field: Field, { abstracts }: Reach): string {
  if (isLeaf(field)) return field.name;
  const members = abstracts.get(targetOf(field)) ?? [targetOf(field)];
  const keys = members.map((type) => `... on ${type.name} { ${type.name}: ${keyOf(type)!.name} }`);
  return `${field.name} { ${keys.join(" ")} }`;
}

async function readAll(runtime: Runtime, reach: Reach): Promise<Map<GraphQLObjectType, Copy>> {
  const copies = new Map<GraphQLObjectType, Copy>();
  for (const [type, fields] of reach.types) {
    const key = keyOf(type)!.name;
    const selected = fields.map((field) => selectionOf(field, reach));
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
      const fields = reach.types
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
        [row[own.name] ?? []].flat().flatMap((value) => {
          if (isLeaf(own)) return rows.find(targetOf(field), value) ?? [];
          const [type, key] = Object.entries(value as Entries)[0]!;
          return rows.find(rows.schema.getType(type)!, key) ?? [];
        });
      if (isLeaf(field)) rows.patch(item, { [field.name]: row[field.name] });
      else if (isToOne(field)) setOne(rows, item, field, others()[0] ?? null);
      else setMany(rows, item, field, inOrderOf(manyOf(rows, rows.current(item), field), others()));
    }
  }
  for (const { item, isNew } of changed) (isNew ? finishCreating : finishUpdating)(rows, item);
  for (const [type, copy] of before) {
    for (const id of copy.keys())
      if (!after.get(type)!.has(id) && rows.find(type, id)) deleteRow(rows, rows.find(type, id)!);
  }
}

/** The generated API has an order of its own, so the rows that stay in a list keep theirs. */
function inOrderOf(before: readonly Item[], after: readonly Item[]): Item[] {
  const kept = before.flatMap((old) => after.find((item) => item.is(old)) ?? []);
  return [...kept, ...after.filter((item) => !kept.includes(item))];
}
