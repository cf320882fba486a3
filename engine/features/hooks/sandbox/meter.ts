import { WasmReader } from "./wasm-reader.ts";

// QuickJS asks whether to stop only between bytecodes, so one call of a built-in could run for hours, and nothing
// can interrupt WebAssembly from outside on its own thread. So each loop of QuickJS's own code is made to burn
// fuel, and to read the clock when that runs out. The clock is the host's function, and it may throw.

export interface Metered {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The imported function that the module now calls every so often, whatever it is doing. */
  readonly clock: { readonly module: string; readonly name: string };
}

/** The export under which the module's first global, the pointer of its C stack, is reached. */
export const STACK_POINTER = "stackPointer";

const SECTION = { types: 1, imports: 2, globals: 6, exports: 7, code: 10 };
const KIND = { function: 0, memory: 2, global: 3 };
const [I32, F64, NO_RESULT, MUTABLE] = [0x7f, 0x7c, 0x40, 1];
const [LOOP, IF, END, CALL, DROP, GET, SET] = [0x03, 0x04, 0x0b, 0x10, 0x1a, 0x23, 0x24];
const [CONST, LESS, SUBTRACT, SHIFT_RIGHT, COPY, FILL] = [0x41, 0x48, 0x6b, 0x76, 0xfc0a, 0xfc0b];

/** Turns of a loop between two readings of the clock. Its top bit is clear, so it encodes the same when signed. */
const FULL_TANK = 20_000;
/** Copying 2 ** 5 bytes costs as much as one turn. */
const COPY_SHIFT = 5;

export function meter(original: Uint8Array): Metered {
  const reader = new WasmReader(original);
  const header = original.subarray(0, (reader.offset = 8));
  const sections: [id: number, content: Uint8Array][] = [];
  while (!reader.done) sections.push([reader.byte(), reader.sized()]);
  const section = (id: number): WasmReader => new WasmReader(sections.find(([each]) => each === id)![1]);

  const { index, ...clock } = findClock(section(SECTION.types), section(SECTION.imports));
  const newGlobal = [I32, MUTABLE, CONST, 0, END];
  const name = [...new TextEncoder().encode(STACK_POINTER)];
  const changed = new Map([
    [SECTION.globals, appended(section(SECTION.globals), [newGlobal, newGlobal])],
    [SECTION.exports, appended(section(SECTION.exports), [[name.length, ...name, KIND.global, 0]])],
    [SECTION.code, meteredCode(section(SECTION.code), section(SECTION.globals).number(), index)],
  ]);
  const parts = sections.flatMap(([id, content]) => [[id], ...sized(changed.get(id) ?? content)]);
  return { bytes: joined([header, ...parts]), clock };
}

/** Names are minified, but the clock is the only import that takes nothing and gives a float. */
function findClock(types: WasmReader, imports: WasmReader): Metered["clock"] & { index: number } {
  const signatures = types.list(() => `${types.byte()}(${types.sized().join()})${types.sized().join()}`);
  const text = (): string => new TextDecoder().decode(imports.sized());
  const functions = imports
    .list(() => {
      const [module, name, kind] = [text(), text(), imports.byte()];
      if (kind === KIND.function) return [{ module, name, signature: signatures[imports.number()]! }];
      if (kind !== KIND.memory) throw new Error(`QuickJS imports ${name}, which is no function or memory.`);
      for (let limits = imports.byte() + 1; limits > 0; limits--) imports.number();
      return [];
    })
    .flat();

  const [clock, other] = functions.filter(({ signature }) => signature.endsWith(`()${F64}`));
  if (!clock || other) throw new Error("This build of QuickJS does not import exactly one clock.");
  return { module: clock.module, name: clock.name, index: functions.indexOf(clock) };
}

function meteredCode(code: WasmReader, firstNewGlobal: number, clock: number): Uint8Array {
  const [fuel, length] = [encoded(firstNewGlobal), encoded(firstNewGlobal + 1)];
  const burn = (amount: number[]): Uint8Array =>
    joined([
      [GET, ...fuel, ...amount, SUBTRACT, SET, ...fuel],
      [GET, ...fuel, CONST, 0, LESS, IF, NO_RESULT],
      [CONST, ...encoded(FULL_TANK), SET, ...fuel, CALL, ...encoded(clock), DROP, END],
    ]);
  const perTurn = burn([CONST, 1]);
  // The number of bytes is on top of the stack, where it must still be afterwards.
  const perCopy = joined([
    [SET, ...length, GET, ...length],
    burn([GET, ...length, CONST, COPY_SHIFT, SHIFT_RIGHT]),
  ]);

  const bodies = code.list(() => {
    const body = new WasmReader(code.sized());
    const parts: Uint8Array[] = [];
    let copied = 0;
    const insert = (at: number, instructions: Uint8Array): void => {
      parts.push(body.bytes.subarray(copied, (copied = at)), instructions);
    };

    body.list(() => [body.number(), body.byte()]);
    while (!body.done) {
      const start = body.offset;
      const opcode = body.instruction();
      if (opcode === LOOP) insert(body.offset, perTurn);
      else if (opcode === COPY || opcode === FILL) insert(start, perCopy);
    }
    return sized(joined([...parts, body.bytes.subarray(copied)]));
  });
  return joined([encoded(bodies.length), ...bodies.flat()]);
}

function appended(list: WasmReader, items: readonly number[][]): Uint8Array {
  return joined([encoded(list.number() + items.length), list.bytes.subarray(list.offset), ...items]);
}

function sized(content: Uint8Array): ArrayLike<number>[] {
  return [encoded(content.length), content];
}

function encoded(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...encoded(value >>> 7)];
}

function joined(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}
