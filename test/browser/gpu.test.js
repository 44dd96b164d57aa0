/* global accelerate, impedance, polygon, response, stripFoundation, DeviceContraction, openDevice, pointGroup, PanelAxis,
   random, rom, scattered, errorOf, refusal, intercept -- from test/fixtures/gpu-page/main.js */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildRom } from 'soilgreen';
import * as gpu from 'soilgreen/gpu';
import { build, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser, launch, openPage } from '../helpers/browser.js';

const site = (name) => JSON.parse(readFileSync(`demos/sites/${name}.json`, 'utf8'));
const small = { wave: 'sh', frequency: [2, 3], maxOffset: 6, maxDepth: 2 };
const FLOAT32 = 1e-5;

describe('soilgreen/gpu without a GPU', () => {
  it('refuses a missing back end, and chooses the CPU by itself', async () => {
    const model = await buildRom(site('stratum'), small);
    for (const backend of ['webgl2', 'webgpu']) {
      const refused = gpu.accelerate(model, { backend });
      await expect(refused).rejects.toThrow(gpu.BackendError);
      await expect(refused).rejects.toThrow(`The ${backend} back end is not available`);
    }
    await expect(gpu.accelerate(model, { backend: 'cuda' })).rejects.toThrow(/one of auto, webgpu, webgl2/);
    await expect(gpu.accelerate(site('stratum'))).rejects.toThrow(/space-domain ROM/);
    const soil = await gpu.accelerate(model);
    expect(soil.at('sh', 2.5).pair(0, 1, 3, 2)).toEqual(model.at('sh', 2.5).pair(0, 1, 3, 2));
    expect([soil.backend, soil.pairs]).toEqual(['simd', { simd: 1 }]);
    expect(soil.reason).toMatch(/no WebGL2 here\.$/);
  });

  it('installs no package that builds or ships native code for gpu.js', () => {
    const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
    for (const name of ['gl', 'webgpu']) expect(packages[`node_modules/${name}`].name).toBe('@webgpu/types');
    expect(Object.keys(packages).filter((path) => /node-gyp|prebuild-install/.test(path))).toEqual([]);
  });
});

