import { BackendError } from "../backend.ts";

export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => resolve(undefined);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", onAbort));
  });
}

/**
 * Throws a `BackendError` if the time runs out first. Seconds are counted one by one, so a computer that sleeps,
 * or a thread that is busy with something else, uses up only one.
 */
export function withinSeconds<T>(seconds: number, promise: Promise<T>, complaint: string): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setInterval(() => {
      if (--seconds > 0) return;
      clearInterval(timer);
      reject(new BackendError(complaint));
    }, 1000);
    // In Node, waiting for a device that nobody wants any more must not keep the process alive.
    timer.unref?.();
    promise.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

/** A failure may pass, as a lack of memory does, so it is not kept. */
export function cached<T>(cache: Map<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  if (!cache.has(key)) {
    const making = make();
    making.catch(() => cache.delete(key));
    cache.set(key, making);
  }
  return cache.get(key)!;
}
