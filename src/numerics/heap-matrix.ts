// Matrices that stay on the workspace's heap through a chain of products, so that nothing is copied in between.
import type { ComplexMatrix } from './matrix.js';
import type { PanelAxis } from './panel-axis.js';
import type { Workspace } from './workspace.js';

/** Row-major and complex. It lives until the enclosing `Workspace.scoped` call returns. */
export class HeapMatrix {
  private constructor(
    readonly space: Workspace,
    readonly address: number,
    readonly rows: number,
    readonly columns: number,
  ) {}

  /** With undefined entries. */
  static allocate(space: Workspace, rows: number, columns: number): HeapMatrix {
    return new HeapMatrix(space, space.allocate(2 * rows * columns), rows, columns);
  }

  static from(space: Workspace, { rows, columns, data }: ComplexMatrix): HeapMatrix {
    return new HeapMatrix(space, space.upload(data), rows, columns);
  }

  someRows(first: number, count: number): HeapMatrix {
    return new HeapMatrix(this.space, this.address + 2 * first * this.columns, count, this.columns);
  }

  /** The same entries in another number of rows. */
  inRows(rows: number): HeapMatrix {
    return new HeapMatrix(this.space, this.address, rows, (this.rows * this.columns) / rows);
  }

  toArray(): Float64Array {
    return this.space.heap.slice(this.address, this.address + 2 * this.rows * this.columns);
  }

  /** this = A B. */
  setProduct(a: HeapMatrix, b: HeapMatrix): void {
    const stride = 2 * b.columns;
    this.space.routines.product(
      a.rows,
      b.columns,
      b.rows,
      a.address,
      2 * a.columns,
      b.address,
      stride,
      this.address,
      stride,
      true,
      false,
    );
  }

  /** this = Aᵀ. */
  setTranspose({ address, rows, columns }: HeapMatrix): void {
    const { heap } = this.space;
    for (let i = 0, from = address; i < rows; i++) {
      for (let j = 0, to = this.address + 2 * i; j < columns; j++, to += 2 * rows) {
        heap[to] = heap[from++];
        heap[to + 1] = heap[from++];
      }
    }
  }

  /** Writes a row to out[at…]. If `sign` is not 1, it multiplies the entries that start at the doubles `signed`. */
  writeRow(row: number, out: Float64Array, at: number, signed?: Int32Array, sign = 1): void {
    const { heap } = this.space;
    const length = 2 * this.columns;
    for (let i = 0, from = this.address + row * length; i < length; i += 2) {
      out[at + i] = heap[from + i];
      out[at + i + 1] = heap[from + i + 1];
    }
    for (let i = 0; signed && sign !== 1 && i < signed.length; i++) {
      out[at + signed[i]] *= sign;
      out[at + signed[i] + 1] *= sign;
    }
  }
}

/** Interpolates between the rows of heap matrices, which stand for the nodes of an axis. */
export class HeapAxis {
  readonly nodes: number;
  readonly order: number;
  readonly panels: number;

  constructor(space: Workspace, { nodes, order, breaks }: PanelAxis) {
    this.nodes = space.upload(nodes);
    this.order = order;
    this.panels = breaks.length - 1;
  }

  /** Writes the row of `table` at `value` to `out`, from its row `row` on. */
  interpolate(out: HeapMatrix, row: number, table: HeapMatrix, value: number): void {
    const { address, columns } = table;
    const to = out.address + 2 * row * out.columns;
    out.space.routines.interpolate(value, this.nodes, this.order, this.panels, columns, address, 2 * columns, to);
  }
}

/**
 * A queue of short sums over modes: value[f] = Σᵣ modeᵣ(x) table[starts[f] + r·step], each with its own x and table. The
 * modes are given on the nodes of an axis, and `starts` and `step` count entries.
 */
export class ModeSums {
  /** A row for each sum, after `evaluate`. */
  readonly values: HeapMatrix;
  private readonly axis: HeapAxis;
  private readonly modes: HeapMatrix;
  private readonly starts: number;
  private readonly queue: number;
  private readonly scratch: number;

  constructor(
    private readonly space: Workspace,
    axis: PanelAxis,
    modes: ComplexMatrix,
    starts: readonly number[],
    private readonly step: number,
    capacity: number,
  ) {
    this.axis = new HeapAxis(space, axis);
    this.modes = HeapMatrix.from(space, modes);
    this.starts = space.uploadOffsets(starts.map((start) => 2 * start));
    this.queue = space.allocate(2 * capacity);
    this.scratch = space.allocate(2 * modes.columns);
    this.values = HeapMatrix.allocate(space, capacity, starts.length);
  }

  /** Makes sum `index` that of x and the table in a row of `tables`. */
  set(index: number, x: number, tables: HeapMatrix, row: number): void {
    const at = this.queue + 2 * index;
    this.space.heap[at] = x;
    this.space.words[2 * (at + 1)] = 8 * (tables.address + 2 * row * tables.columns);
  }

  evaluate(count: number): void {
    const { axis, modes, values } = this;
    this.space.routines.sumModes(
      count,
      this.queue,
      axis.nodes,
      axis.order,
      axis.panels,
      modes.address,
      modes.columns,
      2 * this.step,
      values.columns,
      this.starts,
      this.scratch,
      values.address,
    );
  }
}
