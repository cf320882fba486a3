import { writesOf, type Notice } from "../../store/feed.ts";

/** Other workers' live queries hear of a burst this much later, at most. */
const PAUSE_MS = 4;

/**
 * Sends a worker's notices of writes. Each wakes the primary and every other worker, which costs them about what the
 * write did. So the first goes at once, and those that follow it closely go together.
 */
export class NoticeBatch {
  readonly #send: (notice: Notice) => void;
  #waiting: Notice[] = [];
  #pausing = false;

  constructor(send: (notice: Notice) => void) {
    this.#send = send;
  }

  add(notice: Notice): void {
    this.#waiting.push(notice);
    if (!this.#pausing) this.#flush();
  }

  #flush(): void {
    const notices = this.#waiting.splice(0);
    this.#pausing = notices.length > 0;
    if (!this.#pausing) return;
    const tables = [...new Set(notices.flatMap(({ tables }) => tables))];
    this.#send({ tables, writes: notices.flatMap(writesOf), events: [] });
    setTimeout(() => this.#flush(), PAUSE_MS);
  }
}
