import type { Faker } from "@faker-js/faker";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import type { Storage, ValueField } from "../../../schema/model.ts";
import { isTemporal } from "../../../schema/scalars/storages.ts";
import { badInput } from "../../base/engine-error.ts";
import type { Hooks } from "../../plan/hooks.ts";
import type { Chance } from "./chance.ts";
import { valueAt } from "./magnitudes.ts";
import { currentFakerName } from "./old-faker-names.ts";

/** What a field's `@mock` names: a method of Faker, or a mock in the hooks. */
export function mockOf(field: ValueField, chance: Chance, hooks: Hooks | undefined): () => unknown {
  const name = field.mock!.replace(/\(\)$/, "");
  const subject = `${field.owner.name}.${field.name} is mocked with ${name}`;
  if (!name.startsWith("faker.")) {
    const own = name.replace(/^mocke?r?s?\./, "");
    const mock = hooks?.mock(own);
    if (mock) return () => mock(chance.random);
    throw badInput(
      `${subject}, but no hooks have that mock. Add \`mocks: { ${own}: (ctx) => … }\`, and pass --hooks.`,
    );
  }

  const methods = methodsOf(chance.faker);
  const path = currentFakerName(name.slice("faker.".length));
  // Left to itself it gives numbers that no Int can hold.
  if (path === "number.int") return () => chance.between(0, 99_999);
  const method = methods.get(`faker.${path}`);
  if (!method)
    throw badInput(`${subject}, which Faker does not have.${didYouMean(`faker.${path}`, methods.keys())}`);
  return () => {
    try {
      return method();
    } catch {
      throw badInput(`${subject}, which needs arguments. Write a mock in the hooks instead.`);
    }
  };
}

/** Faker gives prices as text and dates as objects, whatever the field's type. */
export function asStored(value: unknown, storage: Storage): unknown {
  if (value instanceof Date) return valueAt(value.getTime(), isTemporal(storage) ? storage : "datetime");
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") return value;
  if (storage === "integer") return Math.round(Number(value));
  if (storage === "real") return Number(value);
  return storage === "text" || typeof value === "bigint" ? String(value) : value;
}

function methodsOf(faker: Faker): Map<string, () => unknown> {
  const modules = Object.entries(faker).filter(([name]) => name !== "fakerCore") as [string, object][];
  return new Map(
    modules.flatMap(([name, module]) =>
      Object.entries(module).flatMap(([method, value]: [string, unknown]) =>
        typeof value === "function" ? [[`faker.${name}.${method}`, value as () => unknown] as const] : [],
      ),
    ),
  );
}
