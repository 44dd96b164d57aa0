import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { readShapes, response, runStudy, stripFoundation } from 'soilgreen/bem';
import { runStudyFile, workerPool } from 'soilgreen/node';
import { study as schema, studySchema } from '#adapters/study/schema.js';
import { findFault } from '#adapters/study/schema-parts.js';
import { series, worstError } from '../helpers/closed-forms.js';
import { commandIn, root, scratchFolder } from '../helpers/command.js';
import { runPython, testWithPython } from '../helpers/python.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const folder = scratchFolder();
const scratch = (name) => join(folder, name);
const soilgreen = commandIn(folder);
const save = (name, content) => {
  writeFileSync(scratch(name), content.soil ? JSON.stringify(content) : content);
  return scratch(name);
};
const shape = { type: 'strip', halfWidth: 1, embedment: 1 };
const small = { soil: layerOnHalfspace, wave: 'sh', frequencies: [3, 4], foundations: [{ shape, force: [[0, 1]] }] };
const shaken = {
  ...small,
  title: 'Shaken <&>',
  foundations: [{ shape, building: { damping: 0.1, storeys: [{ height: 3, mass: 1e4, stiffness: 4e6 }] } }],
  incident: { type: 'SH', control: 'surface' },
  accelerogram: { file: 'record.txt', units: 'g', timeStep: 0.02, maxFrequency: 7, tolerance: 0.01 },
  mesh: { order: 1, refinement: 0.6 },
  points: { x: { from: -0.3, to: 3, step: 1.1 }, z: [0, 2] },
  stresses: true,
  vary: { layer: 1, mu: [2e7, 3e7] },
};
save(
  'record.txt',
  series(64, (i) => (0.1 * Math.sin(i / 3) * Math.sin((Math.PI * i) / 63) ** 2).toFixed(6)).join('\n'),
);

test('the published schema is the one in use', () => {
  expect(JSON.parse(readFileSync(new URL(import.meta.resolve('soilgreen/study.schema.json')), 'utf8'))).toEqual(
    studySchema,
  );
});

test('an independent validator of the published schema agrees on every change of one value', () => {
  const isValid = new Ajv().compile(studySchema);
  const study = structuredClone(shaken);
  const others = [undefined, null, true, -1, 0.5, 100, '', 'rigid', [], [1, 2], {}, { file: 'a' }];
  const verdicts = new Set();
  const change = (owner) => {
    for (const [key, own] of Object.entries(owner)) {
      for (const other of [...others, own]) {
        owner[key] = other;
        verdicts.add(`${isValid(study)} ${!findFault(schema, study)}`);
      }
      if (typeof own === 'object') change(own);
    }
  };
  change(study);
  expect(verdicts).toEqual(new Set(['true true', 'false false']));
});

test('a study reads wrapped samples', async () => {
  const samples = readFileSync(scratch('record.txt'), 'utf8').split('\n');
  const accelerogram = { ...shaken.accelerogram, file: 'wrapped.txt', wrapped: true };
  save('wrapped.txt', samples.map((sample, at) => sample + (at % 5 === 4 ? '\n' : ' ')).join(''));
  const run = (accelerogram) =>
    runStudyFile(save('record.json', { soil: layerOnHalfspace, incident: shaken.incident, accelerogram }), {
      onWarning() {},
    });
  expect(await run(accelerogram)).toEqual(await run(shaken.accelerogram));
});

