import { annotationsOf, mark, take, textOf, textsOf, type Annotation } from "../../annotation.ts";
import {
  fieldOf,
  impliedField,
  shapeOf,
  typeNameOf,
  typeNode,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../../declarations.ts";
import { capitalized, uncapitalized } from "../../first-letter.ts";
import type { Report } from "../../report.ts";
import { keepApart } from "../one-sided.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";
import type { Keys } from "./keys.ts";

const DIRECTIVES = ["connection", "hasOne", "hasMany", "belongsTo", "manyToMany"];
const ARGUMENTS = ["name", "keyField", "keyName", "indexName", "fields", "references", "relationName"];

interface Connection {
  readonly owner: TypeDeclaration;
  readonly field: FieldDeclaration;
  readonly target: TypeDeclaration;
  readonly annotation: Annotation;
  readonly list: boolean;
}

/** The rows of a connection are those whose `theirs` equal the owner's `own`. */
interface Join {
  readonly own: readonly string[];
  readonly theirs: readonly string[];
}

type AllKeys = ReadonlyMap<TypeDeclaration, Keys>;

/** Works out the fields that each connection joins on. Two that join on the same fields are one relation. */
export function rewriteConnections(keys: AllKeys, isWhole: boolean, report: Report): void {
  const connections = [...keys.keys()].flatMap((owner) => connectionsOf(owner, keys, isWhole, report));
  const waiting = new Map<string, Connection>();

  // The side that holds the key comes first, so that the other can be paired with it.
  const joined = connections.flatMap((each) => {
    const join = statedJoin(each, keys, report) ?? impliedJoin(each, connections, keys, isWhole);
    return join ? [{ each, join, holds: holdsKey(each, join, keys) }] : [];
  });
  for (const { each, join, holds } of joined.sort((a, b) => Number(b.holds) - Number(a.holds))) {
    const { owner, field, target, annotation } = each;
    const [near, far] = [`${owner.name}.${join.own.join("+")}`, `${target.name}.${join.theirs.join("+")}`];
    const holder = holds ? undefined : waiting.get(`${far} ${near}`);
    if (holder) {
      waiting.delete(`${far} ${near}`);
      mark(field, "relation", annotation.place, { name: `${holder.owner.name}.${holder.field.name}` });
      // DynamoDB never insists on the other row, which is often written later.
      if (!each.list && isWhole) field.type = typeNode(target.name);
      continue;
    }
    const isFirst = holds && !waiting.has(`${near} ${far}`);
    if (isFirst) waiting.set(`${near} ${far}`, each);
    const isWritable = isFirst || (each.list && isSame(join.own, keys.get(owner)!.primary));
    keepApart(owner, field);
    mark(field, "relation", annotation.place, {
      fields: join.own,
      references: join.theirs,
      constraint: isWritable && undefined,
    });
  }
}

function connectionsOf(
  owner: TypeDeclaration,
  keys: AllKeys,
  isWhole: boolean,
  report: Report,
): Connection[] {
  // With no arguments these are sGraph's too, and a plain schema has that dialect's columns for them.
  const isLeft = (field: FieldDeclaration): boolean =>
    !isWhole &&
    annotationsOf(field, "hasOne", "hasMany", "belongsTo").some((each) => each.arguments.size === 0);
  return owner.fields
    .filter((field) => !isLeft(field))
    .flatMap((field) =>
      take(field, ...DIRECTIVES).flatMap((annotation) => {
        const target = [...keys.keys()].find(({ name }) => name === typeNameOf(field));
        warnOfOtherArguments(annotation, ARGUMENTS, report);
        if (target) return [{ owner, field, target, annotation, list: shapeOf(field.type).list }];
        report.warn(
          annotation.place,
          `\`@${annotation.name}\` has no effect, since \`${typeNameOf(field)}\` is no \`@model\`.`,
        );
        return [];
      }),
    );
}

function holdsKey({ owner, target, list }: Connection, { own, theirs }: Join, keys: AllKeys): boolean {
  return !list && isSame(theirs, keys.get(target)!.primary) && !isSame(own, keys.get(owner)!.primary);
}

function isSame(a: readonly string[], b: readonly string[]): boolean {
  return a.join() === b.join();
}

function statedJoin(
  { owner, target, annotation }: Connection,
  keys: AllKeys,
  report: Report,
): Join | undefined {
  const [fields, references] = [textsOf(annotation, "fields"), textsOf(annotation, "references")];
  const [mine, theirs] = [keys.get(owner)!, keys.get(target)!];
  if (references.length > 0)
    return annotation.name === "belongsTo"
      ? { own: references, theirs: theirs.primary }
      : { own: mine.primary, theirs: references };

  const name = textOf(annotation, "indexName") ?? textOf(annotation, "keyName");
  if (name === undefined && fields.length === 0) return undefined;
  const index =
    name === undefined ? theirs.primary : theirs.indexes.find((each) => each.name === name)?.fields;
  if (!index) report.error(annotation.place, `\`${target.name}\` has no index named \`${name}\`.`);
  const own = fields.length > 0 ? fields : mine.primary;
  return index && { own: own.slice(0, index.length), theirs: index.slice(0, own.length) };
}

/** Where no fields are named, Amplify adds them to the side that has one partner: `Blog.posts` gives `blogPostsId`. */
function impliedJoin(
  connection: Connection,
  all: readonly Connection[],
  keys: AllKeys,
  isWhole: boolean,
): Join | undefined {
  const { owner, field, target, annotation } = connection;
  const partner = partnerOf(connection, all);
  const sides = partner ? [connection, partner] : [connection];
  const [namer] = sides.sort((a, b) => rankOf(a) - rankOf(b) || (labelOf(a) < labelOf(b) ? -1 : 1));
  const holder = sides.find(({ list }) => !list);
  const isManyToMany = annotation.name === "manyToMany" || (partner !== undefined && !holder);

  const [from, to] = holder ? [holder.owner, holder.target] : [target, owner];
  const stem = uncapitalized(namer!.owner.name) + capitalized(namer!.field.name);
  const { primary } = keys.get(to)!;
  const stated = sides.map((side) => textOf(side.annotation, "keyField")).find(Boolean);
  const names = primary.map((part, index) => (index === 0 && stated) || stem + capitalized(part));

  if (isManyToMany || !(isWhole || names.every((name) => fieldOf(from, name)))) {
    const name = textOf(annotation, "relationName") ?? textOf(annotation, "name");
    if (name !== undefined || isManyToMany)
      mark(field, "relation", annotation.place, { name: name ?? labelOf(namer!) });
    return undefined;
  }
  for (const [index, name] of names.entries()) {
    const part = fieldOf(to, primary[index]!);
    if (!fieldOf(from, name))
      from.fields.push(impliedField(name, typeNode(part ? typeNameOf(part) : "ID"), annotation.place));
  }
  return connection === holder ? { own: names, theirs: primary } : { own: primary, theirs: names };
}

/** The first transformer pairs by `name`, and the second a bare `@belongsTo` with the `@has…` that points back. */
function partnerOf(connection: Connection, all: readonly Connection[]): Connection | undefined {
  const isBare = ({ annotation }: Connection): boolean =>
    !["fields", "references", "indexName", "keyName"].some((name) => annotation.arguments.has(name));
  const facing = (side: Connection): Connection[] =>
    all.filter(
      (each) => each !== side && each.owner === side.target && each.target === side.owner && isBare(each),
    );
  const name = textOf(connection.annotation, "name");
  if (name !== undefined)
    return facing(connection).find(({ annotation }) => textOf(annotation, "name") === name);

  const choiceOf = (side: Connection): Connection | undefined => {
    const wanted =
      side.annotation.name === "belongsTo" ? /^has/ : /^has/.test(side.annotation.name) ? /^belongsTo/ : /^$/;
    return facing(side).find(({ annotation }) => wanted.test(annotation.name));
  };
  const other = choiceOf(connection);
  return other && choiceOf(other) === connection ? other : undefined;
}

/** The side with the lowest rank gives the added field its name. */
function rankOf({ annotation, list }: Connection): number {
  return annotation.name === "connection" ? Number(list) : Number(annotation.name === "belongsTo");
}

function labelOf({ owner, field }: Connection): string {
  return `${owner.name}.${field.name}`;
}
