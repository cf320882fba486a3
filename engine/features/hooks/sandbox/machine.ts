import variant from "@jitl/quickjs-wasmfile-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type EmscriptenModule,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from "quickjs-emscripten-core";
import { Stopped, Thrown, type Failure, type Immediates, type Outline } from "../runner.ts";
import { isStackOverflow } from "../../../base/result.ts";
import { GUEST, GUEST_FILE, type Report } from "./guest.ts";
import { Heap } from "./heap.ts";
import { STACK_POINTER } from "./meter.ts";
import { ENTRY, wrapped, type Modules } from "./modules.ts";
import { callNative, type Bodies } from "./natives.ts";
import { quickJSBinary } from "./quickjs-binary.ts";
import { parseWithBytes } from "./uploads.ts";

const STACK_BYTES = 256 * 1024;
/** Past its deadline, QuickJS gets this many readings of the clock to stop by itself, which tells the line that it was at. */
const GRACE = 20;
/** Loading is timed apart from hooks, since it includes parsing, and a short --hook-timeout must not prevent it. */
const LEAST_LOADING_MS = 3000;

export interface Program {
  readonly code: string;
  readonly name: string;
  /** Where it imports other files. */
  readonly modules?: Modules | undefined;
  readonly timeout: number;
  readonly memory: number;
}

type Entry = "adopt" | "start" | "answer" | "report";

/** One QuickJS in a memory of its own, with the hooks loaded. It runs one hook at a time. */
export class Machine {
  outline!: Outline;
  schedules: unknown;
  /** It was stopped in the midst of something, so its memory can no longer be trusted. */
  broken = false;
  readonly #heap: Heap;
  #context!: QuickJSContext;
  #entries!: Record<Entry, QuickJSHandle>;
  #stackPointer!: WebAssembly.Global;
  #immediates: Immediates;
  #bodies: Bodies = {};
  #deadline = Infinity;
  #grace = GRACE;
  #late = false;

  private constructor(memory: number, immediates: Immediates) {
    this.#heap = new Heap(memory);
    this.#immediates = immediates;
  }

  /** Throws `Thrown` or `Stopped` if the program's top level does not run to its end. */
  static async load(program: Program, immediates: Immediates): Promise<Machine> {
    const machine = new Machine(program.memory, immediates);
    await machine.#instantiate();
    machine.#within(Math.max(program.timeout, LEAST_LOADING_MS), () => machine.#evaluate(program));
    return machine;
  }

  get spent(): boolean {
    return this.broken || this.#heap.bloated;
  }

  /** Starts a hook, or answers its request, and runs until it can go no further. Throws `Stopped` at a limit. */
  step(
    entry: "start" | "answer",
    text: string,
    immediates: Immediates,
    milliseconds: number,
    bodies: Bodies = {},
  ): Report {
    this.#immediates = immediates;
    this.#bodies = bodies;
    const report = this.#within(milliseconds, () => {
      const { runtime } = this.#context;
      const early = this.#context.newString(text).consume((argument) => this.#call(entry, argument));
      if (early && !runtime.hasPendingJob()) return parseWithBytes(early) as Report;
      this.#context.unwrapResult(runtime.executePendingJobs());
      return parseWithBytes(this.#call("report")) as Report;
    });
    if (!this.#late && !this.#heap.exhausted) return report;
    throw this.#stop("failure" in report ? report.failure : undefined);
  }

  /** Gives the function that brings the machine back to this moment, without waiting for anything. */
  save(): () => void {
    const restoreHeap = this.#heap.save();
    const stackPointer: unknown = this.#stackPointer.value;
    return () => {
      restoreHeap();
      this.#stackPointer.value = stackPointer;
      this.broken = this.#late = false;
    };
  }

