import { readCell, type Frame, type SceneLayout, type Thing } from "../drawing/layout.ts";

export type Triple = [x: number, y: number, z: number];

/** A thing of one instance at one time. Between frames it moves linearly; outside them it rests. */
export class Pose {
  private readonly before: Frame;
  private readonly after: Frame;
  private readonly share: number = 0;

  constructor(
    private readonly layout: SceneLayout,
    private readonly row: Float32Array,
    { frames }: Thing,
    time: number,
  ) {
    let next = 0;
    while (frames.length > 1 && next < frames.length && this.timeOf(frames[next]) <= time) next++;
    this.before = frames[Math.max(0, next - 1)];
    this.after = frames[Math.min(next, frames.length - 1)];
    if (this.before !== this.after) {
      const start = this.timeOf(this.before);
      this.share = (time - start) / (this.timeOf(this.after) - start);
    }
  }

  /** How many numbers the statement gives for `field`. */
  count(field: string): number {
    return this.before[field]?.length ?? 0;
  }

  get(field: string, place: number = 0, otherwise: number = 0): number {
    const cells = this.before[field];
    if (!cells || place >= cells.length) return otherwise;
    const from = readCell(this.layout, this.row, cells[place]);
    if (this.share === 0) return from;
    return from + this.share * (readCell(this.layout, this.row, this.after[field]![place]) - from);
  }

  point(field: string = "position"): Triple {
    return [this.get(field, 0), this.get(field, 1), this.get(field, 2)];
  }

  private timeOf(frame: Frame): number {
    return readCell(this.layout, this.row, frame.time![0]);
  }
}

/** The time of each of a thing's frames; for one that does not move, a single time. */
export function frameTimes(layout: SceneLayout, row: Float32Array, { frames }: Thing): number[] {
  return frames.map(({ time }) => (time ? readCell(layout, row, time[0]) : 0));
}

/** From the first frame to the last in any of `rows`, if anything moves. */
export function timeSpan(layout: SceneLayout, rows: readonly Float32Array[]): [number, number] | undefined {
  let [start, end] = [Infinity, -Infinity];
  const moving = layout.layers.filter((layer) => layer.moves).flatMap((layer) => layer.things);
  for (const { frames } of moving) {
    for (const row of rows) {
      const [first, last] = [frames[0], frames.at(-1)!].map(({ time }) => readCell(layout, row, time![0]));
      if (Number.isFinite(first + last)) [start, end] = [Math.min(start, first), Math.max(end, last)];
    }
  }
  return start < end ? [start, end] : undefined;
}
