import type { EmbeddedType, RelationField, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { checkerOf } from "../data/load/row-builder.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import type { Hooks } from "../../plan/hooks.ts";
import { memoize } from "../../base/memoize.ts";
import { SEED_TIME, type Chance } from "./chance.ts";
import { leafMaker, type Maker } from "./leaf-maker.ts";
import { asStored, mockOf } from "./mock.ts";
import { Occasion } from "./occasion.ts";

const MAX_ATTEMPTS = 400;
const MAX_EMBEDDING = 3;

/** The word "password". A hash of its own for each row would take seconds, and differ from run to run. */
const PASSWORD_HASH =
  "scrypt$32768$8$1$BbXdzuq3w7PbSY5t2TsKEg==$y3cltunQPobJGUloFBdBozNUIQFx1mPE+QgVqM/z9tI=";

/** Makes values that their fields accept. */
export class ValueMaker {
  readonly #chance: Chance;
  readonly #hooks: Hooks | undefined;
  readonly #keyFor: (field: RelationField) => unknown;
  readonly #makerOf = memoize((field: ValueField) => this.#newMaker(field));
  readonly #checkerOf = memoize((field: ValueField) =>
    checkerOf(field, { now: new Date(SEED_TIME).toISOString(), hooks: this.#hooks }),
  );
  #embedding = 0;

  /** `keyFor` gives the key of a row that an embedded object can point at. */
  constructor(chance: Chance, hooks: Hooks | undefined, keyFor: (field: RelationField) => unknown) {
    this.#chance = chance;
    this.#hooks = hooks;
    this.#keyFor = keyFor;
  }

  /** `attempt` counts the values that the row has refused for this field so far. */
  make(field: ValueField, occasion: Occasion, attempt = 0): unknown {
    if (field.password) return PASSWORD_HASH;
    if (field.managed === "version") return 1;
    if (field.managed?.startsWith("deleted")) return null;
    const hasDefault = field.default?.kind === "value" && field.mock === undefined;
    if (hasDefault && attempt === 0 && this.#chance.random() < 0.5) return field.default.value;

    const make = this.#makerOf(field);
    let refusal: EngineError | undefined;
    for (let more = 0; more < MAX_ATTEMPTS; more++) {
      occasion.attempt = attempt + more;
      const checked = this.checked(field, make(occasion));
      if (!(checked instanceof EngineError)) return checked;
      refusal = checked;
    }
    if (field.mock === undefined && (hasDefault || !field.required))
      return hasDefault ? field.default.value : null;
    const fix = field.mock === undefined ? "Give it a @mock." : `Check its mock, ${field.mock}.`;
    throw badInput(
      `No value could be made for ${field.owner.name}.${field.name}. ${refusal!.message} ${fix}`,
    );
  }

  /** The value as it will be stored, or why it cannot be. */
  checked(field: ValueField, value: unknown): unknown {
    try {
      const stored = this.#checkerOf(field)(value);
      // The loader checks it again, and a scalar's hook must not see its own result.
      return field.column.storage === "json" ? value : stored;
    } catch (error) {
      if (error instanceof EngineError) return error;
      throw error;
    }
  }

  #newMaker(field: ValueField): Maker {
    const item = this.#itemMaker(field);
    if (!field.list) return item;
    const { minLength = 0, maxLength = Infinity } = field.constraint ?? {};
    return (occasion) => {
      const most = this.#embedding >= MAX_EMBEDDING ? minLength : Math.min(maxLength, minLength + 3);
      const length = this.#chance.between(Math.min(Math.max(minLength, 1), most), most);
      const items = Array.from({ length }, () => item(occasion));
      if (field.mock !== undefined && Array.isArray(items[0])) return items[0] as unknown[];
      const distinct = [...new Set(items)];
      return distinct.length >= minLength ? distinct : items;
    };
  }

  #itemMaker(field: ValueField): Maker {
    const { type } = field;
    const storage = type.kind === "scalar" ? type.storage : "json";
    if (field.mock !== undefined) {
      const mock = mockOf(field, this.#chance, this.#hooks);
      return () => asStored(mock(), storage);
    }
    if (type.kind === "embedded")
      return () =>
        this.#embedding >= MAX_EMBEDDING && !field.required && !field.list ? null : this.#object(type);

    const named = (name: string) => this.#hooks?.mock(name);
    const mock =
      type.kind === "scalar" && type.custom && (named(type.name) ?? named(type.name.toLowerCase()));
    return mock ? () => mock(this.#chance.random) : leafMaker(field, type);
  }

  #object(type: EmbeddedType): unknown {
    if (this.#embedding > 10 * MAX_EMBEDDING)
      throw badInput(`${type.name} requires itself, so it has no finite value.`);
    const occasion = new Occasion(this.#chance);
    this.#embedding++;
    const entries = storedFields(type).map((field) => [
      field.name,
      field.kind === "value" ? this.make(field, occasion) : field.list ? undefined : this.#keyFor(field),
    ]);
    this.#embedding--;
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
}
