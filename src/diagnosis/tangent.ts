/** A sparse vector. */
export interface Sparse {
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

/** A normal counts as dependent if no more than `negligible` of its length is outside the span of the others. */
export interface Normal extends Sparse {
  readonly negligible: number;
}

/** One variable's entries of the matrix whose columns are the normals. All before `first` are eliminated. */
interface Row {
  readonly variable: number;
  first: number;
  /** The column of `entries[0]`. */
  readonly offset: number;
  readonly entries: number[];
}

/**
 * The directions that are orthogonal to some sparse normals, from a QR factorisation by Givens rotations, row by
 * row (George and Heath's method). Only Q is kept, as its rotations. The work grows with the square of the
 * matrix's bandwidth.
 */
export class TangentSpace {
  /** The normals that add nothing to the others' span, by index. */
  readonly dependent: number[] = [];
  /** The coordinates that the rotations turn the normals' span into. */
  private readonly pivots: number[] = [];
  /** Two variables for each rotation, and its cosine and sine. */
  private readonly planes: number[] = [];
  private readonly angles: number[] = [];

  constructor(normals: readonly Normal[], variables: number) {
    const order = bandOrder(normals, variables);
    const rows = new Array<Row | undefined>(variables);
    const startingAt = order.map((): Row[] => []);
    order.forEach((index, column) => {
      const { indices, values } = normals[index];
      indices.forEach((variable, k) => {
        if (!rows[variable]) {
          rows[variable] = { variable, first: column, offset: column, entries: [] };
          startingAt[column].push(rows[variable]);
        }
        const row = rows[variable];
        extend(row, column + 1);
        row.entries[column - row.offset] = values[k];
      });
    });

    const triangle = new Array<Row | undefined>(order.length);
    order.forEach((index, column) => {
      for (const row of startingAt[column]) this.merge(row, triangle);
      const pivot = triangle[column];
      if (pivot && Math.abs(pivot.entries[column - pivot.offset]) > normals[index].negligible) {
        this.pivots.push(pivot.variable);
        return;
      }
      this.dependent.push(index);
      if (!pivot) return;
      pivot.first++;
      this.merge(pivot, triangle);
    });
  }

  get rank(): number {
    return this.pivots.length;
  }

  /** Takes from `vector` its part in the normals' span. */
  project(vector: Float64Array): void {
    const { planes, angles } = this;
    for (let k = 0; k < planes.length; k += 2) {
      const a = vector[planes[k]];
      const b = vector[planes[k + 1]];
      vector[planes[k]] = angles[k] * a + angles[k + 1] * b;
      vector[planes[k + 1]] = angles[k] * b - angles[k + 1] * a;
    }
    for (const pivot of this.pivots) vector[pivot] = 0;
    for (let k = planes.length - 2; k >= 0; k -= 2) {
      const a = vector[planes[k]];
      const b = vector[planes[k + 1]];
      vector[planes[k]] = angles[k] * a - angles[k + 1] * b;
      vector[planes[k + 1]] = angles[k] * b + angles[k + 1] * a;
    }
  }

  /** Rotates `row` against the triangle's rows, until it vanishes or starts where none of them does. */
  private merge(row: Row, triangle: (Row | undefined)[]): void {
    for (; row.first < endOf(row); row.first++) {
      if (row.entries[row.first - row.offset] === 0) continue;
      const pivot = triangle[row.first];
      if (!pivot) {
        triangle[row.first] = row;
        return;
      }
      this.rotate(pivot, row);
    }
  }

  /** Eliminates the first entry of `row`. Both rows start in the same column. */
  private rotate(pivot: Row, row: Row): void {
    const end = Math.max(endOf(pivot), endOf(row));
    extend(pivot, end);
    extend(row, end);
    const upper = pivot.entries;
    const lower = row.entries;
    let i = row.first - pivot.offset;
    let j = row.first - row.offset;
    // Scaled, as the squares of a row that has all but vanished would underflow.
    const size = Math.abs(upper[i]) + Math.abs(lower[j]);
    const length = Math.sqrt((upper[i] / size) ** 2 + (lower[j] / size) ** 2);
    const cosine = upper[i] / size / length;
    const sine = lower[j] / size / length;
    for (; i < upper.length; i++, j++) {
      const a = upper[i];
      const b = lower[j];
      upper[i] = cosine * a + sine * b;
      lower[j] = cosine * b - sine * a;
    }
    this.planes.push(pivot.variable, row.variable);
    this.angles.push(cosine, sine);
  }
}

function endOf({ offset, entries }: Row): number {
  return offset + entries.length;
}

function extend(row: Row, end: number): void {
  while (endOf(row) < end) row.entries.push(0);
}

/** Keeps normals that share a variable near each other: breadth first, from a far end of each connected part. */
function bandOrder(normals: readonly Sparse[], variables: number): number[] {
  const users = Array.from({ length: variables }, (): number[] => []);
  normals.forEach(({ indices }, index) => indices.forEach((variable) => users[variable].push(index)));
  const search = (starts: Iterable<number>): number[] => {
    const [isListed, isFollowed] = [new Uint8Array(normals.length), new Uint8Array(variables)];
    const order: number[] = [];
    const list = (index: number): void => {
      if (!isListed[index]) order.push(index);
      isListed[index] = 1;
    };
    let next = 0;
    for (const start of starts) {
      for (list(start); next < order.length; next++) {
        for (const variable of normals[order[next]].indices) {
          if (!isFollowed[variable]) users[variable].forEach(list);
          isFollowed[variable] = 1;
        }
      }
    }
    return order;
  };
  return search(search(normals.keys()).reverse()).reverse();
}
