import type { Storage } from "../../../../schema/model.ts";
import { UUID_DIGITS } from "../../../../schema/scalars/stored-format.ts";
import { sql, trusted } from "../../../sql/sql.ts";
import { isNumberText } from "../../adopt/times.ts";
import type { Connection } from "../driver/connection.ts";
import { heldBy, sampleValues, type Held } from "./held-values.ts";
import { programOf, type Program } from "./programs.ts";
import { readStored } from "../driver/stored-times.ts";
import { readTable, tableNames, type Table, type TableColumn } from "./tables.ts";
import { formatsOf, reproduces, shapeOf, type TimeStorage } from "./time-shapes.ts";

export interface Inference {
  readonly format: string;
  /** Set where the evidence disagrees: a sentence that says how. */
  readonly conflict?: string;
}

/** The formats in which SDLite writes where nothing shows another. */
export const USUAL = {
  datetime: "yyyy-MM-dd HH:mm:ss[.SSS]",
  date: "yyyy-MM-dd",
  time: "HH:mm:ss[.S]",
  boolean: "1/0",
} as const;

const TRUTHS = "1/0 -1/0 t/f T/F true/false True/False TRUE/FALSE y/n Y/N yes/no Yes/No YES/NO".split(" ");
const UUID_TEXT = /^[\da-f]{32}$/;
export const TIME_NAME =
  /(^|_)(at|on|date|time|timestamp)$|[a-z](At|On|Date|Time|Timestamp)$|^(date|time)(_|[A-Z])/;

const DECLARED_TIME = /datetime|timestamp/i;
const DECLARED_BOOLEAN = /^bool/i;
const MAX_VALUES_TRIED = 60;

/** Works out how columns spell their values: from the values, the default, the other columns and the program's marks. */
export class Formats {
  readonly program: Program | undefined;
  readonly #connection: Connection;
  readonly #common = new Map<Storage, string[]>();

  /** `prismaTimes` is given for a Prisma schema, whose database need not bear a mark. */
  constructor(connection: Connection, prismaTimes?: string) {
    this.#connection = connection;
    this.program = prismaTimes
      ? { name: "Prisma", made: () => true, datetime: prismaTimes }
      : programOf(connection);
  }

  /** Undefined for a column that is written as the API spells it. */
  infer(column: TableColumn, storage: Storage, held: readonly Held[]): Inference | undefined {
    const values = held.filter(({ text }) => text !== "");
    if (storage === "text") return this.#holdsUuids(column, values) ? { format: UUID_DIGITS } : undefined;
    if (storage === "boolean") return this.#boolean(column, values);
    if (storage !== "datetime" && storage !== "date" && storage !== "time") return undefined;
    const times = values.filter(({ text }) => readStored(text));
    return times.length > 0
      ? this.#fromValues(column, storage, times, true)
      : this.#forEmpty(column, storage);
  }

  /** The value that the column's default has now. */
  defaultOf(column: TableColumn): Held[] {
    try {
      return column.default === undefined ? [] : heldBy(this.#connection, sql`(${trusted(column.default)})`);
    } catch {
      // It calls a function that only the database's own program has.
      return [];
    }
  }

  /** The formats of the database's other columns of a storage, the most common first. */
  common(storage: "datetime" | "boolean"): string[] {
    if (!this.#common.has(storage)) {
      const counts = new Map<string, number>();
      for (const table of tableNames(this.#connection).flatMap(
        (name) => readTable(this.#connection, name) ?? [],
      ))
        for (const format of this.#formatsIn(table, storage))
          counts.set(format, (counts.get(format) ?? 0) + 1);
      this.#common.set(
        storage,
        [...counts].sort((a, b) => b[1] - a[1]).map(([format]) => format),
      );
    }
    return this.#common.get(storage)!;
  }

  #formatsIn(table: Table, storage: "datetime" | "boolean"): string[] {
    const columns = table.columns.filter(({ name, declared, affinity }) =>
      storage === "boolean"
        ? DECLARED_BOOLEAN.test(declared)
        : DECLARED_TIME.test(declared) ||
          (this.program?.onlyIntegers && affinity === "integer" && TIME_NAME.test(name)),
    );
    // A table of migrations is written by other code than the program's own rows are.
    if (table.view || columns.length === 0 || /^_+\w+_migrations$/.test(table.name)) return [];
    return sampleValues(this.#connection, table, columns).flatMap((held, at) => {
      if (storage === "boolean") return truthsOf(held).slice(0, held.length > 0 ? 1 : 0);
      const times = held.filter((value) => formatsOf(value, storage).length > 0);
      return times.length > 0 ? this.#fromValues(columns[at]!, storage, times, false).format : [];
    });
  }

