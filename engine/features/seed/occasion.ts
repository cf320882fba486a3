import { DAY, MINUTE, SEED_TIME, type Chance } from "./chance.ts";

/** What the values of one row have in common, so that its email suits its name, and its dates each other. */
export class Occasion {
  readonly chance: Chance;
  /** How many times the value at hand has been refused. Later tries range more widely. */
  attempt = 0;
  #person: { firstName: string; lastName: string } | undefined;
  #time: number | undefined;

  constructor(chance: Chance) {
    this.chance = chance;
  }

  get person(): { firstName: string; lastName: string } {
    const { person } = this.chance.faker;
    if (this.attempt > 0 || !this.#person)
      this.#person = { firstName: person.firstName(), lastName: person.lastName() };
    return this.#person;
  }

  /** When the row came to be. */
  get time(): number {
    return (this.#time ??= SEED_TIME - 60 * DAY - this.chance.between(0, (700 * DAY) / MINUTE) * MINUTE);
  }
}
