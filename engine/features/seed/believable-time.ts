import type { Storage } from "../../../schema/model.ts";
import { DAY, HOUR, MINUTE, SEED_TIME } from "./chance.ts";
import type { Occasion } from "./occasion.ts";

const EARLY = /\b(created?|start|starts|started|begin|begins|from|since|opened|opens|in|ordered|order)\b/;
const LATE =
  /\b(end|ends|ended|until|to|out|due|expires?|expiry|closed|closes|finished|completed|updated|modified|last)\b/;

/** Instants for a field's name. Within a row, what starts comes before what ends. */
export function believableTime(words: string, storage: Storage): (occasion: Occasion) => number {
  const [from, to] = LATE.test(words) ? [21, 60] : EARLY.test(words) ? [0, 0] : [1, 20];
  return (occasion) => {
    const { chance, attempt } = occasion;
    if (attempt > 2) return SEED_TIME - chance.between(-attempt * 100_000, attempt * 500_000) * MINUTE;
    if (storage === "time") return (from > 20 ? 14 : 8) * HOUR + chance.between(0, 20) * 15 * MINUTE;
    if (/\b(birth|birthday|birthdate|born|dob)\b/.test(words))
      return SEED_TIME - chance.between(18 * 366, 80 * 365) * DAY;
    return occasion.time + chance.between((from * DAY) / MINUTE, (to * DAY) / MINUTE) * MINUTE;
  };
}
