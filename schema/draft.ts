/** A part of the model while the compiler is still filling it in. */
export type Draft<T> = {
  -readonly [K in keyof T]: T[K] extends readonly (infer Item)[]
    ? Item[]
    : T[K] extends ReadonlyMap<infer Name, infer Value>
      ? Map<Name, Value>
      : T[K];
};

export function draft<T>(part: T): Draft<T> {
  return part as Draft<T>;
}
