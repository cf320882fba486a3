/**
 * Keeps what was used lately, up to a total weight. It has two generations, so a hit costs one look-up:
 * when the young one fills, the old one is dropped whole.
 */
export class BoundedCache<Value> {
  readonly #capacity: number;
  #young = new Map<string, { value: Value; weight: number }>();
  #old = new Map<string, { value: Value; weight: number }>();
  #weight = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: string): Value | undefined {
    const young = this.#young.get(key);
    if (young) return young.value;
    const old = this.#old.get(key);
    return old && this.set(key, old.value, old.weight);
  }

  set(key: string, value: Value, weight = 1): Value {
    if (weight > this.#capacity / 2) return value;
    if (this.#weight + weight > this.#capacity / 2) {
      [this.#old, this.#young, this.#weight] = [this.#young, new Map(), 0];
    }
    this.#young.set(key, { value, weight });
    this.#weight += weight;
    return value;
  }

  clear(): void {
    [this.#old, this.#young, this.#weight] = [new Map(), new Map(), 0];
  }
}
