import { waveTypes } from '../../green/waves.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import { groupBy, range } from '../../numerics/sequences.js';
import { zeroTensor, type Tensor } from '../../numerics/tensor.js';
import type { Grid } from '../../stiffness/transform/grid.js';
import type { Depths } from '../../stiffness/transform/spectra.js';
import type { Turn } from '../../support/lockstep.js';
import type { GridTensor, NodeGrid } from '../../tucker/grid-problem.js';
import { rowWeights } from '../../tucker/weights.js';
import { restoreAxis } from '../file/stored.js';
import type { Box, LayerRun, Sizes } from './model.js';
import type { LayerBlock } from './partition.js';
import { weightOf, type BandPlan } from './plan.js';
import { byKind, decayAt } from './scales.js';
import { tensorLayouts, type TensorLayout } from './tensor-layout.js';

export interface SampleRequest extends Turn {
  readonly state: number;
  readonly grids: readonly Grid[];
}

/** The depths of some nodes that lie in one layer, and the place of the first among all nodes asked for. */
interface LayerDepths extends Depths {
  readonly place: number;
}

/** An odd field vanishes at offset 0, so what the fit leaves there becomes a jump of twice its size. */
const ZERO_OFFSET_WEIGHT = 2;

/** Half by length, for points spread over the box; half by node, for the corners that a BEM samples. */
function nodeWeights(axes: readonly PanelAxis[]): Float64Array {
  const lengths = axes.map(({ nodes }) => nodes[nodes.length - 1] - nodes[0]);
  const total = lengths.reduce((sum, length) => sum + length);
  const count = axes.reduce((sum, { nodes }) => sum + nodes.length, 0);
  const shares = axes.flatMap((axis, i) =>
    [...axis.shares()].map((share) => (total > 0 ? (share * lengths[i]) / total : 1 / count)),
  );
  return Float64Array.from(shares, (share) => Math.sqrt((share + 1 / count) / 2));
}

/**
 * The regular part of one block over (offset, source depth ⊗ load, depth ⊗ component). Entries are weighted so that the
 * Frobenius norm of one state is a relative root mean square.
 */
export class BlockTensor implements GridTensor {
  readonly sources: LayerRun;
  readonly receivers: LayerRun;
  readonly groupSizes: readonly number[];
  readonly nodeWeights: readonly Float64Array[];
  /** What its errors count against, at level 1 and before any decay. */
  readonly sizes: Sizes;
  /** Of every row of every axis. */
  readonly weights: readonly Float64Array[];
  private readonly layout: TensorLayout;
  private readonly offsets: Float64Array;
  /** The nodes of the source and receiver axes. */
  private readonly depthNodes: readonly (readonly { layer: number; z: number }[])[];

  constructor(
    box: Box,
    private readonly plan: BandPlan,
    { sources, receivers, isNear }: LayerBlock,
    private readonly ask: (request: SampleRequest) => Promise<Float64Array[]>,
  ) {
    const { loads, components } = waveTypes[box.wave];
    const layout = (this.layout = tensorLayouts[box.wave]);
    const runs = [sources, receivers].map((layers) => ({
      first: layers[0],
      depths: layers.map((layer) => (isNear ? plan.near : plan.far)[layer]),
    }));
    const axes = [[plan.offset], ...runs.map(({ depths }) => depths)].map((stored) => stored.map(restoreAxis));
    [this.sources, this.receivers] = runs;
    this.offsets = axes[0][0].nodes;
    this.depthNodes = runs.map(({ first }, side) =>
      axes[side + 1].flatMap(({ nodes }, i) => Array.from(nodes, (z) => ({ layer: first + i, z }))),
    );
    this.groupSizes = [1, layout.loads, layout.components];
    this.nodeWeights = axes.map(nodeWeights);
    const { sizes, decay } = plan.scales;
    this.sizes = byKind((kind) =>
      Math.min(...sources.map((s) => Math.min(...receivers.map((r) => sizes[s][r][kind])))),
    );
    const [ofOffsets, ofSources, ofDepths] = this.nodeWeights;
    this.weights = [
      ofOffsets.map(
        (weight, node) => (weight * (node === 0 ? ZERO_OFFSET_WEIGHT : 1)) / decayAt(box, decay, this.offsets[node]),
      ),
      rowWeights(
        ofSources,
        range(layout.loads).map(() => 1),
      ),
      rowWeights(
        ofDepths,
        components.map((_, row) => 1 / this.sizes[Number(row >= loads.length)]),
      ),
    ];
  }

  private depthsByLayer(side: number, nodes: readonly number[]): LayerDepths[] {
    const all = this.depthNodes[side];
    return [...groupBy(range(nodes.length), (place) => all[nodes[place]].layer)].map(([layer, places]) => ({
      layer,
      z: places.map((place) => all[nodes[place]].z),
      place: places[0],
    }));
  }

  async sample(turn: number, state: number, nodeGrids: readonly NodeGrid[]): Promise<Tensor[]> {
    const parts = nodeGrids.map(([offsetNodes, sourceNodes, depthNodes]) => {
      const offsets = offsetNodes.map((node) => this.offsets[node]);
      const receivers = this.depthsByLayer(1, depthNodes);
      return this.depthsByLayer(0, sourceNodes).flatMap((sources) =>
        receivers.map((some) => ({ sources, receivers: some, offsets })),
      );
    });
    const values = await this.ask({ turn, state, grids: parts.flat() });
    let next = 0;
    return nodeGrids.map((nodes, i) => {
      const tensor = zeroTensor(nodes.map(({ length }, axis) => length * this.groupSizes[axis]));
      for (const { sources, receivers } of parts[i])
        this.place(tensor, weightOf(this.plan.levels[state]), nodes, sources, receivers, values[next++]);
      return tensor;
    });
  }

  /** Weights the values between two layers, and puts them in their places. */
  private place(
    { shape, data }: Tensor,
    weight: number,
    nodes: NodeGrid,
    sources: LayerDepths,
    receivers: LayerDepths,
    values: Float64Array,
  ): void {
    const [ofOffsets, ofSources, ofDepths] = this.weights;
    const { loads, components, rows } = this.layout;
    const [offsetNodes, sourceNodes, depthNodes] = nodes;
    const line = 2 * shape[2];
    for (let i = sources.place, from = 0; i < sources.place + sources.z.length; i++) {
      for (let j = receivers.place; j < receivers.place + receivers.z.length; j++) {
        for (let a = 0; a < offsetNodes.length; a++) {
          const ofPair = weight * ofOffsets[offsetNodes[a]] * ofSources[sourceNodes[i] * loads];
          const first = (a * shape[1] + i * loads) * line + 2 * j * components;
          for (let field = 0; field < rows.length; field++) {
            const { load, component } = rows[field];
            const factor = ofPair * ofDepths[depthNodes[j] * components + component];
            const to = first + load * line + 2 * component;
            data[to] = factor * values[from++];
            data[to + 1] = factor * values[from++];
          }
        }
      }
    }
  }
}