  async #instantiate(): Promise<void> {
    const { module, clock } = await quickJSBinary();
    const emscriptenModule = {
      instantiateWasm: (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) => {
        imports[clock.module]![clock.name] = () => this.#readClock();
        const instance = new WebAssembly.Instance(module, imports);
        this.#stackPointer = instance.exports[STACK_POINTER] as WebAssembly.Global;
        receive(instance);
        return instance.exports;
      },
      postRun: (loaded: EmscriptenModule) => loaded._malloc(this.#heap.surplus),
    };
    // The package's types describe its CommonJS build, in which the default export lies one level deeper.
    const base = variant as unknown as QuickJSSyncVariant;
    const quickJS = await newQuickJSWASMModuleFromVariant(
      newVariant(base, { wasmMemory: this.#heap, emscriptenModule }),
    );

    const runtime = quickJS.newRuntime({ maxStackSizeBytes: STACK_BYTES });
    runtime.setInterruptHandler(() => (this.#late ||= performance.now() > this.#deadline));
    runtime.setModuleLoader((name) => ({
      error: new Error(
        `Hooks that are given as text cannot import "${name}". Give the path of their file as hooksName.`,
      ),
    }));
    this.#context = runtime.newContext();
  }

  #evaluate({ code, name, modules }: Program): void {
    const context = this.#context;
    const log = context.newFunction("log", (line) => void this.#immediates.log(context.getString(line)));
    const random = context.newFunction("random", () => context.newNumber(this.#immediates.random()));
    const native = context.newFunction("native", (text, buffer?: QuickJSHandle) => {
      const bytes = buffer
        ? context.getArrayBuffer(buffer).consume(({ value }) => value.slice())
        : new Uint8Array();
      const answer = callNative(context.getString(text), bytes, this.#bodies);
      return typeof answer === "string" ? context.newString(answer) : context.newArrayBuffer(answer);
    });
    const makeGuest = context.unwrapResult(context.evalCode(GUEST, GUEST_FILE, { type: "global" }));
    const guest = context.unwrapResult(
      context.callFunction(makeGuest, context.undefined, log, random, native),
    );
    const entry = (property: Entry): QuickJSHandle => context.getProp(guest, property);
    this.#entries = {
      adopt: entry("adopt"),
      start: entry("start"),
      answer: entry("answer"),
      report: entry("report"),
    };

    if (modules) {
      const compile = context.newFunction("compile", (handle) => {
        const file = context.getString(handle);
        return context.evalCode(wrapped(file, modules[file]!), file === ENTRY ? name : file, {
          type: "global",
        });
      });
      context.setProp(context.global, "compile", compile);
    }
    const evaluated = context.evalCode(code, modules ? GUEST_FILE : name, { type: "module" });
    if (evaluated.error) throw new Thrown(this.#failureOf(evaluated.error));
    context.runtime.executePendingJobs();
    const state = context.getPromiseState(evaluated.value);
    if (state.type === "pending") throw new Stopped("stuck");
    if (state.type === "rejected") throw new Thrown(this.#failureOf(state.error));
    Object.assign(
      this,
      JSON.parse(this.#call("adopt", state.value)) as Pick<Machine, "outline" | "schedules">,
    );
  }

  #call(entry: Entry, ...values: QuickJSHandle[]): string {
    const context = this.#context;
    const result = context.callFunction(this.#entries[entry], context.undefined, values);
    if (result.error) throw new Thrown(this.#failureOf(result.error));
    return result.value.consume((text) => (entry === "answer" ? "" : context.getString(text)));
  }

  #failureOf(error: QuickJSHandle): Failure {
    const dumped = this.#context.dump(error) as Partial<Failure> | null | undefined;
    return { message: String(dumped?.message ?? dumped), stack: String(dumped?.stack ?? "") };
  }

  /** Whatever is thrown through QuickJS leaves its work half done. */
  #within<T>(milliseconds: number, work: () => T): T {
    this.#deadline = performance.now() + milliseconds;
    this.#grace = GRACE;
    try {
      return work();
    } catch (error) {
      this.broken = true;
      if (this.#late || this.#heap.exhausted)
        throw this.#stop(error instanceof Thrown ? error.failure : undefined);
      if (error instanceof Thrown || error instanceof Stopped) throw error;
      throw new Stopped(isStackOverflow(error) ? "stack" : "crash", String(error));
    } finally {
      this.#deadline = Infinity;
      this.#bodies = {};
    }
  }

  #stop(failure: Failure | undefined): Stopped {
    this.broken = true;
    return new Stopped(this.#heap.exhausted ? "memory" : "time", failure?.stack);
  }

  #readClock(): number {
    if (performance.now() <= this.#deadline || this.#grace-- > 0) return Date.now();
    this.#late = true;
    throw new Stopped("time");
  }
}
