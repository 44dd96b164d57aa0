import { WAVES } from '../green/fields.js';
import { LayeredKernel, type ImageSet, type PointGroup } from '../green/layered-kernel.js';
import type { Coverage } from '../green/provider.js';
import type { Query } from '../green/queries.js';
import { bedrockDepth, stratumIndex, type Strata } from '../soil/strata.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { addLayeredWaves } from './integration.js';
import { WaveStack } from './wave-stack.js';
import { WavenumberRule, type RuleScope } from './wavenumber-rule.js';

const KEPT_RULES = 12;

/** What the exact solution of a site covers. */
export function siteCoverage(strata: Strata, tolerance: number): Coverage {
  return {
    waves: WAVES,
    frequency: [0, Infinity],
    depth: [0, bedrockDepth(strata)],
    maxOffset: Infinity,
    tolerance,
    interfaces: [0, ...strata.map(({ bottom }) => bottom).filter(Number.isFinite)],
  };
}

/** Queries of similar extent share a rule, and an answer never depends on earlier queries. */
const roundedUp = (length: number): number => 2 ** Math.ceil(Math.log2(Math.max(length, 1)));

/** Direct stiffness at one frequency. Its error is small against the field near the source. */
export class DirectKernel extends LayeredKernel {
  private readonly rules = new Map<string, WavenumberRule>();
  protected readonly tolerance: number;

  constructor(images: ImageSet, frequency: number, coverage: Coverage) {
    super(images, frequency, coverage);
    this.tolerance = coverage.tolerance;
  }

  /** The rule for a scope, made on first use. */
  rule(scope: RuleScope): WavenumberRule {
    const key = `${scope.offset} ${scope.depth} ${scope.tolerance}`;
    let rule = this.rules.get(key);
    if (rule) return rule;
    const { strata } = this.images;
    const travelTime = strata.reduce(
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
      new WaveStack(this.wave, strata, this.omega, stratumIndex(strata, scope.depth) + 1),
      scope,
    );
    if (this.rules.size >= KEPT_RULES) this.rules.clear();
    this.rules.set(key, rule);
    return rule;
  }

  /** Adds the smooth rest by the given rule. */
  integrate(rule: WavenumberRule, sources: PointGroup, receivers: PointGroup, out: Float64Array): void {
    addLayeredWaves(rule, this.images.between(sources.stratum, receivers.stratum), sources, receivers, out);
    if (sources.stratum !== receivers.stratum) return;
    const direct = this.directWave(sources.stratum);
    for (const row of sources.place) for (const column of receivers.place) direct.addConstant(out, row + column);
  }

  protected scopeOf({ sources, receivers, maxOffset }: Query, tolerance: number): RuleScope {
    const deepest = (points: Float64Array): number =>
      points.reduce((z, value, i) => (i % 2 ? Math.max(z, value) : z), 0);
    return {
      offset: roundedUp(maxOffset),
      depth: roundedUp(Math.max(deepest(sources), deepest(receivers))),
      tolerance,
    };
  }

  protected addBlock(sources: PointGroup, receivers: PointGroup, query: Query): void {
    this.integrate(this.rule(this.scopeOf(query, this.tolerance / 5)), sources, receivers, query.out);
    this.addClosedForms(query.part, sources, receivers, query.out);
  }
}
