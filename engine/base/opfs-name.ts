import { badInput } from "./engine-error.ts";

/** The NAME of `db: "opfs:NAME"`, or undefined for a database of another kind. */
export function opfsName(db: unknown): string | undefined {
  if (typeof db !== "string" || !db.startsWith("opfs:")) return undefined;
  const name = db.slice("opfs:".length);
  if (/^[^/\\\0]{1,200}$/.test(name)) return name;
  throw badInput('After "opfs:" comes a name with no slash, as in "opfs:notes".');
}
