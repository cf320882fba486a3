import { limitExceeded, type Limits } from "../../base/limits.ts";
import { memoize } from "../../base/memoize.ts";
import type { ResultStream } from "./result-stream.ts";

/** A request is kept as text and as values, and one that is sent to other engines is kept there too. */
const BYTES_PER_REQUEST_CHARACTER = 4;

/** One caller's subscriptions that made the same request. They hold the same results, so those count once. */
interface Group {
  readonly streams: Set<ResultStream>;
  readonly requestBytes: number;
  /** The most that one of the streams has held since they were last counted. */
  resultBytes: number;
}

/** One caller's open subscriptions, within `maxSubscriptions` and `subscriptionMemory`. */
class CallerShare {
  count = 0;
  readonly #limits: Limits;
  readonly #groups = new Map<string, Group>();
  /** Never less than the truth. It is counted anew only once it passes the limit. */
  #bytes = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  add(stream: ResultStream, request: string): void {
    const group = this.#groups.get(request) ?? this.#open(request);
    group.streams.add(stream);
    this.count++;
    stream.onGrowth = () => this.#grow(group, stream.heldBytes);
    stream.onEnd(() => {
      this.count--;
      group.streams.delete(stream);
      if (group.streams.size > 0) return;
      this.#groups.delete(request);
      this.#bytes -= bytesOf(group);
    });
  }

  /** Ends the subscriptions that hold the most, until the rest fit. One that is alone has only its own limits. */
  trim(): void {
    const { subscriptionMemory } = this.#limits;
    if (this.#bytes <= subscriptionMemory || this.#groups.size === 1) return;
    const groups = [...this.#groups.values()];
    for (const group of groups) this.#recount(group);
    // Of equals the newest goes first.
    groups.sort((a, b) => bytesOf(a) - bytesOf(b));
    while (this.#bytes > subscriptionMemory && groups.length > 1) {
      const error = limitExceeded(this.#limits, "subscriptionMemory");
      for (const stream of groups.pop()!.streams) stream.drop(error);
    }
  }

  #open(request: string): Group {
    const requestBytes = request.length * BYTES_PER_REQUEST_CHARACTER;
    const group = { streams: new Set<ResultStream>(), requestBytes, resultBytes: 0 };
    this.#groups.set(request, group);
    this.#bytes += requestBytes;
    return group;
  }

  #grow(group: Group, bytes: number): void {
    if (bytes <= group.resultBytes) return;
    this.#bytes += bytes - group.resultBytes;
    group.resultBytes = bytes;
    this.trim();
  }

  #recount(group: Group): void {
    let most = 0;
    for (const { heldBytes } of group.streams) most = Math.max(most, heldBytes);
    this.#bytes += most - group.resultBytes;
    group.resultBytes = most;
  }
}

function bytesOf({ requestBytes, resultBytes }: Group): number {
  return requestBytes + resultBytes;
}

const sharesUnder = memoize<Limits, Map<string, CallerShare>>(() => new Map());

/**
 * Counts a new subscription towards its caller's share, until it ends. It throws where the caller has too many, and
 * may end this stream or others of the caller's where they hold too much. The host program has no such share.
 */
export function countTowardsShare(limits: Limits, stream: ResultStream, request: string): void {
  const { callerId } = stream;
  if (callerId === undefined) return;
  const shares = sharesUnder(limits);
  const share = shares.get(callerId) ?? new CallerShare(limits);
  if (share.count >= limits.maxSubscriptions) throw limitExceeded(limits, "maxSubscriptions");

  shares.set(callerId, share);
  share.add(stream, request);
  stream.onEnd(() => share.count === 0 && shares.delete(callerId));
  share.trim();
}
