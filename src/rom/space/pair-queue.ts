import { distanceOf } from '../../green/orientation.js';
import type { PointGroup } from '../../green/point-group.js';
import { waveTypes, type AnyWave } from '../../green/waves.js';
import type { HeapMatrix, ModeSums } from '../../numerics/heap-matrix.js';

/** Pairs summed at once, few enough to stay in the cache. */
export const BATCH_PAIRS = 128;

/** Pairs of points that wait for their sums over the offset modes. They are written signed by `oddPlaces`. */
export class PairQueue {
  /** For each waiting pair: where it goes, and the sign of its offset. */
  private readonly places: number[] = [];
  private readonly signs: number[] = [];
  private waiting = 0;

  /** `sense` is 1 if the outer points are the sources, and −1 if they are the receivers. */
  constructor(
    private readonly wave: AnyWave,
    private readonly sums: ModeSums,
    private readonly tables: HeapMatrix,
    private readonly outer: PointGroup,
    private readonly sense: number,
    private readonly out: Float64Array,
  ) {}

  /** Adds the pairs of a run of outer points and a run of `points`, whose depths have this row of the tables. */
  add(outerFrom: number, outerTo: number, points: PointGroup, from: number, to: number, row: number): void {
    const { x, y, place } = this.outer;
    for (let o = outerFrom; o < outerTo; o++) {
      for (let i = from; i < to; i++) {
        const dx = this.sense * (points.x[i] - x[o]);
        this.sums.set(this.waiting, distanceOf(dx, y && points.y ? points.y[i] - y[o] : 0), this.tables, row);
        this.signs[this.waiting] = dx > 0 ? 1 : dx < 0 ? -1 : 0;
        this.places[this.waiting] = place[o] + points.place[i];
        if (++this.waiting === BATCH_PAIRS) this.flush();
      }
    }
  }

  flush(): void {
    const { sums, out, places, signs, waiting } = this;
    const { oddPlaces } = waveTypes[this.wave];
    sums.evaluate(waiting);
    for (let p = 0; p < waiting; p++) sums.values.writeRow(p, out, places[p], oddPlaces, signs[p]);
    this.waiting = 0;
  }
}
