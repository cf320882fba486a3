import { didYouMean } from "../../../schema/did-you-mean.ts";
import type { ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import type { Entries } from "../../base/is-object.ts";
import { giving } from "../../plan/bindings.ts";
import { badInput } from "../../base/engine-error.ts";
import { uniqueNamed, valuesIn } from "../../api/keys.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { and } from "../../plan/logic.ts";
import { firstOf, plainRow } from "../../plan/outputs.ts";
import { notDeleted } from "../../plan/visible-rows.ts";
import { uniqueFilter } from "../../plan/named-row.ts";
import { selectOutput } from "../../sql/select.ts";
import { idOf } from "../../base/id-of.ts";
import { hashPassword, verifyPassword } from "../../base/password.ts";

/**
 * The row that a key or a unique field names, without its hashes, if the password is its own, and otherwise null.
 * No rule applies, since whoever logs in is still anonymous. A missing row takes as long as a wrong password.
 */
export async function findByPassword(
  execution: Execution,
  typeName: string,
  naming: Entries,
  password: string,
): Promise<Entries | null> {
  const { model, plans, store } = execution.runtime;
  const type = model.types.get(typeName);
  if (!type)
    throw badInput(`There is no stored type \`${typeName}\`.${didYouMean(typeName, model.types.keys())}`);
  const secrets = storedFields(type).filter(
    (field): field is ValueField => field.kind === "value" && !!field.password,
  );
  if (secrets.length === 0) throw badInput(`${typeName} has no @password field.`);

  const unique = uniqueNamed(type, naming);
  const { plan } = await plans.obtain(execution, `password ${idOf(unique)}`, () => {
    const filter = and([uniqueFilter(unique, ({ given }) => given), notDeleted(type)]);
    return selectOutput(store.dialect, firstOf(type, filter, plainRow(type)));
  });
  const bindings = giving(execution.bindings, valuesIn(unique.fields, naming));
  const row = JSON.parse(
    (await (execution.session ?? store).value(plan, bindings)) as string,
  ) as Entries | null;

  const hash = row?.[secrets[0]!.name];
  if (typeof hash !== "string") return hashPassword(password).then(() => null);
  if (!(await verifyPassword(password, hash))) return null;
  return Object.fromEntries(
    Object.entries(row!).filter(([name]) => !secrets.some((field) => field.name === name)),
  );
}
