import type { Purpose } from "../../database.ts";
import type { Held } from "./held-values.ts";
import { TIME_NAME, type Formats } from "./infer-format.ts";
import { formatBySize, readStored } from "../driver/stored-times.ts";
import type { Affinity, TableColumn } from "./tables.ts";

/** What a declared type says beyond its affinity. The first that matches counts. */
const DECLARED: readonly (readonly [RegExp, string])[] = [
  [/^bool|^bit$|^tinyint ?\(1\)/i, "Boolean"],
  [/datetime|timestamp/i, "DateTime"],
  [/^date$/i, "LocalDate"],
  [/^time\b/i, "Time"],
  [/^jsonb?$/i, "JSON"],
  [/^(uuid|guid|uniqueidentifier|string|enum)/i, "String"],
  [/big ?int|int8|int64/i, "BigInt"],
  [/^(decimal|money|smallmoney)|^(numeric|number) ?\(/i, "Decimal"],
  [/blob$|binary|bytea|image/i, "Blob"],
];
const BY_AFFINITY: Record<Affinity, string> = {
  integer: "Int",
  real: "Float",
  numeric: "Float",
  text: "String",
  none: "String",
};
const FLAG = /^(-?1|0|t|f|true|false|y|n|yes|no)$/i;
const FLAG_NAME = /^(is|has|can)(_|[A-Z])/;

/** The scalar that fits a column's declared type and all of some values. SQLite holds no column to its type. */
export function chooseScalar(
  column: TableColumn,
  held: readonly Held[],
  inKey: boolean,
  formats: Formats,
  purpose: Purpose,
): string {
  const { declared, affinity, notNull } = column;
  // In a column that may be null, an empty text is taken for a missing value.
  const values = held.filter(({ kind, text }) => notNull || kind !== "text" || text !== "");
  const stated = DECLARED.find(([pattern]) => pattern.test(declared))?.[1] ?? BY_AFFINITY[affinity];
  const holds = (wanted: Held["kind"]): boolean => values.some(({ kind }) => kind === wanted);
  const number = holds("real") ? "Float" : values.some(isWide) ? "BigInt" : "Int";
  const byValues = holds("text") ? "String" : holds("blob") ? "Blob" : number;

  // These hold what is read correctly as text or as numbers, which is how a served database has always given them.
  const isPlain =
    /^jsonb$/i.test(declared) || (stated === "Boolean" && values.some(({ text }) => text === "-1"));
  if (purpose === "serve" && isPlain) return values.length > 0 ? byValues : "String";

  if (stated === "Int") {
    const meant = inKey || purpose === "serve" ? undefined : meantByInteger(column, values, formats);
    return meant ?? (byValues === "Int" && formats.defaultOf(column).some(isWide) ? "BigInt" : byValues);
  }
  if (values.length === 0) return stated === "Float" && inKey ? "Int" : stated;

  switch (stated) {
    case "String":
      return affinity === "none" || (holds("blob") && !holds("text")) ? byValues : stated;
    case "Blob":
      return holds("blob") ? stated : byValues;
    case "Boolean":
      return values.every(({ text }) => FLAG.test(text)) ? stated : byValues;
    case "LocalDate":
    case "DateTime":
    case "Time": {
      const instants = values.map(({ text }) => readStored(text));
      if (instants.includes(undefined)) return byValues;
      return stated === "LocalDate" && !instants.every((each) => each!.endsWith("T00:00:00.000Z"))
        ? "DateTime"
        : stated;
    }
    case "JSON":
      return stated;
    case "BigInt":
      return byValues === "Int" ? stated : byValues;
    default:
      return holds("text") || holds("blob") || (inKey && affinity === "numeric") ? byValues : stated;
  }
}

function isWide({ kind, text }: Held): boolean {
  return kind === "integer" && (Number(text) | 0) !== Number(text);
}

/** Drizzle and Room declare times and Booleans as `INTEGER`. */
function meantByInteger(column: TableColumn, values: readonly Held[], formats: Formats): string | undefined {
  if (!formats.program?.onlyIntegers || values.some(({ kind }) => kind !== "integer")) return undefined;
  const isFlag = /^\(?(true|false)\)?$/i.test(column.default ?? "") || FLAG_NAME.test(column.name);
  if (isFlag && values.every(({ text }) => text === "0" || text === "1")) return "Boolean";

  const isClock = /unixepoch|'now'/i.test(column.default ?? "");
  if (!isClock && !TIME_NAME.test(column.name)) return undefined;
  const shown = [...values, ...formats.defaultOf(column)].filter(({ text }) => text !== "0");
  if (shown.length > 0) {
    const units = new Set(shown.map(({ text }) => formatBySize(text)));
    return units.size === 1 && /seconds$/.test([...units][0] ?? "") ? "DateTime" : undefined;
  }
  // With no value to go by, `cookTime` may as well be a duration.
  if (!/(_at|At)$/.test(column.name)) return undefined;
  return formats.program.datetime || formats.common("datetime").length > 0 ? "DateTime" : "BigInt";
}
