import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FileError, readPoints } from 'soilgreen';
import { commandIn, scratchFolder } from '../helpers/command.js';
import { matrixError, relativeError } from '../helpers/errors.js';
import { referenceValues } from '../helpers/sites.js';

const folder = scratchFolder();
const run = commandIn(folder);
const { profile, samples } = referenceValues('green-3d')[3];
const { frequency, source, receiver, values } = samples[1];
writeFileSync(join(folder, 'site.json'), JSON.stringify(profile));
writeFileSync(join(folder, 'points.csv'), `z,y,x\n1,1,1\n${receiver.toReversed()}\n`);
const query = `site.json --wave 3d --frequency ${frequency} --source=${source}`;

test('green gives the reference values, from flags and from a file', () => {
  const result = JSON.parse(run(`green ${query} --receiver=2,0,0 --receivers points.csv --json`).stdout);
  expect(result.receivers).toEqual([[2, 0, 0], [1, 1, 1], receiver]);
  expect(matrixError('3d', result.values[0][0][2].flat(2), values.flat(2))).toBeLessThan(1e-7);
  const lines = run(`green ${query} --receiver=${receiver} --csv`).stdout.trim().split('\n');
  expect(lines.map((line) => line.split(',').length)).toEqual(Array(28).fill(11));
});

test('blocks gives them as displacements and tractions', () => {
  const { U, T } = JSON.parse(run(`blocks ${query} --receiver=${receiver} --normal=0,1,0 --json`).stdout);
  const byLoad = (components) =>
    [0, 1, 2].flatMap((load) => components.flatMap((component) => values[component][load]));
  expect(relativeError(U.flat(3), byLoad([0, 1, 2]))).toBeLessThan(1e-7);
  expect(relativeError(T.flat(3), byLoad([6, 4, 8]))).toBeLessThan(1e-7);
});

test('build, merge, info, verify and green take a 3D ROM', () => {
  for (const band of ['2:3', '3:4'])
    expect(
      run(`build site.json --wave 3d --frequency ${band} --max-offset 2 --max-depth 1 --threads 1 -o ${band[0]}.rom`)
        .status,
    ).toBe(0);
  run('merge 3.rom 2.rom -o site.rom');
  expect(JSON.parse(run('info site.rom --json').stdout)).toMatchObject({ wave: '3d', frequency: [2, 4] });
  expect(JSON.parse(run('verify site.rom --threads 1 --json').stdout).passed).toBe(true);
  const near = samples[0];
  const result = JSON.parse(
    run(`green site.rom --frequency 3 --source=${near.source} --receiver=${near.receiver} --json`).stdout,
  );
  expect(matrixError('3d', result.values.flat(5), near.values.flat(2))).toBeLessThan(1e-3);
});

test.each([
  [`green ${query} --receiver=1,2`, /expects 3D points/],
  ['green site.json --frequency 3 --source=0,0,0 --receiver=1,2,3', /expects 2D points.*--wave 3d/],
  ['green site.json --frequency 3 --source=0,0 --receivers points.csv', /2D points are expected/],
  [`blocks ${query} --receiver=1,2,3 --normal=0,1,1`, /Normal 1 is \(0, 1, 1\)/],
])('%s is refused', (line, message) => {
  const { status, stderr } = run(line);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test.each([
  '1 2 3\n4 5 6',
  'id,depth (cm),x (m),y (m)\n1,300,1,2\n2,600,4,5',
  'Easting cm,Northing cm,Depth cm\n100,200,300\n400,500,600',
  'east;north;depth\n1;2;3\n4;5;6',
  '[[1, 2, 3], {"x": 4, "y": 5, "z": 6}]',
])('3D points are read from %j', (text) => {
  expect(Array.from(readPoints(text, { dimension: 3 }))).toEqual([1, 2, 3, 4, 5, 6]);
});

test.each([
  ['x,z\n1,2\n3,4', 3, /3D points are expected/],
  ['id,x,z\n1,2,3\n2,4,5', 3, /3D points are expected/],
  ['x,z,weight\n1,2,3\n2,4,5', 3, /3D points are expected/],
  ['x,y,elevation\n1,2,3\n2,4,5', 3, /"elevation" cannot be used/],
  ['x,y,elev (m)\n1,2,3', 3, /"elev \(m\)" cannot be used/],
  ['east,north,level\n1,2,3', 3, /"level" cannot be used/],
  ['r,theta,z\n1,2,3', 3, /"theta" cannot be used/],
  ['lat,lon,depth\n1,2,3', 3, /"lat" cannot be used/],
  ['x (ft),y,z\n1,2,3', 3, /has a unit/],
  ['[[1, 2]]', 3, /3D points are expected/],
  ['[{"x": 1, "y": 0, "z": 1}, {"x": 1, "y": 2, "z": 1}]', 2, /2D points are expected/],
])('%j is refused in %dD', (text, dimension, message) => {
  expect(() => readPoints(text, { dimension })).toThrow(FileError);
  expect(() => readPoints(text, { dimension })).toThrow(message);
});