test('a study reads its files from its own folder, and gives what the API gives', async () => {
  mkdirSync(scratch('data'));
  copyFileSync(join(root, 'test/fixtures/formats/trench-41.msh'), scratch('data/trench – 1.msh'));
  save('data/site.csv', 'thickness,vs,vp,density\n4,120,250,1700\n0,250,500,2000\n');
  save('data/points.csv', 'x,z\n9,0\n-9,1\n');
  const study = {
    soil: { file: 'data\\site.csv', damping: 0.05 },
    frequencies: { from: 0.1, to: 0.3, step: 0.1 },
    incident: { type: 'SH', angle: 10 },
    boundaries: [{ shape: { type: 'gmsh', file: 'data/trench – 1.msh' } }],
    points: 'data/points.csv',
  };
  const { cases, wave } = await runStudyFile(save('files.json', `\ufeff${JSON.stringify(study)}`));
  const boundaries = [{ shape: readShapes(readFileSync(scratch('data/trench – 1.msh'))) }];
  const problem = { incident: study.incident, boundaries, points: [9, 0, -9, 1] };
  expect(wave).toBe('sh');
  expect(cases[0].responses).toEqual(
    await response(directStiffness(layerOnHalfspace), problem, { frequencies: [0.1, 0.2, 0.3] }),
  );
});

test('a parametric ROM stands in for the profile', async () => {
  const vary = { mu: [2.1e7, 2.4e7] };
  const rom = await buildRom(layerOnHalfspace, {
    wave: 'sh',
    frequency: [3, 4],
    maxOffset: 2,
    maxDepth: 1,
    lame: { layer: 1, mu: [2e7, 2.5e7] },
  });
  const motions = async (study) =>
    (await runStudy(study, { readFile: () => rom.toBytes() })).cases.flatMap(({ responses }) =>
      responses.map((one) => one.foundations[0].motion[0]),
    );
  expect(
    worstError(
      await motions({ ...small, soil: 'site.rom', vary }),
      await motions({ ...small, vary: { ...vary, layer: 1 } }),
    ),
  ).toBeLessThan(1e-3);
  await expect(motions({ ...small, soil: 'site.rom', vary: { mu: 3e7 } })).rejects.toThrow(/range/);
  await expect(motions({ ...small, soil: 'site.rom', vary: { ...vary, layer: 2 } })).rejects.toThrow(
    /the ROM varies layer 1/,
  );
});

test('threads change no number', async () => {
  const [path, pool] = [save('threads.json', { ...shaken, vary: undefined }), workerPool(2)];
  const onWarning = () => {};
  try {
    expect(await runStudyFile(path, { pool, onWarning })).toEqual(await runStudyFile(path, { onWarning }));
  } finally {
    await pool.close();
  }
});

