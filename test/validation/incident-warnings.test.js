import { describe, expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { freeField, interfaceStiffness, response, stripFoundation, timeHistory } from 'soilgreen/bem';
import { series, size, within, worstError } from '../helpers/closed-forms.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const halfspace = (damping) => ({ layers: [], base: { cs: 200, cp: 400, density: 1900, damping } });
const ricker = (t) => (1 - 2 * (5 * Math.PI * t) ** 2) * Math.exp(-((5 * Math.PI * t) ** 2));
const oblique = { type: 'SH', angle: 60, control: 'outcrop' };
const slowness = Math.sin(Math.PI / 3) / 200;

async function warningsOf(work) {
  const warnings = [];
  const result = await work(({ message }) => warnings.push(message));
  return { result, warnings, text: warnings.join() };
}

/** The first component's history at a point, for a pulse that peaks at 0.5 s after `lead` s of zeros. */
const historyAt = (profile, incident, point, lead = 0) =>
  warningsOf(async (onWarning) => {
    const accelerogram = {
      timeStep: 0.01,
      acceleration: series(Math.round(100 * (1 + lead)), (i) => ricker(0.01 * i - 0.5 - lead)),
    };
    return (await timeHistory(directStiffness(profile), { incident, points: [point] }, { accelerogram, onWarning }))
      .points[0][0];
  });

describe('a motion that starts before the record', () => {
  // From −450 m the pulse is early by more than the record's usual padding.
  test.each([-100, -300, -450])('at x = %d m is reported, and the zeros that it asks for bring it back', async (x) => {
    const { text } = await historyAt(halfspace(0), oblique, [x, 0]);
    const lead = Number(/before time 0.*with ([\d.]+) s of zeros/.exec(text)[1]);
    const { result, warnings } = await historyAt(halfspace(0), oblique, [x, 0], lead);
    expect(warnings).toEqual([]);
    within(
      'early pulse',
      worstError(
        result,
        series(result.length, (i) => ricker(0.01 * i - 0.5 - lead - slowness * x)),
      ),
      5e-3,
    );
  });

  test('is reported far below a control on the surface too', async () => {
    expect((await historyAt(halfspace(0), { type: 'SV', control: 'surface' }, [0, 150])).text).toMatch(/before time 0/);
  });
});

test('a pulse that arrives long after the record ends does not wrap around', async () => {
  const deep = { ...halfspace(0), layers: [{ ...halfspace(0).base, thickness: 520 }] };
  for (const [profile, incident, x, delay] of [
    [halfspace(0), oblique, 400, 400 * slowness],
    [deep, { type: 'SH', control: 'outcrop' }, 0, 2.6],
  ]) {
    const { result } = await historyAt(profile, incident, [x, 0]);
    expect(result.length).toBeGreaterThan(100 * (delay + 0.5));
    within(
      'late pulse',
      worstError(
        result,
        series(result.length, (i) => ricker(0.01 * i - 0.5 - delay)),
      ),
      5e-3,
    );
  }
});

describe('an amplitude that changes away from the origin', () => {
  const soil = directStiffness(halfspace(0.05));
  const frequencies = [1, 5];
  const analyses = {
    freeField: (x, incident, onWarning) =>
      freeField(soil.profile, incident, {
        frequencies,
        points: [
          [incident.origin, 0],
          [x, 0],
        ],
        onWarning,
      }),
    points: (x, incident, onWarning) =>
      response(
        soil,
        {
          incident,
          points: [
            [incident.origin, 0],
            [x, 0],
          ],
        },
        { frequencies, onWarning },
      ),
    foundation: (x, incident, onWarning) =>
      response(
        soil,
        { incident, foundations: [{ shape: stripFoundation({ halfWidth: 1, centre: x }) }] },
        { frequencies, onWarning },
      ),
    interface: (x, incident, onWarning) =>
      interfaceStiffness(
        soil,
        {
          incident,
          nodes: [
            [x, 0],
            [x + 1, 0],
          ],
        },
        { frequencies, onWarning },
      ),
  };

  test.each(Object.entries(analyses))('is reported once by %s, on either side', async (_, analyse) => {
    const at = async (x, origin) => (await warningsOf((warn) => analyse(x, { ...oblique, origin }, warn))).warnings;
    expect(await at(-10, 0)).toEqual([expect.stringMatching(/1\.0[78]\d* times as large at 5 Hz.*origin/)]);
    expect(await at(10, 0)).toEqual([expect.stringMatching(/0\.9[23]\d* times as large/)]);
    expect(await at(101, 100)).toEqual([]);
  });

  test('is reported for a record', async () => {
    expect((await historyAt(soil.profile, oblique, [-100, 0], 1)).text).toMatch(
      /x = -100 m it is 2\.\d+ times as large over the record/,
    );
    expect((await historyAt(soil.profile, oblique, [-2, 0])).warnings).toEqual([]);
  });
});

describe('a control motion that is a small part of the wave', () => {
  const layered = (damping, thickness = 4) => ({
    ...layerOnHalfspace,
    layers: [{ ...layerOnHalfspace.layers[0], damping, thickness }],
  });
  const at = (profile, incident, frequencies) =>
    warningsOf((onWarning) => freeField(profile, incident, { frequencies, onWarning }));

  test.each([
    ['an outcrop under SV near 45°', halfspace(0.02), { type: 'SV', angle: 44.9, control: 'outcrop' }],
    ['the surface under SV near −45°', halfspace(0), { type: 'SV', angle: -45.5, control: 'surface' }],
    ['a borehole at the resonance of the layer over it', layered(0.005), { type: 'SH', control: 'within' }],
    ['the surface of a deep, lossy layer', layered(0.1, 100), { type: 'SV', control: 'surface' }],
    ['the same on bedrock', { ...layered(0.1, 100), base: 'rigid' }, { type: 'SH', control: 'surface' }],
  ])('is reported for %s', async (_, profile, incident) => {
    const frequencies = [1, 7.5, 7.6];
    const { warnings } = await at(profile, incident, frequencies);
    expect(warnings).toEqual([expect.stringMatching(/small part of the S. wave.*"incident"/)]);
    const solved = await warningsOf((onWarning) =>
      response(directStiffness(profile), { incident, points: [[0, 0]] }, { frequencies, onWarning }),
    );
    expect(solved.warnings).toEqual(warnings);
  });

  test('is reported with its factor, and for a record', async () => {
    const incident = { type: 'SV', angle: 44.9, control: 'outcrop' };
    const { result, text } = await at(halfspace(0), incident, [3]);
    expect(Number(/is ([\d.]+) times/.exec(text)[1]) / size(result[0][0][1])).toBeGreaterThan(0.995);
    expect((await historyAt(halfspace(0), { ...incident, control: 'surface' }, [0, 0])).text).toMatch(
      /small part.*over the record/,
    );
  });

  test.each(['incident', 'outcrop', 'within', 'surface'])(
    'is not reported for an ordinary site and the control %s',
    async (control) => {
      for (const [type, angle] of [
        ['SH', 40],
        ['SV', 0],
        ['SV', 20],
        ['P', 30],
      ])
        // prettier-ignore
        expect((await at(layerOnHalfspace, { type, angle, control }, series(40, (i) => 0.5 * i))).warnings).toEqual([]);
    },
  );
});
