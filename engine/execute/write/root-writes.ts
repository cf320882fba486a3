import type { StoredType } from "../../../schema/model.ts";
import type { WriteVerb } from "../../api/root-fields.ts";
import { badInput } from "../../base/engine-error.ts";
import { valuesIn, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { mustAllow } from "../../plan/visible-rows.ts";
import { identity } from "../context/changes.ts";
import { clone } from "./clone.ts";
import { mustNameExactly } from "./exact-rows.ts";
import { notFound } from "./integrity.ts";
import { exists, storedKey, type RowScope } from "./lookups.ts";
import { judgeAhead, permitNow } from "./permissions.ts";
import { restore } from "./restore.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { updateAll } from "./update.ts";
import { upsert } from "./upsert.ts";
import { requireVisibleBefore } from "./visible-before.ts";

export interface RootWrite {
  readonly unit: UnitOfWork;
  readonly type: StoredType;
  readonly args: Entries;
  /** The rows that a bulk write has chosen. */
  readonly targets: readonly RowKey[];
  /** Reads the field's result from these rows, as they are now. Each write calls it once. */
  readonly report: (keys: readonly RowKey[]) => Promise<void>;
}

/** What each kind of mutation field does. */
export const ROOT_WRITES: Record<WriteVerb, (write: RootWrite) => Promise<void>> = {
  create: (write) => eachInput(write, (input) => write.unit.writes.create(write.unit, write.type, input)),

  upsert: (write) =>
    eachInput(write, (input) =>
      upsert(write.unit, write.type, input, write.args.on as string | undefined, isPlural(write)),
    ),

  async update(write) {
    const { unit, type, args } = write;
    mustAllow(unit.execution, type, "UPDATE");
    if (args.inputs)
      await judgeAhead(
        unit,
        type,
        inputsOf(args).map((input) => valuesIn(type.key.fields, input)),
      );
    return eachInput(write, async (input) => {
      const key = await named(write, input, "visible");
      await unit.writes.update(unit, type, key, input, { shifts: isPlural(write) });
      return key;
    });
  },

  clone(write) {
    const { unit, type, args } = write;
    mustAllow(unit.execution, type, "CREATE");
    return eachInput(write, async (input) => {
      const key = await named(write, input, "visible");
      requireVisibleBefore(unit, type, key, () => notFound(type, key));
      return clone(unit, type, key, input, args.as);
    });
  },

  restore(write) {
    const { unit, type } = write;
    mustAllow(unit.execution, type, "DELETE");
    return eachInput(write, async (input) => {
      const key = await named(write, input, "restorable");
      await permitNow(unit, type, key, "DELETE");
      await restore(unit, type, key);
      return key;
    });
  },

  async delete(write) {
    const { unit, type, args } = write;
    mustAllow(unit.execution, type, "DELETE");
    const present = new Map<string, RowKey>();
    for (const input of inputsOf(args)) {
      const key = await storedKey(unit, type, valuesIn(type.key.fields, input));
      if (await exists(unit, type, key, args.force === true ? "restorable" : "visible", true))
        present.set(identity(type, key), key);
    }
    await ROOT_WRITES.deleteMany({ ...write, targets: [...present.values()] });
  },

  async deleteMany({ unit, type, args, targets, report }) {
    mustAllow(unit.execution, type, "DELETE");
    await mustNameExactly(unit, type, targets);
    await report(targets);
    await unit.writes.remove(unit, type, targets, { force: args.force === true });
  },

  async updateMany({ unit, type, args, targets, report }) {
    mustAllow(unit.execution, type, "UPDATE");
    await mustNameExactly(unit, type, targets);
    await judgeAhead(unit, type, targets);
    await updateAll(unit, type, targets, args.set as Entries);
    await report(targets);
  },
};

async function eachInput(
  { args, report }: RootWrite,
  write: (input: Entries) => Promise<RowKey>,
): Promise<void> {
  const keys: RowKey[] = [];
  for (const input of inputsOf(args)) keys.push(await write(input));
  await report(keys);
}

function isPlural({ args }: RootWrite): boolean {
  return inputsOf(args).length > 1;
}

function inputsOf({ input, inputs }: Entries): readonly Entries[] {
  if (Boolean(input) === Boolean(inputs))
    throw badInput(`Give either \`input\` or \`inputs\`${input ? ", not both" : ""}.`);
  return (inputs ?? [input]) as Entries[];
}

async function named({ unit, type }: RootWrite, input: Entries, scope: RowScope): Promise<RowKey> {
  const key = await storedKey(unit, type, valuesIn(type.key.fields, input));
  if (await exists(unit, type, key, scope, true)) return key;
  throw notFound(type, key);
}
