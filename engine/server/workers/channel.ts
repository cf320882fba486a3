import type { EventEmitter } from "node:events";
import { EngineError } from "../../base/engine-error.ts";

/** Either end of the pipe between the primary and a worker. */
export type Pipe = Pick<EventEmitter, "on"> & {
  send?(message: object, sent: (error: Error | null) => void): unknown;
};

/** Functions whose arguments and results are plain JSON. */
type Calls<T> = { [Name in keyof T]: (...args: never[]) => unknown };

type Local = Readonly<Record<string, (...args: never[]) => unknown>>;

type Message =
  | { readonly call: string; readonly args: never[]; readonly id?: number | undefined }
  | { readonly id: number; readonly result?: unknown; readonly failure?: string };

/** Calls the functions of another process, and answers its calls. Messages arrive in the order sent. */
export class Channel<Remote extends Calls<Remote>> {
  readonly #pipe: Pipe;
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  #count = 0;
  #gone = false;

  constructor(pipe: Pipe, local: Local) {
    this.#pipe = pipe;
    pipe.on("message", (message: Message) => void this.#receive(message, local));
    pipe.on("disconnect", () => {
      this.#gone = true;
      for (const { resolve } of this.#waiting.values()) resolve(undefined);
      this.#waiting.clear();
    });
  }

  /** Gives undefined if the other process goes away first. */
  ask<Name extends keyof Remote & string>(
    call: Name,
    ...args: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>> | undefined> {
    if (this.#gone) return Promise.resolve(undefined);
    const id = ++this.#count;
    this.#send({ call, args, id });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  tell<Name extends keyof Remote & string>(call: Name, ...args: Parameters<Remote[Name]>): void {
    this.#send({ call, args });
  }

  async #receive(message: Message, local: Local): Promise<void> {
    const { id } = message;
    if (!("call" in message)) {
      const waiter = this.#waiting.get(message.id);
      this.#waiting.delete(message.id);
      if (message.failure === undefined) waiter?.resolve(message.result);
      else waiter?.reject(new EngineError("UNAVAILABLE", message.failure));
      return;
    }

    try {
      const result = await local[message.call]!(...message.args);
      if (id) this.#send({ id, result });
    } catch (error) {
      if (!id) throw error;
      this.#send({ id, failure: (error as Error).message });
    }
  }

  /** A send fails only where the other process has gone, which `disconnect` reports. */
  #send(message: Message): void {
    if (!this.#gone) this.#pipe.send!(message, () => {});
  }
}
