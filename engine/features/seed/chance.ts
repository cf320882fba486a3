import type { Faker } from "@faker-js/faker";

/** Seeded rows are dated around this instant rather than the clock's, so that a seed always gives the same rows. */
export const SEED_TIME = Date.UTC(2026, 0, 1);
export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000] as const;

/** All the randomness of one seeding. */
export class Chance {
  readonly faker: Faker;
  #keys = 0;

  constructor(faker: Faker) {
    this.faker = faker;
  }

  readonly random = (): number => this.faker.number.float();

  /** Both ends are included. */
  between(min: number, max: number): number {
    return min + Math.floor(this.random() * (max - min + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)]!;
  }

  /** A UUIDv7 that is greater than the last, and less than those that the engine makes later. */
  uuid(): string {
    const time = (SEED_TIME - 1000 * DAY + 1000 * this.#keys++).toString(16).padStart(12, "0");
    return `${time.slice(0, 8)}-${time.slice(8)}-7${this.faker.string.uuid().slice(15)}`;
  }
}

/** Faker is large, so it is loaded here, with one locale. Its shared instance would mix up two seedings. */
export async function chanceFrom(seeds: number[]): Promise<Chance> {
  const { faker: shared } = await import("@faker-js/faker/locale/en");
  const faker = new (shared.constructor as typeof Faker)({ locale: shared.rawDefinitions });
  faker.seed(seeds);
  faker.setDefaultRefDate(SEED_TIME);
  return new Chance(faker);
}
