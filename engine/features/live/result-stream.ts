import { EngineError } from "../../base/engine-error.ts";
import { encodeResult, type EncodedResult } from "../../base/result.ts";

/** How much a subscriber may leave unread when another commit has events for it. */
const MAX_BACKLOG = 16 * 1024 * 1024;
/** About what a waiting result costs in memory, besides its text. */
const OVERHEAD = 100;

const DONE = { done: true, value: undefined } as const;

/** One subscriber's results, from when they are made until they are read. */
export class ResultStream implements AsyncIterableIterator<EncodedResult> {
  /** Resolves once no later commit, on any engine, can be missed, or else once the stream has ended. */
  ready: Promise<void> = Promise.resolve();
  /** Whose share it counts towards. `onGrowth` tells the share that `heldBytes` has grown, and may end the stream. */
  callerId: string | undefined;
  onGrowth: (() => void) | undefined;
  /** Gives each result the form in which it is sent, as it is read. */
  encode: ((result: EncodedResult) => EncodedResult) | undefined;

  /** Results are taken from the end of `#front`, and added to the end of `#back`. */
  #front: EncodedResult[] = [];
  #back: EncodedResult[] = [];
  #backlog = 0;
  /** A live query's newest result, while it is unread, and the one that the subscriber gets before it. */
  #newest: EncodedResult | undefined;
  #previous: EncodedResult | undefined;
  readonly #readers: ((result: IteratorResult<EncodedResult>) => void)[] = [];
  readonly #cleanups: (() => void)[] = [];
  #latestBytes = 0;
  #ended = false;
  #veto: (() => Promise<EncodedResult | undefined>) | undefined;
  /** The answer of the latest veto, and whether results have come since it was asked. */
  #vetoed: Promise<EncodedResult | undefined> = Promise.resolve(undefined);
  #unvetted = false;

  get ended(): boolean {
    return this.#ended;
  }

  /** About what is kept for it: its unread events, or its live query's latest result. */
  get heldBytes(): number {
    return Math.max(this.#backlog, this.#latestBytes);
  }

  /** Adds one commit's events. However many they are, a subscriber that has kept up gets them all. */
  append(events: readonly EncodedResult[]): void {
    if (this.#backlog <= MAX_BACKLOG) {
      for (const event of events) this.#add(event);
      if (!this.#ended) this.onGrowth?.();
      return;
    }
    this.drop(
      new EngineError(
        "LIMIT_EXCEEDED",
        "The subscriber left more than 16 MB of events unread, and was dropped. Subscribe again, and read faster.",
      ),
    );
  }

  /** Gives a live query's result. It takes the place of any that is unread, but for the first. */
  update(result: EncodedResult): void {
    this.#latestBytes = result.body.length;
    if (!this.#ended) this.onGrowth?.();
    if (this.#ended) return;
    this.#newest = undefined;
    if (result.body === this.#previous?.body) return;
    if (this.#previous && this.#readers.length === 0) {
      this.#newest = result;
      this.#unvetted = true;
    } else {
      this.#previous = result;
      this.#add(result);
    }
  }

  /** Ends the stream once what it holds has been read, with a last result if there is one. */
  end(last?: EncodedResult): void {
    if (this.#ended) return;
    if (this.#newest) this.#add(this.#newest);
    if (last) this.#add(last);
    this.#newest = this.#previous = undefined;
    this.#ended = true;
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
    for (const reader of this.#readers.splice(0)) reader(DONE);
  }

  fail({ message, extensions }: EngineError): void {
    this.end(encodeResult({ errors: [{ message, extensions }] }));
  }

  /** Ends the stream with an error, and frees what is unread. */
  drop(error: EngineError): void {
    this.#discard();
    this.fail(error);
  }

  onEnd(cleanup: () => void): void {
    if (this.#ended) cleanup();
    else this.#cleanups.push(cleanup);
  }

  /** Has `veto` asked before each commit's results are handed over. A failure that it gives ends the stream instead. */
  guard(veto: () => Promise<EncodedResult | undefined>): void {
    this.#veto = veto;
  }

  next(): Promise<IteratorResult<EncodedResult>> {
    const { encode } = this;
    const next = this.#veto ? this.#next().then((result) => this.#vetted(result)) : this.#next();
    return encode ? next.then((result) => (result.done ? result : { value: encode(result.value) })) : next;
  }

  async #vetted(result: IteratorResult<EncodedResult>): Promise<IteratorResult<EncodedResult>> {
    if (result.done || result.value.refused) return result;
    if (this.#unvetted) this.#vetoed = this.#vetoed.then((earlier) => earlier ?? this.#veto!());
    this.#unvetted = false;
    const failure = await this.#vetoed;
    if (!failure) return result;
    void this.return();
    return { done: false, value: failure };
  }

  #next(): Promise<IteratorResult<EncodedResult>> {
    const value = this.#take();
    if (value) return Promise.resolve({ done: false, value });
    return this.#ended ? Promise.resolve(DONE) : new Promise((resolve) => this.#readers.push(resolve));
  }

  return(): Promise<IteratorResult<EncodedResult>> {
    this.#discard();
    this.end();
    return Promise.resolve(DONE);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #add(value: EncodedResult): void {
    if (this.#ended) return;
    this.#unvetted = true;
    const reader = this.#readers.shift();
    if (reader) return reader({ done: false, value });
    this.#back.push(value);
    this.#backlog += value.body.length + OVERHEAD;
  }

  #take(): EncodedResult | undefined {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    const queued = this.#front.pop();
    if (queued) {
      this.#backlog -= queued.body.length + OVERHEAD;
      return queued;
    }
    const newest = this.#newest;
    if (newest) [this.#previous, this.#newest] = [newest, undefined];
    return newest;
  }

  #discard(): void {
    this.#front = [];
    this.#back = [];
    this.#backlog = 0;
    this.#newest = undefined;
  }
}
