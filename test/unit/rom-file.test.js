import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import msgpack from 'msgpack-lite';
import { afterAll, describe, expect, test, vi } from 'vitest';
import {
  buildRom,
  directStiffness,
  mergeRoms,
  FileError,
  LimitError,
  loadRom,
  RomFileError,
  SoilgreenError,
} from 'soilgreen';
import { saveRom } from 'soilgreen/node';
import { seededRandom } from '#src/numerics/random.js';
import { seal, unseal } from '#src/rom/file/envelope.js';
import { countVarints, decodeSteps, encodeSteps } from '#src/rom/file/varint.js';
import { root, scratchFolder } from '../helpers/command.js';
import { matrixError } from '../helpers/errors.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

const fixtures = join(root, 'test/fixtures/rom');
const path = join(fixtures, 'space-v1.rom');
const bytes = new Uint8Array(readFileSync(path));
const newer = new Uint8Array(readFileSync(join(fixtures, 'space-v2.rom')));
const allFiles = readdirSync(fixtures).filter((name) => name.endsWith('.rom'));

describe('stored files of format version 1', () => {
  test.each([
    ['space-v1.rom', {}, 4.2, [9.7263393372e-10, -4.7271755129e-10, -0.033610827529, 0.016865677608]],
    ['space-mu-v1.rom', { mu: 26e6 }, 0.4, [1.2639255688e-8, 0.0041164588717]],
  ])('%s opens whole and gives the values that it always gave', async (name, lame, z, everyFifth) => {
    const file = await loadRom(join(fixtures, name), { profile: layerOnHalfspace });
    const [rom, { wave, tolerance, formatVersion }] = [file.withLame(lame), file.info];
    const values = rom.at(wave, 4.3).pair(0, 1, 2.5, z);
    expect(formatVersion).toBe(1);
    everyFifth.forEach((pinned, i) => expect(values[5 * i] / pinned).toBeCloseTo(1, 8));
    expect(matrixError(wave, values, directStiffness(rom.profile).at(wave, 4.3).pair(0, 1, 2.5, z))).toBeLessThan(
      tolerance,
    );
    expect((await rom.verify()).error).toBeLessThan(tolerance);
  });
});

test('a stored file of format version 2 opens whole and gives the values that it always gave', async () => {
  const rom = await loadRom(newer);
  const [sources, receivers] = [
    [0, 0.2],
    [2.5, 0.3, -1, 1.9],
  ];
  const values = rom.at('sh', 9).matrix(sources, receivers);
  expect(rom.info.formatVersion).toBe(2);
  [4.0692894382e-9, 0.021246162729, 3.0971279287e-9, -0.014664595269].forEach((pinned, i) =>
    expect(values[3 * i] / pinned).toBeCloseTo(1, 8),
  );
  expect(matrixError('sh', values, directStiffness(rom.profile).at('sh', 9).matrix(sources, receivers))).toBeLessThan(
    1e-3,
  );
  expect((await rom.verify()).error).toBeLessThan(1e-3);
});

test('a file of version 1 merges with one of version 2, and both keep their values', async () => {
  const old = await loadRom(bytes);
  const { wave, frequency, maxOffset, maxDepth } = old.info;
  const next = await buildRom(old.profile, { wave, frequency: [frequency[1], frequency[1] + 1], maxOffset, maxDepth });
  const merged = await loadRom((await mergeRoms([next, old])).toBytes());
  expect(merged.info.formatVersion).toBe(2);
  for (const [part, at] of [
    [old, 4.3],
    [next, frequency[1] + 0.3],
  ])
    expect(merged.at(wave, at).pair(0, 1, 2.5, 4.2)).toEqual(part.at(wave, at).pair(0, 1, 2.5, 4.2));
});

test('whole numbers of any size survive their variable length', () => {
  const whole = [0, 1, -1, 63, -64, 64, -65, 8191, -8193, 2 ** 31, -(2 ** 47)];
  const values = Float64Array.from([...whole.map((n) => 0.5 * n), ...whole.map((n) => 4 * n + 1.9)]);
  const data = encodeSteps(values, [0.5, 4]);
  expect([...new Uint8Array(data, 0, 7)]).toEqual([0, 2, 1, 126, 127, 128, 1]);
  expect(countVarints(data)).toBe(values.length);
  expect([...decodeSteps(data, values.length, [0.5, 4])]).toEqual([
    ...whole.map((n) => 0.5 * n),
    ...whole.map((n) => 4 * n),
  ]);
});

/** The file with a changed model and a right checksum. */
async function resealed(change, file = bytes) {
  const { model, version } = await unseal(file);
  change(model);
  return seal(model, version);
}

