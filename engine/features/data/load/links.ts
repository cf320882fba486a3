import type { Column, End, Link } from "../../../../schema/model.ts";
import type { RowKey } from "../../../api/keys.ts";
import { keysWhere } from "../../../execute/write/lookups.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { insertTuples } from "../../../execute/write/inserts.ts";
import type { Place } from "./place.ts";

/** A link whose table is a type of its own, and which has no row there. */
export interface BareLink extends Place {
  readonly link: Link;
  readonly pair: RowKey;
}

/** The many-to-many links of a load. One that is given from both sides is stored once. */
export class Links {
  readonly #pairs = new Map<Link, RowKey[]>();
  readonly #through = new Map<string, BareLink>();

  add(
    end: Extract<End, { kind: "linked" }>,
    own: RowKey,
    partner: RowKey,
    { origin, position }: Place,
  ): void {
    const link = end.relation;
    const pair = end.near === link.sides[0] ? own.concat(partner) : partner.concat(own);
    if (link.through) {
      const id = JSON.stringify([link.table, pairColumns(link).map(({ name }) => name), pair]);
      this.#through.set(id, { link, pair, origin, position });
    } else if (this.#pairs.has(link)) this.#pairs.get(link)!.push(pair);
    else this.#pairs.set(link, [pair]);
  }

  async store(unit: UnitOfWork): Promise<void> {
    for (const [link, pairs] of this.#pairs)
      await insertTuples(unit, link.table, pairColumns(link), pairs, { ifAbsent: true });
    this.#pairs.clear();
  }

  /** To be asked once the rows of the `through` types are stored. */
  async bare(unit: UnitOfWork): Promise<BareLink[]> {
    const bare: BareLink[] = [];
    for (const each of this.#through.values()) {
      const rows = await keysWhere(unit, each.link.through!, pairColumns(each.link), [each.pair], "live");
      if (rows.length === 0) bare.push(each);
    }
    return bare;
  }
}

export function pairColumns({ sides }: Link): Column[] {
  return sides.flatMap(({ columns }) => columns);
}
