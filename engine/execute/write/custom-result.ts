import type { GraphQLObjectType } from "graphql";
import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import { giving } from "../../plan/bindings.ts";
import type { Auth } from "../../plan/caller.ts";
import { planCompletion } from "../../plan/completion.ts";
import type { Completion, Hole, ResolverHole, RowHole } from "../../plan/hole.ts";
import { selectRow } from "../../plan/selection.ts";
import { selectedFields } from "../../plan/slot.ts";
import type { CustomRoot } from "../context/custom-root.ts";
import type { OperationExecution } from "../context/execution.ts";
import { planOperation } from "../context/plan-operation.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { askHook } from "../read/ask-hook.ts";
import { complete } from "../read/complete.ts";
import { fillResult, type Filled } from "../read/fill-holes.ts";
import { statementsIn } from "../read/statements.ts";

/** Of the rows that a hook deletes, so many are kept in case it returns them. */
const MAX_DELETED = 10_000;

/** Whose rules a result is read under, and its plan for them. */
interface Reader {
  readonly execution: OperationExecution;
  readonly plan: Completion;
  readonly holes: readonly Hole[];
}

/** Runs the hook of one of the schema's own mutations, and reads its result. */
export class CustomResult implements CustomRoot {
  readonly #execution: OperationExecution;
  readonly #key: string;
  readonly #hole: ResolverHole;
  #reader: () => Awaitable<Reader>;
  #value: unknown;
  /** The text of each deleted row as the reader would have got it, by its key. */
  readonly #deleted = new Map<RowHole, Map<string, string>>();

  constructor(execution: OperationExecution, key: string, hole: ResolverHole, holes: readonly Hole[]) {
    this.#execution = execution;
    this.#key = key;
    this.#hole = hole;
    this.#reader = () => ({ execution, plan: hole.completion, holes });
  }

  async ask(): Promise<void> {
    this.#execution.customRoot = this;
    try {
      this.#value = await askHook(this.#execution, this.#hole, null);
    } finally {
      this.#execution.customRoot = undefined;
    }
  }

  /** Reads in the session that the operation has by then. */
  async read(): Promise<Filled> {
    const { execution, plan, holes } = await this.#reader();
    const { owner, field } = this.#hole;
    execution.session = this.#execution.session;
    const data = { [this.#key]: complete(this.#value, plan, `${owner}.${field}`) };
    return fillResult(execution, holes, { data }, this.#deleted);
  }

  readAs(auth: Auth): void {
    let reader: Promise<Reader> | undefined;
    this.#reader = () => (reader ??= this.#planFor(this.#execution.as(auth)));
  }

  async beforeDelete(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[]): Promise<void> {
    const { execution, plan, holes } = await this.#reader();
    const bindings = { ...execution.bindings, budget: unit.execution.bindings.budget };
    for (const hole of rowHolesOf(plan).map((id) => holes[id] as RowHole)) {
      const kept = this.#deleted.get(hole) ?? new Map<string, string>();
      const wanted = hole.type === type ? keys.slice(0, MAX_DELETED - kept.size) : [];
      if (wanted.length === 0) continue;
      const statement = statementsIn(execution.runtime.store.dialect).rows(hole);
      const rows = (await unit.transaction.rows(statement, giving(bindings, [wanted]))) as [number, string][];
      for (const [index, text] of rows) kept.set(JSON.stringify(wanted[index]), text);
      this.#deleted.set(hole, kept);
    }
  }

  async #planFor(execution: OperationExecution): Promise<Reader> {
    const { plan, holes } = await planOperation(execution, `result ${this.#key} `, (planning, root) => {
      const fields = selectedFields(planning, root, root.type as GraphQLObjectType);
      return planCompletion(planning, fields.find(({ key }) => key === this.#key)!.slot, selectRow);
    });
    return { execution, plan, holes };
  }
}

/** The holes through which a hook's value may name stored rows. */
function rowHolesOf(completion: Completion): number[] {
  switch (completion.kind) {
    case "stored":
      return [completion.hole];
    case "list":
      return rowHolesOf(completion.item);
    case "object":
      return completion.entries.flatMap(([, , inner]) => rowHolesOf(inner));
    case "abstract":
      return [...completion.members.values()].flatMap(rowHolesOf);
    default:
      return [];
  }
}
