/** Reads the binary format of WebAssembly, as far as is needed to find each instruction. */
export class WasmReader {
  readonly bytes: Uint8Array;
  offset = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.offset++]!;
  }

  /** A LEB128 number. A signed one is passed over correctly, but its value is not the one returned. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes that follow their own count. */
  sized(): Uint8Array {
    const length = this.number();
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  list<Item>(item: () => Item): Item[] {
    return Array.from({ length: this.number() }, item);
  }

  /** Passes over one instruction and gives its opcode. One with the prefix 0xfc is `0xfc00` and its number. */
  instruction(): number {
    const first = this.byte();
    const opcode = first === 0xfc ? 0xfc00 + this.number() : first;
    if (opcode === BR_TABLE) this.list(() => this.number());
    if (opcode === F32_CONST) this.offset += 4;
    if (opcode === F64_CONST) this.offset += 8;

    const operands = OPERAND_COUNTS.get(opcode);
    if (operands === undefined) throw new Error(`Unknown WebAssembly instruction 0x${opcode.toString(16)}.`);
    for (let count = 0; count < operands; count++) this.number();
    return opcode;
  }
}

const BR_TABLE = 0x0e;
const F32_CONST = 0x43;
const F64_CONST = 0x44;

/** Ranges of opcodes, with how many LEB128 numbers follow each. */
const RANGES: readonly (readonly [from: number, to: number, operands: number])[] = [
  [0x00, 0x01, 0], // unreachable, nop
  [0x02, 0x04, 1], // block, loop, if
  [0x05, 0x05, 0], // else
  [0x0b, 0x0b, 0], // end
  [0x0c, 0x0e, 1], // branches
  [0x0f, 0x0f, 0], // return
  [0x10, 0x10, 1], // call
  [0x11, 0x11, 2], // call_indirect
  [0x1a, 0x1b, 0], // drop, select
  [0x20, 0x24, 1], // locals and globals
  [0x28, 0x3e, 2], // loads and stores
  [0x3f, 0x42, 1], // memory.size, memory.grow, integer constants
  [0x43, 0xc4, 0], // float constants, arithmetic
  [0xfc00, 0xfc07, 0], // saturating conversions
  [0xfc0a, 0xfc0a, 2], // memory.copy
  [0xfc0b, 0xfc0b, 1], // memory.fill
];

const OPERAND_COUNTS = new Map(
  RANGES.flatMap(([from, to, operands]) =>
    Array.from({ length: to - from + 1 }, (_, index) => [from + index, operands] as const),
  ),
);
