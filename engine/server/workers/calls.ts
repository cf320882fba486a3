import type { Fault } from "../../../schema/fault.ts";
import type { Interest, Notice } from "../../store/feed.ts";
import type { Samples } from "../metrics.ts";
import type { HistoryList, PastOperation } from "../operation-history.ts";

/** What a worker may ask of the primary. */
export interface PrimaryCalls {
  /** The worker can take calls. It is told the other workers' interests, and then to `start`. */
  hello(): void;
  /** Resolves once every other worker has the interest. */
  share(interest: Interest): Promise<void>;
  withdraw(id: string): void;
  /** `time` was read from the machine's monotonic clock while the transaction held the write lock. */
  committed(notice: Notice, time: number): void;
  samples(): Promise<Samples[]>;
  pastOperations(list: HistoryList): Promise<PastOperation[]>;
}

/** What the primary may ask of a worker. */
export interface WorkerCalls {
  /** Opens the database and listens. Gives the API's URL. */
  start(faults: readonly Fault[]): Promise<string>;
  shared(interest: Interest): void;
  withdrawn(id: string): void;
  receive(notice: Notice): void;
  /** Does nothing. Its answer follows the notices of all that the worker had committed. */
  flush(): void;
  samples(): Samples;
  pastOperations(list: HistoryList): PastOperation[];
  pause(): Promise<void>;
  reload(): Promise<void>;
  resume(faults: readonly Fault[]): void;
  stop(): void;
}
