import { EngineError } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { Announcer } from "./announcer.ts";
import { EventStreams } from "./event-streams.ts";
import { writesOf, type Feed, type FeedMember, type Notice } from "../../store/feed.ts";
import { Interests } from "./interests.ts";
import { LiveQueries } from "./live-queries.ts";
import { soloFeed } from "./solo-feed.ts";

const hubs = new WeakMap<Runtime, Hub>();

/** Joins a runtime's writes and subscribers to a feed. It follows writes only while someone is subscribed. */
class Hub implements FeedMember {
  readonly events: EventStreams;
  readonly liveQueries: LiveQueries;
  readonly #runtime: Runtime;
  readonly #interests: Interests;
  readonly #announcer: Announcer;

  constructor(runtime: Runtime, feed: Feed) {
    this.#runtime = runtime;
    this.#interests = new Interests(feed, () => this.#follow());
    this.events = new EventStreams(this.#interests);
    this.liveQueries = new LiveQueries(runtime, this.#interests, feed.isShared);
    this.#announcer = new Announcer(feed, this.#interests, this.liveQueries);
    feed.join(this);
  }

  receive(notice: Notice): void {
    for (const delivery of notice.events) this.events.deliver(delivery);
    this.liveQueries.written(writesOf(notice));
  }

  missed(): void {
    this.events.endAll(
      new EngineError(
        "UNAVAILABLE",
        "The engine lost touch with others, and missed events. Subscribe again.",
      ),
    );
    this.liveQueries.wakeAll();
  }

  needed(byOthers: boolean): void {
    this.#announcer.neededByOthers = byOthers;
    this.#follow();
  }

  #follow(): void {
    const { observers } = this.#runtime;
    if (this.#announcer.neededByOthers || this.#interests.own.size > 0) observers.add(this.#announcer);
    else observers.delete(this.#announcer);
  }
}

/** Makes a runtime one of several engines on a database. Call it before the first write or subscription. */
export function joinFeed(runtime: Runtime, feed: Feed): void {
  hubs.set(runtime, new Hub(runtime, feed));
}

/** Joins the store's own feed, if it has one, so that other engines hear of every write from now on. */
export function joinStoreFeed(runtime: Runtime): void {
  if (runtime.store.feed) joinFeed(runtime, runtime.store.feed);
}

export function hubOf(runtime: Runtime): Hub {
  if (!hubs.has(runtime)) joinFeed(runtime, soloFeed());
  return hubs.get(runtime)!;
}

/** Ends every subscription, each once its subscriber has read what was sent. */
export function endSubscriptions(runtime: Runtime): void {
  const hub = hubs.get(runtime);
  hub?.events.endAll();
  hub?.liveQueries.endAll();
}
