import { Body } from "../../outbound/body.ts";
import { Allowance } from "../allowance.ts";
import {
  Stopped,
  Thrown,
  type Immediates,
  type Invocation,
  type Outline,
  type Runner,
  type Services,
} from "../runner.ts";
import type { Report } from "./guest.ts";
import { Machine, type Program } from "./machine.ts";
import { linker } from "./modules.ts";
import { transpile } from "./transpile.ts";
import { Uploads } from "./uploads.ts";

const MAX_IDLE_MACHINES = 32;

/**
 * Runs a hooks file in QuickJS. Each running hook has a machine to itself, so one that is stopped takes no other
 * with it, and no hook can reach the `ctx` of another.
 */
export class Sandbox implements Runner {
  readonly outline: Outline;
  readonly schedules: unknown;
  readonly #load: () => Promise<Machine>;
  readonly #timeout: number;
  readonly #idle: Machine[] = [];
  /** For scalars and mocks, whose callers cannot wait for a new machine. */
  #standing: { machine: Machine; rewind: () => void; replacing?: boolean } | undefined;

  private constructor(first: Machine, load: () => Promise<Machine>, timeout: number) {
    this.outline = first.outline;
    this.schedules = first.schedules;
    this.#load = load;
    this.#timeout = timeout;
    if (typeof this.outline === "object" && (this.outline.scalars ?? this.outline.mocks)) this.#stand(first);
    else this.#idle.push(first);
  }

  static async open(source: Program, immediates: Immediates): Promise<Sandbox> {
    const program = {
      ...source,
      code: source.modules ? linker(source.modules) : transpile(source.code, source.name),
    };
    const loadAgain = (): Promise<Machine> => Machine.load(program, { ...immediates, log() {} });
    return new Sandbox(await Machine.load(program, immediates), loadAgain, program.timeout);
  }

  async call(invocation: Invocation, services: Services): Promise<unknown> {
    const uploads = new Uploads();
    const text = uploads.stringify(invocation);
    const machine = this.#idle.pop() ?? (await this.#load());
    const allowance = new Allowance(this.#timeout, invocation.effects?.timeout);

    const bodies = { request: bodyIn(invocation.values[0]) };
    let report = machine.step("start", text, services, allowance.left, bodies);
    while ("request" in report) {
      const request = uploads.restore(report.request, report.request[0] !== "execute");
      const answer = await allowance.waitFor(() => services.answer(request));
      if (allowance.left <= 0) throw new Stopped("time");
      report = machine.step("answer", JSON.stringify(answer), services, allowance.left, {
        ...bodies,
        answer: bodyIn(answer.value),
      });
    }
    // A stuck hook's ctx is still alive, so its machine must serve no other.
    if (!("stuck" in report) && !machine.spent && this.#idle.length < MAX_IDLE_MACHINES)
      this.#idle.push(machine);
    return uploads.restore(valueOf(report));
  }

  callNow(invocation: Invocation, immediates: Immediates): unknown {
    const standing = this.#standing!;
    const { machine, rewind } = standing;
    const text = new Uploads().stringify({ ...invocation, now: true });
    try {
      return valueOf(machine.step("start", text, immediates, this.#timeout));
    } finally {
      if (machine.broken) rewind();
      if (machine.spent && !standing.replacing) {
        standing.replacing = true;
        this.#load().then(
          (fresh) => this.#stand(fresh),
          () => (standing.replacing = false),
        );
      }
    }
  }

  close(): void {
    this.#idle.length = 0;
  }

  #stand(machine: Machine): void {
    this.#standing = { machine, rewind: machine.save() };
  }
}

/** A request and a response each hold one, and a digest is one. */
function bodyIn(value: unknown): Body | undefined {
  const body = value instanceof Body ? value : (value as { body?: unknown } | null | undefined)?.body;
  return body instanceof Body ? body : undefined;
}

function valueOf(report: Report): unknown {
  if ("returned" in report) return report.value;
  throw "failure" in report ? new Thrown(report.failure) : new Stopped("stuck");
}
