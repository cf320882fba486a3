import type { Delivery, Interest, Notice } from "../../store/feed.ts";
import type { WorkerCalls } from "./calls.ts";
import type { Channel } from "./channel.ts";

type Peer = Pick<Channel<WorkerCalls>, "ask" | "tell">;

/** The primary's part of the workers' feed: it passes on interests, and puts events in commit order. */
export class Relay {
  readonly #peers = new Set<Peer>();
  readonly #interests = new Map<string, { readonly interest: Interest; readonly owner: Peer }>();
  #held: { readonly time: number; readonly events: readonly Delivery[] }[] = [];
  #releasing = false;

  add(peer: Peer): void {
    this.#peers.add(peer);
    for (const { interest } of this.#interests.values()) peer.tell("shared", interest);
  }

  remove(peer: Peer): void {
    this.#peers.delete(peer);
    for (const [id, { owner }] of this.#interests) if (owner === peer) this.withdraw(id);
  }

  async share(owner: Peer, interest: Interest): Promise<void> {
    this.#interests.set(interest.id, { interest, owner });
    await Promise.all(this.#othersThan(owner).map((peer) => peer.ask("shared", interest)));
  }

  withdraw(id: string): void {
    this.#interests.delete(id);
    for (const peer of this.#peers) peer.tell("withdrawn", id);
  }

  /** Live queries read the latest state whatever the order, so only events are held back. */
  committed(writer: Peer, { tables, writes, events }: Notice, time: number): void {
    for (const peer of this.#othersThan(writer)) peer.tell("receive", { tables, writes, events: [] });
    if (events.length === 0) return;
    this.#held.push({ time, events });
    if (!this.#releasing) void this.#release();
  }

  /**
   * Notices come by one pipe for each worker, and may overtake each other. But one transaction at a time holds
   * the write lock, so any with an earlier time than one in hand has ended, and a flush brings in its notice.
   */
  async #release(): Promise<void> {
    this.#releasing = true;
    while (this.#held.length > 0) {
      const latest = this.#held.reduce((most, { time }) => Math.max(most, time), 0);
      await Promise.all([...this.#peers].map((peer) => peer.ask("flush")));
      const due = this.#held.filter(({ time }) => time <= latest).sort((a, b) => a.time - b.time);
      this.#held = this.#held.filter(({ time }) => time > latest);
      this.#deliver(due.flatMap(({ events }) => events));
    }
    this.#releasing = false;
  }

  #deliver(deliveries: readonly Delivery[]): void {
    for (const peer of this.#peers) {
      const events = deliveries.filter(({ interest }) => this.#interests.get(interest)?.owner === peer);
      if (events.length > 0) peer.tell("receive", { tables: [], events });
    }
  }

  #othersThan(one: Peer): Peer[] {
    return [...this.#peers].filter((peer) => peer !== one);
  }
}
