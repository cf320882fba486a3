const PAGE = 65_536;
/** QuickJS is built to start with this much, of which its data and its C stack take about `RESERVED`. */
const INITIAL = 256 * PAGE;
const RESERVED = 84 * PAGE;
const MAXIMUM = 32_768 * PAGE;

/** The memory of one QuickJS. Its maximum is what bounds a hook, since QuickJS's own limit miscounts in WebAssembly. */
export class Heap extends WebAssembly.Memory {
  /** What must be taken out of use, where the limit is below the least memory that QuickJS starts with. */
  readonly surplus: number;
  readonly #maximum: number;
  /** Whether the last wish for more memory was refused. */
  exhausted = false;

  constructor(limit: number) {
    const maximum = Math.min(Math.max(RESERVED + limit, INITIAL), MAXIMUM);
    super({ initial: INITIAL / PAGE, maximum: Math.ceil(maximum / PAGE) });
    this.surplus = Math.max(INITIAL - RESERVED - limit, 0);
    this.#maximum = maximum;
  }

  /** WebAssembly never gives memory back, and garbage in it would count against the next hook. */
  get bloated(): boolean {
    return this.buffer.byteLength > (INITIAL + this.#maximum) / 2;
  }

  override grow(pages: number): number {
    this.exhausted = true;
    const before = super.grow(pages);
    this.exhausted = false;
    return before;
  }

  /** Gives the function that makes the memory as it is now. */
  save(): () => void {
    const words = new Uint32Array(this.buffer);
    let end = words.length;
    while (words[end - 1] === 0) end--;
    const used = words.slice(0, end);
    return () => {
      new Uint32Array(this.buffer).fill(0, end).set(used);
      this.exhausted = false;
    };
  }
}