const withEnvelope = (change) => msgpack.encode({ ...msgpack.decode(bytes), ...change });
const text = (content) => new TextEncoder().encode(content);
async function sealedBytes(payload) {
  return withEnvelope({
    payload: Buffer.from(payload),
    sha256: Buffer.from(await crypto.subtle.digest('SHA-256', payload)),
  });
}

describe('a file that is not whole', () => {
  test.each([
    ['empty', () => new Uint8Array(0), /empty/],
    ['cut short', () => bytes.subarray(0, 5000), /cut short/],
    ['followed by a byte', () => Uint8Array.from([...bytes, 0]), /1 byte\(s\) follow/],
    ['flipped in a bit', () => bytes.with(9000, bytes[9000] ^ 4), /checksum/],
    ['an HTML page', () => text('\n<!DOCTYPE html><title>404</title>'), /HTML/],
    ['newer', () => withEnvelope({ version: 3 }), /version 3.*Upgrade/],
    ['keyed by __proto__', () => sealedBytes(Uint8Array.of(0x81, 0xa9, ...text('__proto__'), 0x80)), /__proto__/],
    ['deeply nested', () => sealedBytes(new Uint8Array(100_000).fill(0x91)), /nests deeper/],
    ['claiming four billion entries', () => sealedBytes(Uint8Array.of(0xdd, 255, 255, 255, 255)), /cut short/],
    [
      'of a wrong shape',
      () => resealed((model) => model.bands[0].blocks[0][1].core.shape[1]++),
      /bands\[0\].blocks\[0\]\[1\].core.data/,
    ],
    [
      'holding NaN',
      () => resealed((model) => (new Float32Array(model.bands[0].blocks[1][1].factors[2].data)[3] = NaN)),
      /not finite/,
    ],
    [
      'lacking a pair of layers',
      () => resealed((model) => model.bands[0].blocks.pop(), newer),
      /every pair of layers once/,
    ],
    [
      'with a rounded core cut short',
      () =>
        resealed(({ bands: [{ blocks }] }) => (blocks[1].core[0].data = blocks[1].core[0].data.slice(0, -1)), newer),
      /blocks\[1\].core\[0\].data should be \d+ whole numbers/,
    ],
    ['claiming a larger box', () => resealed((model) => (model.maxOffset = 40)), /offset.breaks/],
    [
      'in other conventions',
      () => resealed((model) => (model.conventions.time = 'exp(-i omega t)')),
      /conventions.time/,
    ],
    ['of impossible soil', () => resealed((model) => (model.profile.layers[0].cs = -1)), /profile is not valid/],
  ])('%s: a named error', async (_, make, message) => {
    const loading = loadRom(await make());
    await expect(loading).rejects.toThrow(RomFileError);
    await expect(loading).rejects.toThrow(message);
  });

  test.each(allFiles)('%s: each of 1,000 mutations of its bytes is refused by name', async (name) => {
    const [file, random] = [new Uint8Array(readFileSync(join(fixtures, name))), seededRandom(3)];
    const below = (count) => Math.floor(count * random());
    // Half of them hit the envelope, which the checksum does not cover.
    const place = () => below(random() < 0.5 ? 90 : file.length);
    const mutations = [
      (at) => file.with(at, file[at] ^ (1 << below(8))),
      (at) => file.with(at, file[at] ^ (1 + below(255))),
      (at) => file.subarray(0, at),
      (at) => Buffer.concat([file.subarray(0, at), Uint8Array.of(below(256)), file.subarray(at)]),
      (at) => Buffer.concat([file.subarray(0, at), file.subarray(at + 1 + below(16))]),
      () => Buffer.concat([file, file.subarray(0, 1 + below(50))]),
    ];
    for (let trial = 0; trial < 1000; trial++) {
      await expect(loadRom(mutations[trial % mutations.length](place())), `trial ${trial}`).rejects.toThrow(
        RomFileError,
      );
    }
  });

  test.each(allFiles)(
    '%s: 300 changed fields under a right checksum give a named error or finite values',
    async (name) => {
      const [file, random] = [new Uint8Array(readFileSync(join(fixtures, name))), seededRandom(4)];
      const pick = (list) => list[Math.floor(list.length * random())];
      let refused = 0;
      for (let trial = 0; trial < 300; trial++) {
        const changed = await resealed((model) => {
          let [parent, key] = [model, pick(Object.keys(model))];
          while (Object.keys(Object(parent[key])).length > 0 && typeof parent[key] === 'object' && random() < 0.9)
            [parent, key] = [parent[key], pick(Object.keys(parent[key]))];
          parent[key] = pick([null, NaN, Infinity, -1, 0, 0.5, 3, 2 ** 31, 'x', [], [1], {}, new ArrayBuffer(8)]);
        }, file);
        try {
          const rom = await loadRom(changed);
          const { wave, frequency, maxOffset } = rom.info;
          const origin = wave === '3d' ? [0, 0, 0] : [0, 0];
          expect(
            rom.at(wave, frequency[1]).matrix(origin, origin.with(0, maxOffset)).every(Number.isFinite),
            `trial ${trial}`,
          ).toBe(true);
        } catch (error) {
          expect(error, `trial ${trial}`).toBeInstanceOf(SoilgreenError);
          refused++;
        }
      }
      expect(refused).toBeGreaterThan(200);
    },
  );
});

