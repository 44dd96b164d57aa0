// The protocol of `soilgreen serve`, byte by byte as docs/languages.md has it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { impedance, polygon } from 'soilgreen/bem';
import { seededRandom } from '#src/numerics/random.js';
import { commandPath, scratchFolder } from '../helpers/command.js';
import { relativeError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const [COVERAGE, LAYOUT, PROFILE, WAVELENGTH, MATRIX, BLOCKS, IMPEDANCE] = [1, 2, 3, 4, 5, 6, 7];
const [RESULT, ERROR, WARNING, WORKING] = [101, 102, 103, 104];
const folder = scratchFolder();
const site = join(folder, 'site.json');
writeFileSync(site, JSON.stringify(layerOnHalfspace));

function header(kind, textBytes, numberCount, version = 1) {
  const bytes = Buffer.alloc(16, 'SGRN');
  bytes.writeUInt16LE(version, 4);
  bytes.writeUInt16LE(kind, 6);
  bytes.writeUInt32LE(textBytes, 8);
  bytes.writeUInt32LE(numberCount, 12);
  return bytes;
}

function frame(kind, keys = '', numbers = []) {
  const text = Buffer.from(typeof keys === 'string' ? keys : JSON.stringify(keys));
  return Buffer.concat([
    header(kind, text.length, numbers.length),
    text,
    Buffer.from(new Float64Array(numbers).buffer),
  ]);
}

/** The exit status, and the frames after the greeting, if there is one. */
function serve(requests, model = site) {
  const { stdout, stderr, status } = spawnSync(process.execPath, [commandPath, 'serve', model], {
    input: Buffer.concat(requests),
    maxBuffer: 2 ** 26,
  });
  expect(String(stderr)).toBe('');
  const frames = [];
  for (let at = 0; at < stdout.length;) {
    expect(stdout.toString('latin1', at, at + 6)).toBe('SGRN\x01\x00');
    const [kind, start] = [stdout.readUInt16LE(at + 6), at + 16 + stdout.readUInt32LE(at + 8)];
    const numbers = Array.from({ length: stdout.readUInt32LE(at + 12) }, (_, i) => stdout.readDoubleLE(start + 8 * i));
    if (kind !== WORKING) frames.push({ kind, text: stdout.toString('utf8', at + 16, start), numbers });
    at = start + 8 * numbers.length;
  }
  const greeted = frames[0].kind === RESULT && /^soilgreen \d/.test(frames[0].text);
  return { status, replies: frames.slice(greeted ? 1 : 0) };
}

const pair = { wave: 'psv', sources: 1, receivers: 1 };
const good = frame(MATRIX, pair, [5, 0, 0, 3, 1]);
const refusal = (pattern) => ({ kind: ERROR, text: expect.stringMatching(pattern), numbers: [] });

test('describes the model, and ends with its input', () => {
  const requests = [frame(COVERAGE), frame(LAYOUT, { wave: 'psv' }), frame(PROFILE), frame(WAVELENGTH, '', [10, 5, 9])];
  const { status, replies } = serve(requests);
  expect(status).toBe(0);
  expect(replies).toMatchObject([
    {
      kind: RESULT,
      text: expect.stringMatching(/^psv sh( 3d)?$/),
      numbers: [0, Infinity, 0, Infinity, Infinity, 1e-6, 0, 4],
    },
    { kind: RESULT, text: 'x z\nx z\nux uz sxx szz szx\nUx Uz θ' },
    { kind: RESULT },
    { kind: RESULT, numbers: [25] },
  ]);
  expect(JSON.parse(replies[2].text)).toEqual(directStiffness(layerOnHalfspace).profile);
});

test('keeps kernels and results apart, over more frequencies than it holds', () => {
  const random = seededRandom(3);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const queries = Array.from({ length: 60 }, () => {
    const points = () => Array.from({ length: 2 * pick([0, 1, 2, 5]) }, () => 6 * random());
    return [
      pick(['psv', 'sh']),
      pick([1, 2, 3, 5, 8, 13]),
      pick(['total', 'singular', 'remainder']),
      points(),
      points(),
    ];
  });
  const { replies } = serve(
    queries.map(([wave, frequency, part, from, to]) =>
      frame(MATRIX, { wave, part, sources: from.length / 2, receivers: to.length / 2 }, [frequency, ...from, ...to]),
    ),
  );
  const soil = directStiffness(layerOnHalfspace);
  queries.forEach(([wave, frequency, part, from, to], i) => {
    const expected = soil.at(wave, frequency).matrix(from, to, { part });
    expect([replies[i].kind, replies[i].numbers.length]).toEqual([RESULT, expected.length]);
    if (expected.length > 0) expect(relativeError(replies[i].numbers, expected)).toBeLessThan(1e-5);
  });
});

test("takes a study's shapes, reference and mesh, and sends warnings before their result", async () => {
  const points = [[1, 0], [2, 1.5], [4, 0]]; // prettier-ignore
  const options = { wave: 'psv', reference: [2, 1], mesh: { order: 1 } };
  const shape = { type: 'polygon', points };
  const { replies } = serve([
    frame(IMPEDANCE, { ...options, shape }, [7, 3]),
    frame(IMPEDANCE, { wave: 'psv', shape }, [3]),
    good,
  ]);
  const K = await impedance(directStiffness(layerOnHalfspace), polygon(points), { ...options, frequencies: [7, 3] });
  expect(relativeError(replies[0].numbers, K.flat(3))).toBeLessThan(1e-10);
  expect(replies.map(({ kind }) => kind)).toEqual([RESULT, WARNING, RESULT, RESULT]);
  expect(replies[1].text).toMatch(/^AssumptionWarning: No reference point/);
});

test('warns of a value that a ROM misses, if the part is "checked"', async () => {
  const stratum = { layers: [{ thickness: 5, cs: 150, cp: 300, density: 1800, damping: 0.04 }], base: 'rigid' };
  const rom = await buildRom(stratum, { wave: 'sh', frequency: [2, 3], maxOffset: 80, maxDepth: 1 });
  const path = join(folder, 'stratum.rom');
  writeFileSync(path, rom.toBytes());
  const query = (part, x) => frame(MATRIX, { ...pair, wave: 'sh', part }, [2, 0, 0, x, 0]);
  const { replies } = serve([query('total', 80), query('checked', 2), query('checked', 80)], path);
  expect(replies.map(({ kind }) => kind)).toEqual([RESULT, RESULT, WARNING, RESULT]);
  expect(replies[2].text).toMatch(/^AccuracyWarning: At 2 Hz the ROM misses .* at \(80, 0\)/);
  expect(replies[3].numbers).toEqual(replies[0].numbers);
  expect(serve([query('checked', 20)]).replies.map(({ kind }) => kind)).toEqual([RESULT]);
});

test('refuses a bad request by name, and answers the next', () => {
  const strip = { type: 'strip', halfWidth: 1 };
  const many = Array.from({ length: 16000 }, (_, i) => i);
  const cases = [
    [frame(0), /^InputError: There is no request of kind 0/],
    [frame(RESULT), /^InputError: There is no request of kind 101/],
    [frame(MATRIX, '{"wave":'), /^InputError: .*not JSON/],
    [frame(MATRIX, 'null'), /^InputError: .*must be an object/],
    [frame(MATRIX, `${'['.repeat(1e5)}${']'.repeat(1e5)}`), /^InputError: .*must be an object/],
    [frame(MATRIX, { ...pair, parts: 'singular' }), /^InputError: .*has no "parts"/],
    [frame(MATRIX, { ...pair, wave: 'constructor' }), /^InputError: The wave type must be/],
    [frame(MATRIX, { ...pair, part: 7 }, [5, 0, 0, 3, 1]), /^InputError: part must be/],
    [frame(MATRIX, { ...pair, sources: -1 }, [5]), /^InputError: sources must be a whole number/],
    [frame(MATRIX, { ...pair, sources: 1e15 }, [5]), /^InputError: The request has 1 numbers/],
    [frame(MATRIX, pair, [5, 0, 0, 3, 1, 1]), /^InputError: The request has 6 numbers, but needs 5/],
    [frame(MATRIX, pair, [NaN, 0, 0, 3, 1]), /^InputError: The frequency/],
    [frame(MATRIX, pair, [5, 0, 0, 3, -1]), /^OutOfRangeError: .*above the ground/],
    [frame(MATRIX, { ...pair, sources: 4000, receivers: 4000 }, [5, ...many]), /^LimitError: 16000000 source/],
    [frame(BLOCKS, pair, [5, 0, 0, 3, 1, 2, 0]), /^InputError: Normal 1/],
    [frame(WAVELENGTH, '', [-1, 0, 1]), /^InputError: The frequency/],
    [frame(IMPEDANCE, { wave: 'psv' }, [5]), /^InputError: The impedance request needs "shape"/],
    [frame(IMPEDANCE, { wave: 'sh', shape: { ...strip, halfWidth: 0 } }, [5]), /^InputError: .*halfWidth must be > 0/],
    [frame(IMPEDANCE, { wave: 'sh', shape: strip }), /^InputError: frequencies must be/],
    [frame(IMPEDANCE, { wave: 'sh', shape: { type: 'gmsh', file: join(folder, 'no.msh') } }, [5]), /^FileError/],
    [frame(MATRIX, ' '.repeat(2 ** 22 + 1), [1, 2]), /^LimitError: 4194305 bytes of text/],
  ];
  const { status, replies } = serve([...cases.map(([request]) => request), good]);
  expect(replies).toMatchObject([...cases.map(([, pattern]) => refusal(pattern)), { kind: RESULT }]);
  expect(status).toBe(0);
});

test('answers each request with a damaged body once, and never fails itself', () => {
  const random = seededRandom(1);
  const requests = Array.from({ length: 300 }, () => {
    const request = Buffer.from(good);
    request[16 + Math.floor(random() * (good.length - 16))] = Math.floor(256 * random());
    return request;
  });
  const replies = serve(requests).replies.filter(({ kind }) => kind !== WARNING);
  expect(replies).toHaveLength(requests.length);
  expect(replies.filter(({ text }) => text.startsWith('ServerError'))).toEqual([]);
});

test.each([
  ['text', [Buffer.from('hello\n')], [/starts with "SGRN"/]],
  ['another version', [header(COVERAGE, 0, 0, 2), good], [/version 2, but this server speaks version 1/]],
  ['half a header', [good.subarray(0, 9)], [/ends inside a request/]],
  ['half a body', [good.subarray(0, -1)], [/ends inside a request/]],
  ['a header of 32 GB', [header(MATRIX, 0, 2 ** 32 - 1)], [/^LimitError/, /ends inside a request/]],
])('ends with an error frame and status 2 on %s', (_, input, patterns) => {
  expect(serve(input)).toEqual({ status: 2, replies: patterns.map(refusal) });
});

test('names the fault of a model that it cannot read', () => {
  expect(serve([], join(folder, 'absent.csv'))).toEqual({ status: 2, replies: [refusal(/^FileError: .*absent/)] });
});

test('reports that it is working, and stops when nobody listens', async () => {
  const server = spawn(process.execPath, [commandPath, 'serve', site]);
  const ended = once(server, 'exit');
  try {
    const hours = Array.from({ length: 1e5 }, (_, i) => 20 + i / 1e4);
    server.stdin.write(frame(IMPEDANCE, { wave: 'psv', shape: { type: 'strip', halfWidth: 20 } }, hours));
    let output = Buffer.alloc(0);
    for await (const bytes of server.stdout) {
      output = Buffer.concat([output, bytes]);
      if (output.includes('soilgreen') && output.subarray(-16).equals(header(WORKING, 0, 0))) break;
    }
    expect(await ended).toEqual([null, 'SIGKILL']);
  } finally {
    server.kill();
  }
});
