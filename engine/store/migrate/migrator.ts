import type { Model } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import type { Session } from "../session.ts";
import type { Diff, TableDiff } from "./diff.ts";
import type { NewRows } from "./new-rows.ts";
import type { Obstacle } from "./obstacles.ts";
import type { ModelRecord } from "./record.ts";
import type { Provenance, StoredRecord } from "./stored-record.ts";
import type { Dialect } from "../../sql/dialect.ts";

/** `plan` and `read` leave nothing changed. `read` also refuses unless the tables can be read as they are. */
export type MigrationMode = "apply" | "plan" | "read";

/** What `migrate` needs of a database: its locking, definitions, conversions and backup. */
export interface Migrator {
  readonly session: Session;
  /** Whether `survey` works on a connection that may not write. */
  readonly surveysReadOnly: boolean;
  /** A schema's name in the form in which the database compares names. */
  fold(name: string): string;
  dialect(model: Model): Dialect;
  checkExpressions(model: Model): Promise<void>;
  /** Runs work as one transaction. To apply, it locks other writers out first, so what it reads stays true. */
  transact<T>(mode: MigrationMode, work: () => Promise<T>): Promise<T>;
  /** Throws if the database has a newer format, before anything else in it is read. */
  readRecord(): Awaitable<Provenance>;
  writeRecord(record: StoredRecord): Awaitable<void>;
  createTables(record: ModelRecord): Awaitable<void>;
  /** All that a new table could clash with, by its folded name. */
  definitions(): Awaitable<ReadonlyMap<string, Definition>>;
  /** Runs every conversion over the values that are there, and changes no table. */
  survey(model: Model, diff: Diff, mode: MigrationMode): Awaitable<Survey>;
}

export interface Definition {
  /** Such as `table` or `index`. */
  readonly type: string;
  readonly name: string;
  /** Their folded names. */
  columns(): readonly string[];
}

/** What a survey found, and the way on from it. */
export interface Survey {
  /** The values that do not convert, or that lose a part. */
  readonly obstacles: readonly Obstacle[];
  /** The rows as they would be afterwards. */
  readonly rows: NewRows;
  /** Whether a table must be written to before it can be read, though its columns keep their names. */
  mustRewrite(table: TableDiff): boolean;
  /** Called before `apply` where values will be lost. Says where the copy is. */
  backUp(): Awaitable<string>;
  apply(): Awaitable<void>;
}
