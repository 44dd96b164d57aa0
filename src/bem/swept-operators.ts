// The regular part of a mesh's operators in a sweep. Steps of the ladder that have the same mesh and rule share one basis,
// since a wide basis has fewer frequencies than its parts together. They differ in their interior points alone.
import type { SweptRange } from '../green/abilities.js';
import { asRows } from '../numerics/matrix.js';
import { chunks } from '../numerics/sequences.js';
import type { BlockProvider } from './blocks.js';
import { addRegularPart, type Operators, type Quadrature } from './operators.js';
import { SweptSum } from './swept-sum.js';

export interface SharedSteps {
  /** Descending, Hz. */
  readonly frequencies: readonly number[];
  readonly rule: Quadrature;
  /** The coordinates of the sources at nodes, and of the interior points of all steps. */
  readonly nodes: Float64Array;
  readonly interior: readonly number[];
  /** Of the operators. */
  readonly columns: number;
}

function addRun(sum: Float64Array, to: number, values: Float64Array, from: number, length: number): void {
  for (let i = 0; i < length; i++) sum[to + i] += values[from + i];
}

export class SweptOperators {
  private readonly sum: SweptSum;
  /** The place of each distinct interior point among the sources, by its coordinates. */
  private readonly places = new Map<string, number>();

  constructor(
    private readonly soil: BlockProvider,
    swept: SweptRange,
    readonly steps: SharedSteps,
    earlier?: SweptOperators,
  ) {
    const { frequencies, rule, nodes, interior, columns } = steps;
    const dimension = soil.waveType.coordinates.length;
    const points = [...nodes];
    for (const point of chunks(interior, dimension)) {
      if (this.places.has(point.join())) continue;
      this.places.set(point.join(), points.length / dimension);
      points.push(...point);
    }
    const [sources, rows] = [Float64Array.from(points), (soil.dofs * points.length) / dimension];
    const integrate = (frequency: number, values: Float64Array): void => {
      const [singleLayer, doubleLayer] = [0, 1].map((half) =>
        asRows(rows, values.subarray(2 * half * rows * columns, 2 * (half + 1) * rows * columns)),
      );
      addRegularPart({ singleLayer, doubleLayer }, soil.at(frequency), soil.waveType, sources, rule);
    };
    this.sum = new SweptSum(swept, frequencies, 4 * rows * columns, integrate, earlier?.sum);
  }

  /** Adds the rows of `sources`, the nodes and then some interior points, to `sum`. False if no basis saves work here. */
  addTo({ singleLayer, doubleLayer }: Operators, frequency: number, sources: Float64Array): boolean {
    const values = this.sum.at(frequency);
    if (!values) return false;
    const [{ nodes, columns }, dimension] = [this.steps, this.soil.waveType.coordinates.length];
    const [size, count] = [2 * this.soil.dofs * columns, nodes.length / dimension];
    const interior = chunks([...sources.subarray(nodes.length)], dimension).map((point) =>
      this.places.get(point.join())!,
    );
    [singleLayer, doubleLayer].forEach(({ data }, half) => {
      const start = (half * values.length) / 2;
      addRun(data, 0, values, start, count * size);
      interior.forEach((place, i) => addRun(data, (count + i) * size, values, start + place * size, size));
    });
    return true;
  }
}
