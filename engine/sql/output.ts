import type { Output } from "../plan/plan.ts";
import { condition, conditions, where } from "./condition.ts";
import { orderBy, position, projection } from "./rows.ts";
import type { Scope } from "./scope.ts";
import { block, lines, literal, sql, type Sql } from "./sql.ts";
import { summaryTable } from "./summary.ts";

/** Constant text, or an expression that gives text. */
type Piece = string | Sql;

/** An expression that gives the output's JSON text. It is never null. */
export function jsonText(output: Output, scope: Scope): Sql {
  return concatenated(pieces(output, scope), scope);
}

function concatenated(all: readonly Piece[], { dialect }: Scope): Sql {
  const merged: Piece[] = [];
  for (const piece of all) {
    const last = merged.at(-1);
    if (typeof piece === "string" && typeof last === "string") merged[merged.length - 1] = last + piece;
    else merged.push(piece);
  }
  const texts = merged.map((piece) => (typeof piece === "string" ? literal(piece) : piece));
  return texts.length === 1 ? texts[0]! : dialect.concat(texts);
}

function pieces(output: Output, scope: Scope): Piece[] {
  const { dialect } = scope;
  switch (output.kind) {
    case "constant":
      return [output.json];
    case "value": {
      const { term } = output;
      return [dialect.json(scope.term(term), term.storage, term.kind === "column" ? term.column : undefined)];
    }
    case "object":
      return [
        "{",
        ...commas(output.entries.map(([key, value]) => [`${JSON.stringify(key)}:`, ...pieces(value, scope)])),
        "}",
      ];
    case "array":
      return ["[", ...commas(output.items.map((item) => pieces(item, scope))), "]"];
    case "opaque":
      return [`"${output.prefix ?? ""}`, dialect.base64(jsonText(output.output, scope)), '"'];
    case "choice": {
      const [yes, no] = [jsonText(output.then, scope), jsonText(output.otherwise, scope)];
      return [sql`case when ${condition(output.filter, scope, "probe")} then ${yes} else ${no} end`];
    }
    case "list": {
      const { values, from } = projection(output.rows, scope, true, (row, index) => [
        jsonText(output.outputs[index]!, row),
      ]);
      return list(values[0]!, from, scope, leastLength(output.outputs[0]!));
    }
    case "first": {
      const { values, from } = projection(output.rows, scope, false, (row, index) => [
        jsonText(output.outputs[index]!, row),
      ]);
      const first = lines(sql`select ${values[0]!}`, from, sql`limit 1`);
      return [sql`coalesce(${block(first)}, ${jsonText(output.otherwise, scope)})`];
    }
    case "items": {
      const [item, all] = [scope.inner("item", true), scope.statement.alias("items")];
      const items = sql`(select * from ${dialect.items(scope.column(output.column))} as ${all} order by ${all}."key")`;
      return list(jsonText(output.output, item), sql`from ${items} as ${item.alias}`, scope, 1);
    }
    case "summary": {
      const totals = scope.inner("totals");
      const from = sql`from ${block(summaryTable(output.summary, scope))} as ${totals.alias}`;
      return [block(lines(sql`select ${jsonText(output.output, totals)}`, from))];
    }
    case "groups":
      return groups(output, scope);
    case "position":
      scope.positionsRead = true;
      return [dialect.json(sql`${scope.alias}.${position(output.index)}`, output.term.storage)];
    case "hole":
      return ['{"', dialect.holeMark, `":[${output.id},`, ...pieces(output.payload, scope), "]}"];
  }
}

function groups(output: Extract<Output, { kind: "groups" }>, outer: Scope): Piece[] {
  const { order, directions, limit, offset } = output;
  const [all, group] = [outer.inner("groups"), outer.inner("group", true)];
  const kept = lines(
    sql`select * from ${block(summaryTable(output.summary, outer))} as ${all.alias}`,
    where(conditions(output.having, all, "probe")),
    orderBy(
      order.map((term) => all.comparable(term)),
      order,
      directions,
    ),
    (limit ?? offset) && outer.dialect.slice(limit, offset),
  );
  return list(
    jsonText(output.output, group),
    sql`from ${block(kept)} as ${group.alias}`,
    outer,
    leastLength(output.output),
  );
}

/** Only lists within lists can multiply without bound, so only they count their bytes as they go. */
function list(item: Sql, from: Sql, { dialect, repeated }: Scope, itemLength: number): Piece[] {
  const check = repeated ? dialect.checkpoint(sql`count(*) * ${literal(itemLength)}`) : dialect.inTime;
  return [
    "[",
    block(lines(sql`select ${dialect.commaSeparated(item)}`, from, check && sql`having ${check}`)),
    "]",
  ];
}

function leastLength(output: Output): number {
  if (output.kind !== "object") return 1;
  return output.entries.reduce((length, [key]) => length + key.length + '"":0,'.length, 2);
}

function commas(items: readonly Piece[][]): Piece[] {
  return items.flatMap((item, index) => (index === 0 ? item : [",", ...item]));
}