describe('the command', () => {
  testWithPython('writes one result as JSON, CSV, arrays and a plot', () => {
    save('shaken.json', shaken);
    const { status, stdout } = soilgreen(
      'study shaken.json --json --csv steady.csv --history-csv time.csv --export all.npz --plot all.svg',
    );
    expect(status).toBe(0);
    const { cases, points } = JSON.parse(stdout);
    const { responses, history, modes } = cases[1];
    expect(points.slice(2, 5)).toEqual([
      [1.9, 0],
      [3, 0],
      [-0.3, 2],
    ]);
    expect(responses[0].displacements[0]).toEqual([[null, null]]);
    expect(modes[0].period).toBeLessThan(cases[0].modes[0].period);
    const [floor, stress, shear] = [
      responses[1].foundations[0].building.floors[0],
      responses[1].stresses[4][1],
      history.foundations[0].building.baseShear[30],
    ];
    const text = (name) => readFileSync(scratch(name), 'utf8');
    expect(text('steady.csv')).toContain(`30000000,4,foundation,floor 1,m,${floor}`);
    expect(text('steady.csv')).toContain(`"(-0.3, 2)",szy,Pa,${stress}`);
    expect(text('time.csv')).toMatch(new RegExp(`^30000000,0.6,.*,${shear},`, 'm'));
    expect(text('all.svg')).toContain('Shaken &#60;&#38;&#62;');
    const script =
      "import numpy as np; z = np.load('all.npz'); print([float(v) for v in (z['floors'][1, 1, 0].imag, z['stresses'][1, 1, 4, 1].real, z['histories'][1, 3, 30])])";
    expect(JSON.parse(runPython(['-c', script], { cwd: folder }))).toEqual([floor[1], stress[0], shear]);
  });

  test("prints a table, here of an interface's stiffness", async () => {
    const study = {
      soil: layerOnHalfspace,
      wave: 'sh',
      frequencies: 3,
      interface: {
        nodes: [
          [-1, 0],
          [1, 0],
        ],
      },
    };
    save('edge.json', study);
    const [re, im] = soilgreen('study edge.json')
      .stdout.match(/node 1 y +(\S+) +(\S+)/)
      .slice(1)
      .map(Number);
    const { data } = (await runStudy(study)).cases[0].interface[0].stiffness;
    expect(worstError([[re, im]], [[data[6], data[7]]])).toBeLessThan(1e-4);
    const [{ impedance }] = await response(
      directStiffness(layerOnHalfspace),
      { foundations: [{ shape: stripFoundation({ halfWidth: 1 }) }] },
      { wave: 'sh', frequencies: [3] },
    );
    expect(worstError([[2 * (data[0] + data[2]), 2 * (data[1] + data[3])]], impedance[0])).toBeLessThan(1e-3);
  });

  test('never writes over a file that the study reads, and refuses histories that it cannot give at once', () => {
    const log = 'thickness,vs,vp,density,damping\n4,120,250,1700,0.05\n0,250,500,2000,0.05\n';
    save('log.csv', log);
    save('logged.json', { ...small, soil: 'log.csv' });
    const refused = (stderr) => ({ status: 2, stdout: '', stderr: expect.stringMatching(stderr) });
    expect(soilgreen('study logged.json --csv log.csv')).toMatchObject(refused(/would overwrite/));
    expect(soilgreen('study logged.json --history-csv h.csv')).toMatchObject(refused(/accelerogram/));
    expect(readFileSync(scratch('log.csv'), 'utf8')).toBe(log);
  });

  test('answers a mistake with one line and status 2', () => {
    save('wrong.json', { ...small, soil: 'nowhere.csv' });
    const { status, stdout, stderr } = soilgreen('study wrong.json');
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^FileError: Cannot read .*nowhere.csv: there is no such file[^\n]*\n$/);
  });
});

test.each([
  [{ ...small, frequency: 3 }, /The study has the unknown key "frequency". It takes .*frequencies/],
  [
    { ...small, foundations: [{ shape: { type: 'strip', halfwidth: 1 } }] },
    /foundations\[0\].shape has the unknown key "halfwidth"/,
  ],
  [
    { ...small, foundations: [{ shape: [{ type: 'circle' }] }] },
    /shape\[0\].type must be one of strip, polygon, arc, box, cylinder, prism, gmsh, but is "circle"/,
  ],
  [{ ...small, foundations: [{ shape, mass: '5 t' }] }, /mass must be of type number, but is "5 t"/],
  [{ ...small, foundations: [{ shape, mass: -1 }] }, /mass must be >= 0, but is -1/],
  [{ ...small, frequencies: { from: 1, to: 2 } }, /frequencies needs "step"/],
  [{ ...small, frequencies: { from: 1, to: 1e9, step: 1 } }, /exceed the limit/],
  [{ ...small, frequencies: undefined }, /asks for nothing/],
  [{ ...small, incident: { type: 'P' } }, /need the wave type psv/],
  [{ ...small, vary: { mu: 2e7 } }, /needs "layer"/],
  [{ ...shaken, accelerogram: 'record.txt' }, /^record.txt: .*"(units|timeStep)"/],
  ['{"soil": "a", "points": [{}, {}],\n"soil": "b"}', /"soil" a second time on line 2/],
  ['{"soil": "a",\n}', /not valid JSON on line 2/],
  ['soil: a', /JSON object/],
])('a faulty study is refused by place: %#', async (study, message) => {
  await expect(runStudyFile(save('faulty.json', study))).rejects.toThrow(message);
});
