import { distanceOf } from '../../green/orientation.js';
import { depthRuns, horizontalDistance, type PointGroup } from '../../green/point-group.js';
import type { StaticImage } from '../../green/static-image.js';
import type { InverseTransform } from './inverse-transform.js';
import type { Grid } from './grid.js';
import type { DepthBlock, Depths } from './spectra.js';

/** The distinct depths of a group of points. Those at depth i are the points from starts[i] up to starts[i + 1]. */
export interface GroupDepths extends Depths {
  readonly starts: readonly number[];
}

export function depthsOf(group: PointGroup): GroupDepths {
  const starts = depthRuns(group);
  return { layer: group.layer, starts, z: Float64Array.from(starts.slice(0, -1), (first) => group.z[first]) };
}

/** All pairs of a group of sources and a group of receivers, whose radial fields are added to `out`. */
export class PairBlock implements DepthBlock {
  from = 0;
  readonly to = Infinity;

  constructor(
    readonly sourcePoints: PointGroup,
    readonly receiverPoints: PointGroup,
    readonly sources: GroupDepths,
    readonly receivers: GroupDepths,
    readonly images: readonly StaticImage[],
    readonly out: Float64Array,
    /** All horizontal distances of its pairs, ascending, if they are known to be few. */
    readonly distances?: ArrayLike<number>,
  ) {}

  get pairs(): number {
    return this.sourcePoints.x.length * this.receiverPoints.x.length;
  }

  /** Bounds on the horizontal distance of a pair, m. */
  distanceRange(): [number, number] {
    const [x, y] = (['x', 'y'] as const).map((axis) => {
      const [[sourceLeft, sourceRight], [left, right]] = [this.sourcePoints[axis], this.receiverPoints[axis]].map(
        (values) =>
          values ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))] : [0, 0],
      );
      return [Math.max(0, left - sourceRight, sourceLeft - right), Math.max(right - sourceLeft, sourceRight - left)];
    });
    return [distanceOf(x[0], y[0]), distanceOf(x[1], y[1])];
  }

  visit(i: number, j: number, transform: InverseTransform): void {
    const { sourcePoints, receiverPoints, sources, receivers, out } = this;
    for (let s = sources.starts[i]; s < sources.starts[i + 1]; s++) {
      for (let r = receivers.starts[j]; r < receivers.starts[j + 1]; r++)
        transform.add(
          horizontalDistance(sourcePoints, s, receiverPoints, r),
          out,
          sourcePoints.place[s] + receiverPoints.place[r],
        );
    }
  }
}

/** The points of a grid, with the places `[source depth][depth][offset]`. */
export function gridPoints({ sources, receivers, offsets }: Grid, pairLength: number): [PointGroup, PointGroup] {
  const group = ({ layer, z }: Depths, xs: ArrayLike<number>, stride: number): PointGroup => {
    const count = z.length * xs.length;
    const points = {
      layer,
      x: new Float64Array(count),
      y: undefined,
      z: new Float64Array(count),
      place: new Int32Array(count),
    };
    for (let i = 0; i < count; i++) {
      points.x[i] = xs[i % xs.length];
      points.z[i] = z[Math.floor(i / xs.length)];
      points.place[i] = i * stride;
    }
    return points;
  };
  return [group(sources, [0], receivers.z.length * offsets.length * pairLength), group(receivers, offsets, pairLength)];
}
