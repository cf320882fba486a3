import type { StoredType } from "../../schema/model.ts";
import type { Caller } from "./caller.ts";
import type { Awaitable } from "../base/awaitable.ts";
import type { Bindings } from "./bindings.ts";
import { BoundedCache } from "../base/bounded-cache.ts";
import type { HookScope } from "./hooks.ts";
import type { Hole } from "./hole.ts";
import { Planning, type Assumption, type Setting } from "./planning.ts";

/** Weights are rough counts of bytes. */
const CAPACITY = 16_000_000;
const WEIGHT_OF_PLAN = 4000;
const WEIGHT_OF_FIELD = 1000;
const WEIGHT_OF_KEY_CHARACTER = 50;
const MAX_VARIANTS = 64;

export interface Planned<Plan> {
  readonly plan: Plan;
  readonly holes: readonly Hole[];
  /** Every table that it reads. */
  readonly tables: ReadonlySet<string>;
  readonly assumptions: readonly Assumption[];
  readonly hookedTypes: readonly StoredType[];
}

/** Whom a plan is wanted for. */
export interface PlanRequest {
  readonly caller: Caller;
  readonly bindings: Bindings;
  readonly scope: HookScope;
}

/** Keeps plans by what planning read: a key, the caller's roles, and the facts that each plan assumed. */
export class PlanCache {
  readonly #setting: Setting;
  readonly #variants = new BoundedCache<Planned<unknown>[]>(CAPACITY);

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  /** `weight` is for whatever else the plan keeps alive, such as its document. */
  obtain<Plan>(
    request: PlanRequest,
    key: string,
    make: (planning: Planning) => Plan,
    weight = 0,
  ): Awaitable<Planned<Plan>> {
    const { caller, bindings } = request;
    const fullKey = caller.planKey + key;
    const variants = (this.#variants.get(fullKey) ?? []) as Planned<Plan>[];
    const again = (unasked: readonly StoredType[]) =>
      this.#askHooks(request, unasked).then(() => this.obtain(request, key, make, weight));

    for (const planned of variants) {
      const unasked = unaskedOf(planned, bindings);
      if (unasked.length > 0) return again(unasked);
      if (planned.assumptions.every(({ read, value }) => read(bindings) === value)) return planned;
    }

    const planning = new Planning(this.#setting, caller, bindings);
    const plan = make(planning);
    const { holes, tables, assumptions, hookedTypes, fieldCount } = planning;
    const planned = { plan, holes, tables, assumptions, hookedTypes: [...hookedTypes] };
    const unasked = unaskedOf(planned, bindings);
    if (unasked.length > 0) return again(unasked);

    const each = WEIGHT_OF_PLAN + fieldCount * WEIGHT_OF_FIELD + key.length * WEIGHT_OF_KEY_CHARACTER;
    const kept = [planned, ...variants.slice(0, MAX_VARIANTS - 1)];
    this.#variants.set(fullKey, kept, weight + each * kept.length);
    return planned;
  }

  async #askHooks({ bindings, scope }: PlanRequest, types: readonly StoredType[]): Promise<void> {
    for (const type of types) {
      const filters = await this.#setting.hooks!.run(type.name, "beforeRead", undefined, scope);
      bindings.readFilters!.set(
        type,
        JSON.stringify(
          filters.filter((filter) => filter !== undefined && filter !== null),
          undefinedAsNull,
        ),
      );
    }
  }
}

function unaskedOf({ hookedTypes }: Planned<unknown>, { readFilters }: Bindings): readonly StoredType[] {
  return hookedTypes.length === 0 ? hookedTypes : hookedTypes.filter((type) => !readFilters!.has(type));
}

/** JSON would drop `{ eq: undefined }`, and the filter would then match every row. */
function undefinedAsNull(_key: string, value: unknown): unknown {
  return value ?? null;
}