describeInBrowser('soilgreen/gpu in Chromium, minified', () => {
  let outDir, server, browser, page, errors;

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), 'soilgreen-gpu-'));
    const config = { root: 'test/fixtures/gpu-page', configFile: false, logLevel: 'error' };
    await build({ ...config, build: { outDir, minify: true, emptyOutDir: false } });
    const roms = {
      // Two strata of saturated soil, whose stresses cancel the most.
      psv: ['groene-hart', { wave: 'psv', frequency: [4, 5], maxOffset: 10, maxDepth: 5 }],
      sh: ['stratum', small],
      points: ['layer-on-halfspace', { wave: '3d', frequency: [9, 10], maxOffset: 5, maxDepth: 4.5 }],
      surface: ['stratum', { ...small, frequency: [3, 3], maxDepth: 0 }],
      tight: ['stratum', { ...small, tolerance: 1e-5 }],
    };
    for (const [name, [profile, box]] of Object.entries(roms))
      writeFileSync(join(outDir, `${name}.rom`), (await buildRom(site(profile), box)).toBytes());
    server = await preview({ ...config, build: { outDir }, preview: { host: '127.0.0.1', port: 0 } });
    browser = await launch();
    ({ page, errors } = await openPage(browser));
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    rmSync(outDir, { recursive: true, force: true });
  });

  /** The result of `work(argument)` in the page, loaded afresh. Its console must stay clean. */
  async function inPage(work, argument) {
    await page.goto(server.resolvedUrls.local[0]);
    const result = await page.evaluate(work, argument);
    expect(errors.splice(0)).toEqual([]);
    return result;
  }

  describe.each(['webgl2', 'webgpu'])('%s', (backend) => {
    it('gives the float64 matrices of point loads', async () => {
      const { error, pairs, refused } = await inPage(async (backend) => {
        const model = await rom('points');
        const soil = await accelerate(model, { backend });
        const points = (count) =>
          Array.from({ length: count }, () => [3 * random(), 3 * random(), 4.5 * random()]).flat();
        const [sources, receivers] = [points(7), points(20)];
        const ask = (provider) => provider.at('3d', 9.4).matrix(sources, receivers, { part: 'remainder' });
        const error = errorOf('3d', await soil.run(() => ask(soil)), ask(model));
        return { error, pairs: { ...soil.pairs }, refused: await refusal(() => soil.at('3d', 9.4).pair(0, 0, 1, 1)) };
      }, backend);
      expect(error).toBeLessThan(FLOAT32);
      expect(pairs).toEqual({ [backend]: 140 });
      expect(refused).toMatch(/expects 3D/);
    });

    it('gives the float64 matrices, impedances and wavefields, and says what ran', async () => {
      const { errors, reports, keptGlobal } = await inPage(async (backend) => {
        const [errors, reports, native] = [{}, [], window.GPU];
        for (const name of ['psv', 'sh', 'surface']) {
          const model = await rom(name);
          const { wave, frequency, maxOffset, maxDepth } = model.info;
          const soil = await accelerate(model, { backend });
          const compare = async (label, hertz, sources, receivers, options) => {
            const ask = (provider) => provider.at(wave, hertz).matrix(sources, receivers, options);
            errors[`${name}, ${label}`] = errorOf(wave, await soil.run(() => ask(soil)), ask(model));
          };
          const grid = [0, 0.3, 0.74, 1].flatMap((z) => [0, 0.5, 1].flatMap((x) => [x * maxOffset, z * maxDepth]));
          await compare('scattered', frequency[0], scattered(9, model.info), scattered(20, model.info));
          await compare('far away', frequency[1], scattered(5, model.info, 5e6), scattered(4, model.info, 5e6));
          await compare('grid', frequency[1], grid, grid, { part: 'remainder' });
          reports.push([soil.backend, { ...soil.pairs }]);
          const strip = stripFoundation({ halfWidth: 1, embedment: Math.min(1, maxDepth) });
          const options = { wave, frequencies: frequency, mesh: { order: 1 } };
          const [K, exact] = await Promise.all([soil, model].map((one) => impedance(one, strip, options)));
          const diagonals = (matrices) => matrices.flatMap((rows) => rows.map((row, i) => row[i]));
          const reference = diagonals(exact);
          errors[`${name}, impedance`] = Math.max(
            ...diagonals(K).map(
              ([re, im], i) => Math.hypot(re - reference[i][0], im - reference[i][1]) / Math.hypot(...reference[i]),
            ),
          );
          const points = [-3, 1.5, 4].flatMap((x) => [0, 0.4, 1].map((z) => [x, z * maxDepth]));
          const problem = { foundations: [{ shape: strip, force: wave === 'sh' ? [1] : [1, 1, 1] }], points };
          const [field, plain] = await Promise.all(
            [soil, model].map(async (one) => (await response(one, problem, options))[0].displacements),
          );
          errors[`${name}, wavefield`] =
            Math.hypot(...field.map((value, i) => value - plain[i])) / Math.hypot(...plain);
          await soil.dispose();
        }
        return { errors, reports, keptGlobal: window.GPU === native };
      }, backend);
      expect(Object.keys(errors)).toHaveLength(15);
      for (const [label, error] of Object.entries(errors)) {
        expect(error, label).toBeLessThan(FLOAT32);
        // No difference at all would mean that the CPU had answered.
        expect(error, label).toBeGreaterThan(0);
      }
      expect(reports).toEqual(Array(3).fill([backend, { [backend]: 9 * 20 + 5 * 4 + 12 * 12 }]));
      expect(keptGlobal).toBe(true);
    });

    it('solves a problem with a solid', async () => {
      const error = await inPage(async (backend) => {
        const model = await rom('sh');
        const soil = await accelerate(model, { backend });
        const shape = polygon([[0, -0.5], [1, -0.5], [1, 1], [0, 1]], { closed: true }); // prettier-ignore
        const problem = {
          solids: [{ shape, material: { cs: 600, cp: 1200, density: 2200, damping: 0.02 } }],
          loads: [{ point: [3, 0], force: [1] }],
          points: [[0.5, -0.5], [-2, 0]], // prettier-ignore
        };
        const options = { frequencies: [model.info.frequency[1]], mesh: { order: 1 } };
        const [field, plain] = await Promise.all(
          [soil, model].map(async (one) => (await response(one, problem, options))[0].displacements),
        );
        await soil.dispose();
        return Math.hypot(...field.map((value, i) => value - plain[i])) / Math.hypot(...plain);
      }, backend);
      expect(error).toBeLessThan(FLOAT32);
      expect(error).toBeGreaterThan(0);
    });

    it('sums 1500 terms, and uploads the factors once', async () => {
      const { error, uploads } = await inPage(async (backend) => {
        const rank = 1500;
        const values = (count) => Float64Array.from({ length: 2 * count }, () => random() - 0.5);
        const factor = (rows, columns) => ({
          axis: PanelAxis.point(0),
          modes: { rows, columns, data: values(rows * columns) },
        });
        const block = {
          core: { shape: [1, 1, rank], data: values(rank) },
          source: factor(1, 1),
          offset: factor(1, 1),
          receiver: factor(3, rank),
        };
        const times = (a, i, b, j) => [a[i] * b[j] - a[i + 1] * b[j + 1], a[i] * b[j + 1] + a[i + 1] * b[j]];
        const scale = times(block.source.modes.data, 0, block.offset.modes.data, 0);
        const exact = new Float64Array(6);
        for (let i = 0; i < 3 * rank; i++) {
          const term = times(times(block.core.data, 2 * (i % rank), block.receiver.modes.data, 2 * i), 0, scale, 0);
          for (const part of [0, 1]) exact[2 * Math.floor(i / rank) + part] += term[part];
        }
        const device = await openDevice(backend);
        const contraction = new DeviceContraction(device);
        const [source, receiver] = [0, 1].map((x) => pointGroup(0, Float64Array.of(x, 0), [0], 6));
        const [out, uploads] = [new Float64Array(6), []];
        intercept(device, 'upload', () => void uploads[uploads.length - 1]++);
        for (let call = 0; call < 2; call++) {
          uploads.push(0);
          await device.execute(contraction.add('sh', block, source, receiver, out.fill(0)));
        }
        return { error: errorOf('sh', out, exact), uploads };
      }, backend);
      expect(error).toBeLessThan(FLOAT32);
      expect(uploads).toEqual([4, 0]);
    });

    it('names a lost device, a disposed one, a query out of range and a tolerance beyond float32', async () => {
      const messages = await inPage(async (backend) => {
        let lose;
        intercept(WebGL2RenderingContext.prototype, 'getError', (gl) => {
          lose = () => gl.getExtension('WEBGL_lose_context').loseContext();
        });
        intercept(GPUDevice.prototype, 'pushErrorScope', (device) => void (lose = () => device.destroy()));
        const ask = (soil, x = 3) => refusal(() => soil.run(() => soil.at('sh', 2).pair(0, 0, x, 1)));
        const warnings = [];
        const tight = await accelerate(await rom('tight'), { backend, onWarning: ({ name }) => warnings.push(name) });
        await tight.dispose();
        const soil = await accelerate(await rom('sh'), { backend });
        const before = [String(warnings), await ask(tight), await ask(soil), await ask(soil, 7)];
        lose();
        return [...before, await ask(soil), await ask(soil)];
      }, backend);
      const lost = expect.stringMatching(new RegExp(`^BackendError: The ${backend} (device was lost|back end failed)`));
      expect(messages).toEqual([
        'AccuracyWarning',
        expect.stringMatching(/^BackendError: .*disposed/),
        'no error',
        expect.stringMatching(/^OutOfRangeError: .*offset 7 m/),
        lost,
        lost,
      ]);
    });
  });

  it('splits a matrix to fit small textures, and refuses a ROM that cannot fit', async () => {
    const { error, passes, message } = await inPage(async () => {
      let [side, passes] = [256, 0];
      const gl = WebGL2RenderingContext.prototype;
      intercept(gl, 'getParameter', (_, name) => (name === gl.MAX_TEXTURE_SIZE ? side : undefined));
      const model = await rom('psv');
      const soil = await accelerate(model, { backend: 'webgl2' });
      intercept(gl, 'readPixels', () => void passes++);
      const points = [scattered(15, model.info), scattered(25, model.info)];
      const [values, exact] = [soil, model].map((provider) => provider.at('psv', 4.5).matrix(...points));
      const result = { error: errorOf('psv', values, exact), passes };
      side = 16;
      return { ...result, message: await refusal(() => accelerate(model, { backend: 'webgl2' })) };
    });
    expect(error).toBeLessThan(FLOAT32);
    // Two strata make four blocks.
    expect(passes).toBeGreaterThan(4);
    expect(message).toMatch(/^BackendError: .*holds 64 in one/);
  });

  it('refuses a device that gives wrong numbers, and a synchronous call to WebGPU', async () => {
    const messages = await inPage(async () => {
      const model = await rom('sh');
      intercept(WebGL2RenderingContext.prototype, 'uniform1f', (_, __, value) => (value > 8 ? true : undefined));
      const soil = await accelerate(model, { backend: 'webgpu' });
      return [
        await refusal(() => accelerate(model, { backend: 'webgl2' })),
        await refusal(() => soil.at('sh', 2).pair(0, 0, 1, 1)),
      ];
    });
    expect(messages[0]).toMatch(/^BackendError: .*(differs from float64|overflowed)/);
    expect(messages[1]).toMatch(/^BackendError: .*await soil\.run/);
  });

  it('chooses by the trial and the tolerance, and returns to the CPU when the device is lost', async () => {
    const result = await inPage(async () => {
      // A clock that only one side's work moves decides the trial, whatever this machine's speed.
      let [now, slow, device] = [0, 'gpu'];
      const model = await rom('sh');
      performance.now = () => now;
      intercept(Object.getPrototypeOf(model.at('sh', 2)), 'matrix', () => void (now += slow === 'cpu' ? 500 : 0));
      intercept(DeviceContraction.prototype, 'answer', () => void (now += slow === 'gpu' ? 500 : 0));
      intercept(GPUDevice.prototype, 'pushErrorScope', (used) => void (device = used));
      const slower = await accelerate(model);
      slow = 'cpu';
      const [tight, faster] = [await accelerate(await rom('tight')), await accelerate(model)];
      const chosen = [slower, tight, faster].map(({ backend, reason }) => `${backend}: ${reason}`);
      const points = [scattered(64, model.info), scattered(64, model.info)];
      const ask = (soil) => soil.at('sh', 2).matrix(...points);
      await faster.run(() => [ask(faster), faster.at('sh', 2).pair(0, 0, 1, 1)]);
      const pairs = { ...faster.pairs };
      device.destroy();
      const error = errorOf('sh', await faster.run(() => ask(faster)), ask(model));
      return { chosen, pairs, error, after: `${faster.backend}: ${faster.reason}` };
    });
    expect(result).toEqual({
      chosen: [
        expect.stringMatching(/^simd: On 4096 pairs webgpu took 500 ms.*webgl2 took 500 ms/),
        expect.stringMatching(/^simd: The ROM's tolerance is 0.00001/),
        expect.stringMatching(/^webgpu: .*the CPU 500 ms/),
      ],
      pairs: { webgpu: 4096, simd: 1 },
      error: 0,
      after: expect.stringMatching(/^simd: Back on the CPU/),
    });
  });
});
