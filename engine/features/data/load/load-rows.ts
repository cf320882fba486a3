import { didYouMean } from "../../../../schema/did-you-mean.ts";
import type { Model, StoredType } from "../../../../schema/model.ts";
import { badInput } from "../../../base/engine-error.ts";
import { begin } from "../../../execute/execute.ts";
import { ALWAYS } from "../../../plan/logic.ts";
import { constant, firstOf } from "../../../plan/outputs.ts";
import type { Runtime } from "../../../execute/context/runtime.ts";
import { transact } from "../../../execute/write/transact.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { Loader, type Counts } from "./loader.ts";

export interface LoadOptions {
  /** Leaves a database that has any row alone. */
  readonly onlyIfEmpty?: boolean | undefined;
  /** For the times that rows leave out. */
  readonly now?: string | undefined;
}

/** Stores all the rows that `feed` gives the loader, or none. Access rules do not apply. */
export async function loadRows(
  runtime: Runtime,
  { onlyIfEmpty, now }: LoadOptions,
  feed: (loader: Loader, unit: UnitOfWork) => Promise<void> | void,
): Promise<Counts> {
  const load = async (unit: UnitOfWork): Promise<Counts> => {
    if (onlyIfEmpty && (await hasRows(unit))) return {};
    const loader = new Loader(unit, now);
    await feed(loader, unit);
    return loader.finish();
  };
  return transact(begin(runtime, undefined), load, { alone: true });
}

export function typeNamed({ types, embedded, abstracts }: Model, name: string): StoredType {
  const type = types.get(name);
  if (type) return type;
  if (embedded.has(name)) throw badInput(`${name} is embedded: its values go in the rows that hold them.`);
  const members = abstracts.get(name)?.members.map((member) => member.name);
  if (members) throw badInput(`${name} has no rows of its own. Name one of ${members.join(", ")}.`);
  throw badInput(`The schema stores no type \`${name}\`.${didYouMean(name, types.keys())}`);
}

async function hasRows(unit: UnitOfWork): Promise<boolean> {
  for (const type of unit.execution.runtime.model.types.values())
    if (await unit.read(`any ${type.name}`, () => firstOf(type, ALWAYS, constant(true)), [])) return true;
  return false;
}