describe('loading', () => {
  const server = createServer((request, response) => {
    if (request.url === '/site.rom') response.end(bytes);
    else if (request.url === '/chunked') response.write(bytes);
    else if (request.url !== '/stalled') response.writeHead(404).end('<html>Not found</html>');
  });
  const address = once(server.listen(0, '127.0.0.1'), 'listening').then(
    () => `http://127.0.0.1:${server.address().port}`,
  );
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });

  test('takes a path, a file URL, an HTTP URL and bytes', async () => {
    for (const source of [
      path,
      pathToFileURL(path),
      `${await address}/site.rom`,
      new URL(`${await address}/site.rom`),
      bytes,
      bytes.buffer,
      readFileSync(path),
    ]) {
      expect(Buffer.compare((await loadRom(source)).toBytes(), bytes)).toBe(0);
    }
  });

  test('honours the HTTP status, the signal and the size limit', async () => {
    await expect(loadRom(`${await address}/gone?token=secret`)).rejects.toThrow(/\/gone answered HTTP 404/);
    await expect(loadRom(`${await address}/stalled`, { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    for (const source of [`${await address}/site.rom`, `${await address}/chunked`, path, bytes]) {
      await expect(loadRom(source, { maxBytes: 1000 })).rejects.toThrow(LimitError);
    }
    await expect(loadRom(join(fixtures, 'absent.rom'))).rejects.toThrow(/no such file/);
  });

  test('checks the site when given a profile', async () => {
    const base = { ...layerOnHalfspace.base, cs: 251 };
    await expect(loadRom(bytes, { profile: { ...layerOnHalfspace, base } })).rejects.toThrow(
      /the halfspace has cs 250 against 251/,
    );
    await expect(loadRom(bytes, { profile: stratum })).rejects.toThrow(/another site/);
  });

  test('works where the platform has no digest', async () => {
    vi.stubGlobal('crypto', {});
    const rom = await loadRom(bytes).finally(() => vi.unstubAllGlobals());
    expect(rom.info.bytes).toBe(bytes.length);
  });
});

describe('saving', () => {
  const folder = scratchFolder();
  const old = readFileSync(join(fixtures, 'space-mu-v1.rom'));

  /** Saves the fixture over `name` from another process, after `limit` in its shell and `prelude` in its script. */
  function saveOver(name, limit, prelude) {
    const target = join(folder, name);
    copyFileSync(join(fixtures, 'space-mu-v1.rom'), target);
    const script = `import { loadRom } from 'soilgreen'; import { saveRom } from 'soilgreen/node'; ${prelude}; await saveRom(await loadRom(process.argv[1]), process.argv[2]);`;
    const run = spawnSync(
      'bash',
      ['-c', `${limit}; exec "$@"`, '-', process.execPath, '--input-type=module', '-e', script, path, target],
      { cwd: root, encoding: 'utf8' },
    );
    expect(Buffer.compare(readFileSync(target), old)).toBe(0);
    return run;
  }

  test('a write that runs out of room leaves the old file whole, and nothing else', () => {
    expect(saveOver('full.rom', 'ulimit -f 8', '').stderr).toMatch(/FileError: Cannot write/);
    expect(readdirSync(folder)).toEqual(['full.rom']);
  });

  test('a process killed in mid-write leaves the old file whole', () => {
    const dieHalfway = `import { open } from 'node:fs/promises';
      Object.getPrototypeOf(await open(process.argv[1])).writeFile = async function (data) {
        await this.write(data.subarray(0, 1000));
        process.kill(process.pid, 'SIGKILL');
      }`;
    expect(saveOver('killed.rom', 'true', dieHalfway).signal).toBe('SIGKILL');
  });

  test('writes through a link, and names a path that it cannot write', async () => {
    const [rom, link, target] = [await loadRom(bytes), join(folder, 'link.rom'), join(folder, 'target.rom')];
    copyFileSync(join(fixtures, 'space-mu-v1.rom'), target);
    symlinkSync(target, link);
    await saveRom(rom, link);
    expect([readlinkSync(link), Buffer.compare(readFileSync(target), bytes)]).toEqual([target, 0]);
    await expect(saveRom(rom, join(folder, 'absent/site.rom'))).rejects.toThrow(FileError);
  });
});
