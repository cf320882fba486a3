import type { Interest } from "../../store/feed.ts";
import { Topic } from "./topic.ts";

/** The interests in events that this engine's writes must serve: its own subscribers', and other engines'. */
export class Topics {
  readonly #byName = new Map<string, Topic>();
  #listed: readonly Interest[] = [];
  #others = new Map<string, Interest>();

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  get(name: string): Topic | undefined {
    return this.#byName.get(name);
  }

  add(interest: Interest): void {
    if (!interest.topic) return;
    if (!this.#byName.has(interest.topic)) this.#byName.set(interest.topic, new Topic());
    this.#byName.get(interest.topic)!.add(interest);
  }

  remove({ id, topic: name = "" }: Interest): void {
    const topic = this.#byName.get(name);
    topic?.remove(id);
    if (topic?.interests.size === 0) this.#byName.delete(name);
  }

  /** A feed gives the same list until it changes, which then costs nothing here. */
  setOthers(listed: readonly Interest[], own: ReadonlyMap<string, Interest>): void {
    if (listed === this.#listed) return;
    const others = new Map(
      listed.filter(({ id }) => !own.has(id)).map((interest) => [interest.id, interest]),
    );
    for (const [id, interest] of this.#others) if (!others.has(id)) this.remove(interest);
    for (const [id, interest] of others) if (!this.#others.has(id)) this.add(interest);
    [this.#listed, this.#others] = [listed, others];
  }
}
