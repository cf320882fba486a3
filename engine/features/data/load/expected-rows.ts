import type { StoredType } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { describeRow, type RowKey } from "../../../api/keys.ts";
import { ALWAYS } from "../../../plan/logic.ts";
import { constant } from "../../../plan/outputs.ts";
import { notDeleted } from "../../../plan/visible-rows.ts";
import { selectByKeys } from "../../../sql/select.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { keyId } from "./new-row.ts";
import { located, type Place } from "./place.ts";

const MAX_KNOWN = 50_000;

interface Expectation extends Place {
  readonly key: RowKey;
  /** The field that names the row, with its type. */
  readonly subject: string;
}

/** The rows of one type that loaded rows point at. Each must be there by the end of the load. */
export class ExpectedRows {
  readonly #type: StoredType;
  readonly #mustBeLive: boolean;
  /** Some of the keys that are known to be there, which saves asking the database. */
  readonly #known = new Set<unknown>();
  /** The first mention of each other key: before the database has been asked, and after it has said no. */
  readonly #fresh = new Map<unknown, Expectation>();
  readonly #absent = new Map<unknown, Expectation>();

  constructor(type: StoredType, mustBeLive: boolean) {
    this.#type = type;
    this.#mustBeLive = mustBeLive;
  }

  arrived(key: RowKey): void {
    const id = keyId(key);
    if (this.#known.size < MAX_KNOWN) this.#known.add(id);
    if (this.#absent.size > 0) this.#absent.delete(id);
  }

  expect(key: RowKey, { origin, position }: Place, subject: string): void {
    const id = keyId(key);
    if (!this.#known.has(id) && !this.#fresh.has(id) && !this.#absent.has(id))
      this.#fresh.set(id, { key, origin, position, subject });
  }

  /** Forgets the expectations that are met by now. */
  async sift(unit: UnitOfWork): Promise<void> {
    for (const unmet of await this.#unmet(unit, this.#fresh)) this.#absent.set(keyId(unmet.key), unmet);
  }

  async verify(unit: UnitOfWork): Promise<void> {
    const [first] = [...(await this.#unmet(unit, this.#absent)), ...(await this.#unmet(unit, this.#fresh))];
    if (!first) return;
    const state = this.#mustBeLive ? "is deleted or does not exist" : "does not exist";
    const message = `${first.subject} names ${describeRow(this.#type, first.key)}, which ${state}.`;
    throw located(new EngineError("RELATION_VIOLATION", message), first);
  }

  async #unmet(unit: UnitOfWork, expectations: Map<unknown, Expectation>): Promise<Expectation[]> {
    const all = [...expectations.values()];
    expectations.clear();
    if (all.length === 0) return all;

    const type = this.#type;
    const found = await unit.statement(
      "rows",
      `present ${type.name} ${this.#mustBeLive}`,
      (_, dialect) =>
        selectByKeys(dialect, type, this.#mustBeLive ? notDeleted(type) : ALWAYS, constant(true)),
      [all.map(({ key }) => key)],
    );
    const met = new Set(found.map(([position]) => Number(position)));
    for (const position of met) this.arrived(all[position]!.key);
    return all.filter((_, position) => !met.has(position));
  }
}
