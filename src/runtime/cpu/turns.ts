const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Lets the thread hear its messages. A timer would wait up to 4 ms, which is longer than a small model's solve. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    channel ??= new MessageChannel();
    channel.port1.onmessage ??= () => waiting.shift()!();
    waiting.push(resolve);
    channel.port2.postMessage(undefined);
  });
}
