export function share(count: number, total: number): string {
  return `${count} of ${total} (${((100 * count) / total).toFixed(1)}%)`;
}

/** Gives the cells of a table whose figures are held to a floor, and keeps those that fall below theirs. */
export class Floors {
  readonly missed: string[] = [];

  hold(what: string, text: string, holds: boolean): string {
    if (holds) return text;
    this.missed.push(`${what}: ${text}`);
    return `${text} **missed**`;
  }

  share(what: string, count: number, total: number, least: number): string {
    return this.hold(what, share(count, total), count / total >= least);
  }
}
