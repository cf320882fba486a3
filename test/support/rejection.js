/** What a promise rejects with. It throws if the promise resolves. */
export function rejection(promise) {
  return promise.then(
    () => Promise.reject(new Error("The promise was expected to reject.")),
    (error) => error,
  );
}
