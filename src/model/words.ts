// Counts and rates, as messages, the terminal and the page all write them.
const COUNT = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const RATE = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export function formatCount(count: number): string {
  return COUNT.format(count);
}

/** "1 slot", "2,000 slots". */
export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function formatRate(perSecond: number): string {
  return RATE.format(perSecond);
}
