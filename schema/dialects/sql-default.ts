import type { Location } from "graphql";
import { mark } from "../annotation.ts";
import { shapeOf, typeNameOf, type FieldDeclaration } from "../declarations.ts";

const NEW_UUID = /^\(?(\w+\.)?(gen_random_uuid|uuid_generate_v4|uuidv4|uuid|newid)\(\)\)?(::text)?$/i;
const NOW = /^\(?(now\(\)|current_(timestamp|date)(\(\d?\))?|timezone\('utc'(::text)?, now\(\)\))\)?$/i;
const TIMES = ["DateTime", "Date", "LocalDate", "Timestamp"];

/** Gives a field the default that an SQL expression stands for, if it is a new UUID or the time. Says whether it was. */
export function markSqlDefault(field: FieldDeclaration, sql: string, place: Location | undefined): boolean {
  const type = shapeOf(field.type).list ? "" : typeNameOf(field);
  if (NEW_UUID.test(sql.trim()) && ["String", "UUID", "ID"].includes(type))
    mark(field, "default", place, { generate: "UUID" });
  else if (NOW.test(sql.trim()) && TIMES.includes(type)) mark(field, "default", place, { value: "now" });
  else return false;
  return true;
}
