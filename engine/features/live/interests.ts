import { uuidV7 } from "../../base/uuid.ts";
import type { Feed, Interest } from "../../store/feed.ts";
import { Topics } from "./topics.ts";

export interface Declared {
  readonly id: string;
  /** Resolves once every engine's writes serve the interest. */
  readonly shared: Promise<void>;
  withdraw(): void;
}

/** What this engine's subscribers want. The feed is kept told of it. */
export class Interests {
  readonly own = new Map<string, Interest>();
  /** Those that want events, with other engines' too. */
  readonly topics = new Topics();
  readonly #feed: Feed;
  readonly #changed: () => void;

  constructor(feed: Feed, changed: () => void) {
    this.#feed = feed;
    this.#changed = changed;
  }

  /** This engine's own writes serve it at once. */
  declare(wanted: Omit<Interest, "id">): Declared {
    const id = uuidV7();
    const interest = { id, ...wanted };
    this.own.set(id, interest);
    this.topics.add(interest);
    this.#changed();

    const shared = (async () => this.#feed.share(interest))();
    // A withdrawal must not overtake the sharing.
    const tellFeed = (): void => this.#feed.withdraw(id);
    return {
      id,
      shared,
      withdraw: () => {
        this.own.delete(id);
        this.topics.remove(interest);
        this.#changed();
        shared.then(tellFeed, tellFeed);
      },
    };
  }
}
