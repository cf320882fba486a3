import { EngineError, unavailable } from "../../base/engine-error.ts";
import type { TableDiff } from "./diff.ts";
import { columnNamed, type ColumnRecord, type ModelRecord, type TableRecord } from "./record.ts";

/** How many rows a message names. */
export const NAMED_ROWS = 5;

/** What stands in the way of a migration. A loss can be allowed. A violation has to be mended. */
export interface Obstacle {
  readonly kind: "loss" | "violation";
  readonly cause: string;
  readonly fix: string;
}

/** Some rows, and the keys of the first few. */
export interface Culprits {
  readonly count: number;
  readonly keys: readonly string[];
}

export function loss(cause: string, fix = ""): Obstacle {
  return { kind: "loss", cause, fix };
}

/** Such as "User.name is required, but is empty in 2 rows (keys 1; 7)." */
export function violation(cause: string, { count, keys }: Culprits, fix: string): Obstacle {
  const named = `${count === 1 ? "key" : "keys"} ${keys.join("; ")}${count > keys.length ? "; ..." : ""}`;
  return { kind: "violation", cause: `${cause} ${counted(count, "row")} (${named}).`, fix };
}

export function migrationRefused(obstacles: readonly Obstacle[], steps: readonly string[] = []): EngineError {
  const lines = [
    ...(steps.length > 0 ? ["The plan:", ...steps.map((step) => `  - ${step}`), ""] : []),
    "The database cannot be migrated to this schema. Nothing was changed.",
    ...obstacles.map(({ cause, fix }) => `  - ${cause} ${fix}`.trimEnd()),
  ];
  if (obstacles.some(({ kind }) => kind === "loss"))
    lines.push("To drop values for good, run the migrate command with --allow-data-loss.");
  return unavailable(lines.join("\n"));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function tableTitle({ type, name, historyOf }: TableRecord): string {
  return historyOf ? `${historyOf}.revisions` : (type?.name ?? name);
}

/** Columns by the names of their fields: `Post.title`, or `Post.(author, title)`. */
export function fieldTitle(record: ModelRecord, table: TableRecord, columns: readonly string[]): string {
  const fieldOf = (name: string): string => {
    const { field, bytesOf } = columnNamed(table, name);
    const holds = ({ table: holder, sides }: ModelRecord["relations"][number]): boolean =>
      holder === table.name && sides[0].type === table.type?.name && sides[1].columns.includes(name);
    return field?.name ?? bytesOf ?? record.relations.find(holds)?.sides[0].field?.name ?? name;
  };
  const names = [...new Set(columns.map(fieldOf))];
  return `${tableTitle(table)}.${names.length === 1 ? names[0] : `(${names.join(", ")})`}`;
}

/** Offers `@rename` where a removed field looks like one of the new ones. */
export function fieldRenameHint({ columns }: TableDiff, { field, storage }: ColumnRecord): string {
  const added = columns.filter(({ source, after }) => !source && after.field && !after.computed);
  const likely = added.find(({ after }) => after.storage === storage) ?? added[0];
  return renameHint(field!.name, likely?.after.field!.name);
}

export function renameHint(oldName: string, newName: string | undefined): string {
  return newName ? `If it is now \`${newName}\`, give that @rename(oldName: "${oldName}").` : "";
}
