/** Computes once for each object, and forgets the result along with the object. */
export function memoize<Subject extends object, Result>(
  compute: (subject: Subject) => Result,
): (subject: Subject) => Result {
  const results = new WeakMap<Subject, Result>();
  return (subject) => {
    let result = results.get(subject);
    if (result === undefined) results.set(subject, (result = compute(subject)));
    return result;
  };
}

/** Computes on the first call, and never again. */
export function lazily<Result>(compute: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => (made ??= { result: compute() }).result;
}
