import type { Column } from "../../../../schema/model.ts";
import { badInput } from "../../../base/engine-error.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { uuidDigits } from "../../adopt/uuid-digits.ts";
import { STORAGES } from "../dialect/storages.ts";
import type { ColumnCodec, ColumnFacts } from "./codec.ts";
import { timeCodec } from "./time-codec.ts";

const asItIs = (value: Sql): Sql => value;

export function codecOf({ storage }: Column, facts: ColumnFacts): ColumnCodec {
  const { actual, joins, isIndexed, format } = facts;
  const { encode } = STORAGES[storage];
  const isNumeric = actual.affinity !== "text" && actual.affinity !== "none";
  const readNumber = isNumeric && (joins || isIndexed) ? asItIs : asNumber;

  switch (storage) {
    case "text":
      return format ? uuidCodec(facts) : textCodec(facts);
    case "integer":
    case "bigint":
      return { read: readNumber, encode: (value) => BigInt(value as number | string) };
    case "real":
      return { read: readNumber, encode };
    case "decimal":
      return { read: (value) => sql`(case when ${isNumber(value)} then trim(${value}) end)`, encode };
    case "boolean":
      return booleanCodec(format!);
    case "datetime":
    case "date":
    case "time":
      return timeCodec(storage, facts);
    case "json":
      return {
        read: (value) =>
          sql`(case when ${value} is null or json_valid(${value}) then cast(${value} as text) when typeof(${value}) = 'blob' and json_valid(${value}, 8) then json(${value}) else json_quote(cast(${value} as text)) end)`,
        encode,
      };
    case "blob":
      return { read: asItIs, encode };
  }
}

function textCodec({ table, actual, joins, holdsNumbers }: ColumnFacts): ColumnCodec {
  const isRowid = table.counts && table.key[0] === actual.name;
  const asInteger = isRowid || (joins && actual.affinity === "none" && holdsNumbers());
  // A typed column turns the text that it is compared with into its own type.
  const converts = actual.affinity === "text" || (joins && actual.affinity !== "none");
  return {
    read(value) {
      const text = converts ? value : sql`cast(${value} as text)`;
      return actual.collated && !joins ? sql`${text} collate binary` : text;
    },
    encode(value) {
      if (asInteger && /^-?\d{1,18}$/.test(value as string)) return BigInt(value as string);
      if (isRowid)
        throw badInput(
          `${table.name}.${actual.name} holds whole numbers, and ${JSON.stringify(value)} is none.`,
        );
      return value;
    },
  };
}

function uuidCodec(facts: ColumnFacts): ColumnCodec {
  const { read } = textCodec(facts);
  if (!facts.hyphenated) return { read, encode: uuidDigits };
  return {
    read: (value) =>
      sql`(substr(${value}, 1, 8) || '-' || substr(${value}, 9, 4) || '-' || substr(${value}, 13, 4) || '-' || substr(${value}, 17, 4) || '-' || substr(${value}, 21))`,
    encode: uuidDigits,
    seek: (stored, test, value) =>
      test === "eq" ? sql`${stored} = lower(replace(${value}, '-', ''))` : undefined,
  };
}

/** The column's own two spellings come first, and the common ones are read too. */
function booleanCodec(format: string): ColumnCodec {
  const [yes, no] = format.split("/") as [string, string];
  const written = (text: string): unknown => (/^-?\d+$/.test(text) ? BigInt(text) : text);
  return {
    read: (value) =>
      sql`(case cast(${value} as text) collate binary when ${literal(yes)} then 1 when ${literal(no)} then 0 else case when ${isNumber(value)} then cast(${value} as numeric) <> 0 when lower(${value}) in ('t', 'true', 'y', 'yes') then 1 when lower(${value}) in ('f', 'false', 'n', 'no') then 0 end end)`,
    encode: (value) => written(value ? yes : no),
  };
}

/** The comparison turns text into a number only if all of it is one. */
function isNumber(value: Sql): Sql {
  return sql`cast(${value} as numeric) = ${value}`;
}

function asNumber(value: Sql): Sql {
  return sql`(case when ${isNumber(value)} then cast(${value} as numeric) end)`;
}
