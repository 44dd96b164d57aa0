import { LRUCache } from 'lru-cache';
import { LayeredKernel, type ImageSet } from '../green/layered-kernel.js';
import type { PointGroup } from '../green/point-group.js';
import type { Coverage, Part } from '../green/provider.js';
import type { Query } from '../green/queries.js';
import { WAVES, waveTypes, type AnyWave, type Wave } from '../green/waves.js';
import { bedrockDepth, layerIndex, type Layers } from '../soil/layers.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import type { Grid } from './transform/grid.js';
import { integrateOnGrids, integratePairs } from './transform/integration.js';
import { WavenumberRule, type Earlier, type RuleScope } from './transform/wavenumber-rule.js';

/** The rule takes this share of the tolerance, since its estimate holds for each panel and not for their sum. */
const RULE_SHARE = 0.2;
/** Single pairs all over a mesh ask for dozens of scopes in turn. Their rules may keep 200 MB, and a larger one stays alone. */
const KEPT_DOUBLES = 25e6;

/** What the exact solution of a site covers. */
export function siteCoverage(layers: Layers, tolerance: number): Coverage {
  return {
    waves: WAVES,
    pointLoads: true,
    frequency: [0, Infinity],
    depth: [0, bedrockDepth(layers)],
    maxOffset: Infinity,
    tolerance,
    interfaces: [0, ...layers.map(({ bottom }) => bottom).filter(Number.isFinite)],
  };
}

/** Queries of similar extent share a rule, and an answer never depends on earlier queries. */
const roundedUp = (length: number): number => 2 ** Math.ceil(Math.log2(Math.max(length, 1)));

/** Direct stiffness at one frequency. Its error is small against the field near the source. */
export class DirectKernel<W extends AnyWave = Wave> extends LayeredKernel<W> {
  private readonly rules = new LRUCache<string, WavenumberRule>({
    maxSize: KEPT_DOUBLES,
    sizeCalculation: ({ size }) => Math.min(size, KEPT_DOUBLES),
  });
  protected readonly tolerance: number;

  constructor(images: ImageSet<W>, frequency: number, coverage: Coverage) {
    super(images, frequency, coverage);
    this.tolerance = coverage.tolerance;
  }

  /** The rule for a scope, made on first use. */
  rule(scope: RuleScope, earlier?: Earlier): WavenumberRule {
    const key = `${scope.offset} ${scope.depth} ${scope.tolerance}`;
    let rule = this.rules.get(key);
    if (rule) return rule;
    const { layers } = this.images;
    const travelTime = layers.reduce(
      (time, { top, bottom, cs }) => time + Math.max(0, (Number.isFinite(bottom) ? bottom : scope.depth) - top) / cs,
      0,
    );
    requireWithinLimit(
      'shear wavelengths down the site',
      Math.round(travelTime * this.frequency),
      limits.siteWavelengths,
      'Lower the frequency, or end the profile and the points at a shallower depth.',
    );
    rule = new WavenumberRule(
      { wave: this.wave, layers, omega: this.omega, reach: layerIndex(layers, scope.depth) + 1 },
      scope,
      earlier,
    );
    this.rules.set(key, rule);
    return rule;
  }

  /** Writes a part of the field by the given rule, for pairs that are still zero. */
  protected integrate(
    rule: WavenumberRule,
    sourceGroups: readonly PointGroup[],
    receiverGroups: readonly PointGroup[],
    part: Part,
    out: Float64Array,
  ): void {
    integratePairs(rule, this.images, sourceGroups, receiverGroups, out);
    for (const sources of sourceGroups)
      for (const receivers of receiverGroups) this.completePairs(part, sources, receivers, out, false);
  }

  /** The regular part on each grid, as `[source depth][depth][offset][radial field]`. */
  regularPart(scope: RuleScope, grids: readonly Grid[]): Float64Array[] {
    const values = integrateOnGrids(this.rule(scope), this.images, grids);
    const { radialLength } = waveTypes[this.wave];
    grids.forEach(({ sources, receivers }, index) => {
      if (sources.layer !== receivers.layer) return;
      const direct = this.directWave(sources.layer);
      for (let at = 0; at < values[index].length; at += radialLength) direct.addConstant(values[index], at);
    });
    return values;
  }

  protected scopeOf({ sources, receivers, maxOffset }: Query, tolerance: number): RuleScope {
    const dimension = waveTypes[this.wave].coordinates.length;
    const deepest = (points: Float64Array): number =>
      points.reduce((z, value, i) => (i % dimension === dimension - 1 ? Math.max(z, value) : z), 0);
    return {
      offset: roundedUp(maxOffset),
      depth: roundedUp(Math.max(deepest(sources), deepest(receivers))),
      tolerance,
    };
  }

  protected addBlocks(sources: readonly PointGroup[], receivers: readonly PointGroup[], query: Query): void {
    this.integrate(
      this.rule(this.scopeOf(query, RULE_SHARE * this.tolerance)),
      sources,
      receivers,
      query.part,
      query.out,
    );
  }
}
