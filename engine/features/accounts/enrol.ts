import type { StoredField } from "../../../schema/model.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { begin } from "../../execute/execute.ts";
import { permitEmbedded } from "../../execute/write/permissions.ts";
import { couldSet } from "../../execute/write/settable.ts";
import { transact } from "../../execute/write/transact.ts";
import { createAccount, type Account } from "./account.ts";
import { claimsOf } from "./callers.ts";
import { refuseRetiredKey } from "./retired-keys.ts";

/** Makes an account for someone who signs up. `given` is the part of the input that they wrote themselves. */
export async function enrol(unit: UnitOfWork, input: Entries, given = input): Promise<Account> {
  const account = await createAccount(unit, input);
  await refuseRetiredKey(unit, account);
  await permitFields(unit, account, given);
  return account;
}

/** The type's own rules do not bear on signing up, but those of its fields do. They judge the new account as the caller. */
async function permitFields(outer: UnitOfWork, account: Account, input: Entries): Promise<void> {
  const { runtime } = outer.execution;
  if (!runtime.model.guarded) return;
  const { type, email } = runtime.model.accounts!;
  const execution = Object.assign(begin(runtime, claimsOf(account, "")), { unit: outer });
  await transact(execution, async (unit) => {
    for (const [name, value] of Object.entries(input)) {
      const field = type.fields.get(name) as StoredField;
      if (field === email || value === undefined) continue;
      if (field.kind === "value") permitEmbedded(unit, field, value, "CREATE");
      if (!(await couldSet(unit, type, account.key, field)))
        throw new EngineError(
          "FORBIDDEN",
          `No rule allows you to create ${type.name}.${name}.`,
          details(type, [field]),
        );
    }
  });
}
