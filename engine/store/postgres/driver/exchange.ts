import type { Connection, FieldDef, Submittable } from "pg";
import type { Prepared, PreparedStatements } from "./prepared-statements.ts";

export interface Step {
  readonly text: string;
  readonly values: (string | Buffer | null)[];
  /** Is given the first value of the result, and all its rows. */
  readonly answered?: (value: unknown, rows: unknown[][]) => void;
  /** Set in a pipelined step: whoever did not wait for it. */
  owner?: object;
}

/** What a step gave. */
export interface Reply {
  readonly rows: unknown[][];
  /** How many rows it changed. */
  readonly count: number;
}

/** `replies` has one for each step that ran to its end. */
export type Settle = (error: Error | undefined, replies: readonly Reply[]) => void;

const asBoolean = (text: string): boolean => text === "t";

/** By the type's number in `pg_type`. Any other value stays text. */
const PARSERS: Record<number, (text: string) => unknown> = {
  16: asBoolean,
  20: Number,
  21: Number,
  23: Number,
  700: Number,
  701: Number,
};

/**
 * Several prepared statements in one write and one round trip. The first that fails ends them all. `pg` does not
 * document the calls that this makes and takes, so package.json pins its version.
 */
export class Exchange implements Submittable {
  readonly #steps: readonly Step[];
  readonly #statements: PreparedStatements | undefined;
  readonly #settle: Settle;
  readonly #replies: Reply[] = [];
  readonly #prepared: Prepared[] = [];
  #rows: unknown[][] = [];

  /** Without `statements`, nothing stays prepared. */
  constructor(steps: readonly Step[], statements: PreparedStatements | undefined, settle: Settle) {
    this.#steps = steps;
    this.#statements = statements;
    this.#settle = settle;
  }

  submit(wire: Connection): void {
    wire.stream.cork();
    for (const name of this.#statements?.takeStale() ?? []) wire.close({ type: "S", name }, true);
    for (const { text, values } of this.#steps) {
      const known = this.#statements?.find(text);
      const prepared = known ?? this.#statements?.add(text) ?? { name: "", text, types: [], proven: false };
      if (!known) {
        wire.parse({ name: prepared.name, text, types: [] }, true);
        wire.describe({ type: "S", name: prepared.name }, true);
      }
      wire.bind({ statement: prepared.name, values }, true);
      wire.execute({}, true);
      this.#prepared.push(prepared);
    }
    wire.sync();
    wire.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: FieldDef[] }): void {
    this.#prepared[this.#replies.length]!.types = fields.map(({ dataTypeID }) => dataTypeID);
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const { types } = this.#prepared[this.#replies.length]!;
    this.#rows.push(
      fields.map((text, index) => (text === null ? null : (PARSERS[types[index]!]?.(text) ?? text))),
    );
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.#prepared[this.#replies.length]!.proven = true;
    this.#steps[this.#replies.length]!.answered?.(this.#rows[0]?.[0], this.#rows);
    this.#replies.push({ rows: this.#rows, count: Number(text.slice(text.lastIndexOf(" ") + 1)) || 0 });
    this.#rows = [];
  }

  handleError(error: Error): void {
    // The server skipped what came after the failure, so it may never have prepared those statements.
    for (const prepared of this.#prepared) if (!prepared.proven) this.#statements?.drop(prepared);
    this.#settle(error, this.#replies);
  }

  handleReadyForQuery(): void {
    this.#settle(undefined, this.#replies);
  }
}
