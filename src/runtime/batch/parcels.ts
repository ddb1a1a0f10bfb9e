const MOST_KEPT = 16;
const MOST_CELLS = 2 ** 17;

/**
 * Arrays for the inputs on their way to a machine. V8 collects all garbage after every few megabytes of new arrays,
 * on cores that the workers need, so small ones are used again.
 */
export class Parcels {
  private readonly idle: Float64Array<ArrayBuffer>[] = [];

  /** It may hold old numbers. A message copies an array's whole buffer, so it must be of just this length. */
  take(cells: number): Float64Array<ArrayBuffer> {
    const index = this.idle.findIndex(({ length }) => length === cells);
    return index < 0 ? new Float64Array(cells) : this.idle.splice(index, 1)[0];
  }

  giveBack(parcel: Float64Array<ArrayBuffer>): void {
    if (parcel.length <= MOST_CELLS && this.idle.push(parcel) > MOST_KEPT) this.idle.shift();
  }
}
