import { parseDateTime, parseLocalDate, parseTime } from "./dates.ts";
import { parseFile } from "./file.ts";
import { hexBytes } from "./hex-bytes.ts";
import { parseJson } from "./json.ts";
import { parseBigInt, parseDecimal, parseFloat64, parseInt32 } from "./numbers.ts";
import { invalidScalar, type Scalar } from "./scalar.ts";
import type { Storage } from "./storages.ts";
import { parseBase64, parseId, parseText } from "./text.ts";
import { validatedScalars } from "./validated.ts";

function scalar(name: string, storage: Storage, parse: Scalar["parse"], description: string): Scalar {
  return { kind: "scalar", name, storage, parse, description };
}

function parseBoolean(value: unknown): boolean {
  if (typeof value !== "boolean") throw invalidScalar(value, "true or false");
  return value;
}

export const builtInScalars = {
  ID: scalar("ID", "text", parseId, "A key, as text."),
  String: scalar("String", "text", parseText, "Text."),
  Int: scalar("Int", "integer", parseInt32, "A 32-bit whole number."),
  Float: scalar("Float", "real", parseFloat64, "A double-precision number."),
  Boolean: scalar("Boolean", "boolean", parseBoolean, "True or false."),
  DateTime: scalar("DateTime", "datetime", parseDateTime, "An instant, in ISO 8601. No offset means UTC."),
  LocalDate: scalar("LocalDate", "date", parseLocalDate, "A day with no time zone, such as 2024-03-10."),
  Time: scalar("Time", "time", parseTime, "A time of day with no time zone, such as 13:45:00."),
  BigInt: scalar("BigInt", "bigint", parseBigInt, "A 64-bit whole number, returned as a string."),
  Decimal: scalar("Decimal", "decimal", parseDecimal, "An exact decimal number, returned as a string."),
  JSON: scalar("JSON", "json", parseJson, "Any JSON value."),
  Blob: scalar("Blob", "blob", parseBase64, "Bytes, in base64."),
} as const;

const file: Scalar = { ...scalar("File", "json", parseFile, "A file, kept in the database."), file: true };

/** These come first, so `Date`, `JSON` and `Int` are ours and not the validator package's. */
const byName: ReadonlyMap<string, Scalar> = new Map([
  ...Object.entries(builtInScalars),
  ["Date", builtInScalars.DateTime],
  ["File", file],
  ["HexBytes", hexBytes],
]);

/** The built-in scalar that a schema means by a name, if there is one. */
export function builtInScalar(name: string): Scalar | undefined {
  return byName.get(name) ?? validatedScalars().get(name);
}

export function builtInScalarNames(): Iterable<string> {
  return new Set([...byName.keys(), ...validatedScalars().keys()]);
}

export function customScalar(
  name: string,
  description = "Any JSON value, or what its hook accepts.",
): Scalar {
  return { ...scalar(name, "json", parseJson, description), custom: true };
}
