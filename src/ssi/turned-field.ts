// A plane wave in three dimensions: the free field of a section, turned about the z axis.
import type { Point } from '../bem/segment.js';
import type { Point3d } from '../bem/surface/vectors.js';
import { waveTypes } from '../green/waves.js';
import { matrixOf, multiply, type ComplexMatrix } from '../numerics/matrix.js';
import type { FreeField } from './free-field.js';

export class TurnedField {
  /** The point of the surface, on the wave's line through (0, 0), that has the control motion's phase. */
  readonly origin: Point3d;
  /** The section's axes x, y and z, in the problem's. */
  private readonly axes: Record<string, Record<string, number>>;

  constructor(private readonly section: FreeField) {
    const { azimuth, origin } = section.incident;
    // Right angles are exact, so that what is at rest stays so.
    const [cos, sin] = [Math.cos, Math.sin].map((of) =>
      (azimuth % 90 === 0 ? Math.round : Number)(of((azimuth * Math.PI) / 180)),
    );
    this.axes = { x: { x: cos, y: sin, z: 0 }, y: { x: -sin, y: cos, z: 0 }, z: { x: 0, y: 0, z: 1 } };
    this.origin = [origin * cos, origin * sin, 0];
  }

  /** A point's distance along the wave's way, and its depth. */
  inPlane([x, y, z]: Point3d): Point {
    return [x * this.axes.x.x + y * this.axes.x.y, z];
  }

  /** The displacements, as a column with three rows for each point. */
  at(frequency: number, points: readonly Point3d[]): ComplexMatrix {
    const [own, all] = [waveTypes[this.section.wave].loads, waveTypes['3d'].loads];
    const { data } = this.section.at(
      frequency,
      points.flatMap((point) => this.inPlane(point)),
      own.length,
    );
    const turn = matrixOf(own.length, 3, (i, j) => [this.axes[own[i]][all[j]], 0]);
    return {
      ...multiply({ rows: points.length, columns: own.length, data }, turn),
      rows: 3 * points.length,
      columns: 1,
    };
  }
}