  #holdsUuids({ declared }: TableColumn, values: readonly Held[]): boolean {
    if (!values.every(({ text }) => UUID_TEXT.test(text))) return false;
    return (
      /^(char ?\(32\)|uuid|guid)$/i.test(declared) && (values.length > 0 || Boolean(this.program?.uuidDigits))
    );
  }

  #boolean(column: TableColumn, values: readonly Held[]): Inference {
    const shown = values.length > 0 ? values : this.defaultOf(column);
    if (shown.length === 0 && DECLARED_BOOLEAN.test(column.declared))
      return { format: this.common("boolean")[0] ?? USUAL.boolean };
    const [format] = truthsOf(shown);
    if (format) return { format };
    const spellings = shown.slice(0, 4).map(({ text }) => JSON.stringify(text));
    return {
      format: truthsOf(shown.slice(-1))[0] ?? USUAL.boolean,
      conflict: `It holds Booleans in several spellings: ${spellings.join(", ")}.`,
    };
  }

  /** The program's own format, where it has one for such a column. */
  #marked({ declared, affinity }: TableColumn, storage: TimeStorage): string[] {
    const format = storage === "date" ? undefined : this.program?.[storage];
    if (!format || (affinity === "text" && !/date|time/i.test(declared))) return [];
    return [/\(0\)/.test(declared) ? format.replace("[.SSSSSS]", "") : format];
  }

  #forEmpty(column: TableColumn, storage: TimeStorage): Inference {
    const byDefault = this.defaultOf(column).flatMap((value) => formatsOf(value, storage).slice(0, 1));
    // Programs declare `current_timestamp`, and then write the time themselves in another form.
    const firm = /^\(?current_/i.test(column.default ?? "") ? [] : byDefault;
    const counts = column.affinity === "integer";
    const hasPeers = storage === "datetime" && (counts || DECLARED_TIME.test(column.declared));
    const peers = hasPeers ? this.common(storage).filter((format) => !format.includes("[ ")) : [];
    const usual = counts ? "seconds" : USUAL[storage];
    const formats = [...firm, ...peers, ...this.#marked(column, storage), ...byDefault, usual];
    return { format: formats.find((format) => !counts || !format.includes(":")) ?? usual };
  }

  #fromValues(
    column: TableColumn,
    storage: TimeStorage,
    all: readonly Held[],
    withPeers: boolean,
  ): Inference {
    const values = representatives(all, storage);
    const own = [...new Set(values.flatMap((value) => formatsOf(value, storage)))];
    const marked = this.#marked(column, storage);
    // Values that all have a fraction do not show how a whole second is written, nor the other way round.
    const peers = withPeers && storage === "datetime" && own[0]?.includes(":ss") ? this.common(storage) : [];
    const candidates = [
      ...marked,
      ...peers.filter((format) => format.includes("mm:ss") && !format.includes("[ ")),
      ...own,
    ];
    if (candidates.length === 0) return { format: "seconds" };

    const fitting = candidates.find((format) => values.every((value) => reproduces(format, value)));
    const stem = (format: string): string => format.replace(/\[?\.S+\]?/, "");
    // Rows that the table's default wrote have no fraction, but the program looks for its own form.
    const preferred = marked.find((format) => own.some((other) => stem(other) === stem(format)));
    if (fitting && (!preferred || fitting === preferred)) return { format: fitting };

    const count = (format: string): number => all.filter((value) => reproduces(format, value)).length;
    const format =
      preferred ?? candidates.map((each) => [each, count(each)] as const).sort((a, b) => b[1] - a[1])[0]![0];
    const [odd, usual] = [false, true].map((fits) =>
      values.find((value) => reproduces(format, value) === fits),
    );
    const [first, second] = [odd, usual].map((value) => JSON.stringify(value?.text));
    const conflict = usual
      ? `It holds times in several forms, such as ${second} and ${first}.`
      : `It holds times such as ${first}, which is not how ${preferred ? this.program!.name : "the others"} would write them.`;
    return { format, conflict };
  }
}

function truthsOf(values: readonly Held[]): string[] {
  return TRUTHS.filter((pair) => values.every(({ text }) => pair.split("/").includes(text)));
}

/** One value of each shape, since trying every format on every value would slow the opening. */
function representatives(values: readonly Held[], storage: TimeStorage): Held[] {
  const byShape = new Map<string, Held>();
  for (const value of values) {
    const { text } = value;
    const shape = isNumberText(text)
      ? formatsOf(value, storage).join()
      : shapeOf(text) + Number(/\.\d*0(?!\d)/.test(text));
    if (!byShape.has(shape)) byShape.set(shape, value);
  }
  return [...byShape.values()].slice(0, MAX_VALUES_TRIED);
}
