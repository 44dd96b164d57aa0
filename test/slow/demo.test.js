import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { buildRom, directStiffness, loadRom } from 'soilgreen';
import { arc, boxFoundation, impedance, polygon, response, stripFoundation } from 'soilgreen/bem';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser, launch, openPage } from '../helpers/browser.js';
import { scratchFolder } from '../helpers/command.js';

const scratch = scratchFolder();
const CLI = 'dist/adapters/cli/main.js';
const STRATUM = 'demos/sites/stratum.json';
const layered = directStiffness(JSON.parse(readFileSync('demos/sites/layer-on-halfspace.json', 'utf8')));
const CONCRETE = { cs: 2300, cp: 3750, density: 2400, damping: 0.02 };
const soilgreen = (...words) => promisify(execFile)(process.execPath, [CLI, ...words]);

// One server for all: the production page, with the stratum at twice its Vs as the MODEL.
let server, url;
beforeAll(async () => {
  const words = ['demo', STRATUM, '--layer', '1', '--mu', '7.2e7', '--port', '0'];
  server = spawn(process.execPath, [CLI, ...words], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [said] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  url = String(said).match(/http:\S+/)?.[0];
  expect(url, 'soilgreen demo did not start').toBeDefined();
});
afterAll(() => server?.kill());

/** The largest |ΔKij| / √(|Kii| |Kjj|) over the entries that the page shows. */
function difference(shown, K) {
  const entries = Object.entries(shown);
  expect(entries).toHaveLength({ 1: 1, 3: 4, 6: 6 }[K.length]);
  const root = (i) => Math.sqrt(Math.hypot(...K[i][i]));
  return Math.max(
    ...entries.map(([[, i, j], [re, im]]) => Math.hypot(re - K[i][j][0], im - K[i][j][1]) / (root(i) * root(j))),
  );
}

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) / Math.hypot(...b);

describe('soilgreen demo', () => {
  const statusOf = async (path, headers) => {
    const [response] = await once(get(url, { path, headers, agent: false }), 'response');
    return response.resume().statusCode;
  };

  it('serves the page alone, on loopback and under its own name', async () => {
    expect(new URL(url).hostname).toBe('127.0.0.1');
    expect(await statusOf('/?from=mail')).toBe(200);
    for (const path of ['/../../package.json', '/%2e%2e/adapters/index.js', '/assets'])
      expect(await statusOf(path)).toBe(404);
    expect(await statusOf('/model', { Host: 'other.invalid' })).toBe(403);
  });

  it('refuses a port in use and a file that is no model', async () => {
    const refusals = [
      ['--port', new URL(url).port],
      ['LICENSE', '--port', '0'],
    ].map((words) => soilgreen('demo', ...words).catch(({ code, stderr }) => `${code} ${stderr}`));
    expect(await Promise.all(refusals)).toEqual([
      expect.stringMatching(/^2 InputError: Port \d+ is in use.*\n$/),
      expect.stringMatching(/^2 FileError: .*\n$/),
    ]);
  });
});

describeInBrowser('the explorer', () => {
  let browser, page, errors;
  const requests = [];

  const ready = async (...parts) => {
    for (const part of parts) {
      const done = await page.waitForSelector(`#${part}:not([data-state=busy])`, { state: 'attached' });
      expect(await done.getAttribute('data-state'), await page.textContent('#messages')).toBe('ready');
    }
  };
  /** Follows a link within the page. A narrow range keeps the sweep short. */
  const visit = async (settings) => {
    const hash = String(new URLSearchParams({ site: 'groene-hart', lowest: 2, highest: 2, frequency: 2, ...settings }));
    await page.evaluate((hash) => (location.hash = hash), hash);
    // The page writes all of its settings back.
    await page.waitForFunction(() => location.hash.includes('colour='));
    // A preset's ROM is built on first use.
    await page.waitForSelector('#building', { state: 'hidden' });
    await ready('numbers');
  };
  const type = async (label, value) => {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press('Enter');
  };
  const shownK = () =>
    page.$$eval('#impedance data', (all) => Object.fromEntries(all.map(({ id, value }) => [id, JSON.parse(value)])));
  const shownMotion = async () => JSON.parse(await page.getAttribute('#U', 'value'));
  const message = (text) => page.locator('#messages > div', { hasText: text }).textContent();
  const drop = (name, bytes) =>
    page.evaluate(
      ([name, base64]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, Buffer.from(bytes).toString('base64')],
    );
  const save = async (kind) => {
    const [download] = await Promise.all([page.waitForEvent('download'), page.click(`#save-${kind}`)]);
    return readFileSync(await download.path());
  };

  const setting = async (name) => Number(await page.inputValue(`[type=number][name=${name}]`));
  const shownValue = async (id) => Number(await page.getAttribute(`data#${id}`, 'value'));
  const savedRows = async () =>
    String(await save('csv'))
      .trim()
      .split('\n');
  const middleOf = async (label) => {
    const { x, y, width, height } = await page.getByLabel(label).boundingBox();
    return [x + width / 2, y + height / 2];
  };
  /** Drags a knob of the scene by some pixels, and checks that it has followed the mouse. */
  const drag = async (label, dx, dy) => {
    const [x, y] = await middleOf(label);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + dx, y + dy, { steps: 3 });
    await page.mouse.up();
    const gap = async () => Math.hypot(...(await middleOf(label)).map((pixel, i) => pixel - [x + dx, y + dy][i]));
    await expect.poll(gap, { timeout: 30_000 }).toBeLessThan(4);
  };

  beforeAll(async () => {
    browser = await launch();
    // Reduced motion stills the animation, so pictures can be compared.
    ({ page, errors } = await openPage(browser, { viewport: { width: 1000, height: 700 }, reducedMotion: 'reduce' }));
    page.context().on('request', (request) => requests.push(request.url()));
    await page.goto(url);
  });
  afterEach(() => {
    expect(errors.splice(0)).toEqual([]);
    expect(requests.filter((address) => !address.replace(/^blob:/, '').startsWith(url))).toEqual([]);
  });
  afterAll(() => browser?.close());

  it("opens the command's model, and gives the command's impedance from a profile and from a ROM", async () => {
    const command = async (...words) => {
      const { stdout } = await soilgreen('impedance', ...words, '--half-width', '3', '--embedment', '2', '--json');
      return JSON.parse(stdout).K[0];
    };
    await ready('numbers');
    expect(await page.textContent('#site option:checked')).toBe('stratum.json');
    expect(await page.textContent('#ran')).toMatch(/^Direct stiffness on SIMD/);
    const served = await shownK();
    await visit({});
    expect(await page.textContent('#ran')).toMatch(/^ROM on SIMD/);
    writeFileSync(join(scratch, 'preset.rom'), await save('rom'));
    const [direct, rom] = await Promise.all([
      command(STRATUM, '--layer', '1', '--mu', '7.2e7', '--frequency', '7'),
      command(join(scratch, 'preset.rom'), '--frequency', '2'),
    ]);
    expect(difference(served, direct)).toBeLessThan(1e-9);
    expect(difference(await shownK(), rom)).toBeLessThan(1e-9);
    await ready('field');
    // The massless foundation moves by F / Kzz.
    const [re, im] = rom[1][1];
    expect(
      apart(
        await shownMotion(),
        [re, -im].map((part) => (1e5 * part) / (re * re + im * im)),
      ),
    ).toBeLessThan(1e-3);
  });

  it("answers by direct stiffness while a preset's ROM is built, and stays with it if that is cancelled", async () => {
    await page.evaluate(async () => {
      location.hash = 'site=stratum&lowest=2&highest=2&frequency=2';
      await new Promise((resolve) => addEventListener('hashchange', () => setTimeout(resolve), { once: true }));
      window.whileBuilding = document.getElementById('rom-facts').textContent;
      document.getElementById('cancel').click();
    });
    expect(await page.evaluate(() => window.whileBuilding)).toMatch(/being built/);
    await ready('numbers');
    expect(await page.textContent('#ran')).toMatch(/^Direct stiffness/);
    expect([await page.isChecked('[value=direct]'), await page.isVisible('#building')]).toEqual([true, false]);
  });

  it('draws a picture that changes with frequency and embedment, and reads it under the pointer', async () => {
    const picture = async () => (await ready('field'), decode(await save('png')).data);
    const changed = (a, b) => a.filter((value, i) => Math.abs(value - b[i]) > 24).length / a.length;
    await visit({ frequency: 4 });
    const first = await picture();

    expect(changed(first, await picture())).toBeLessThan(0.003);
    await type('Frequency, Hz', 7);
    const second = await picture();
    await type('Embedment, m', 5);
    // Far more than the caption's letters.
    expect(changed(first, second)).toBeGreaterThan(0.03);
    expect(changed(second, await picture())).toBeGreaterThan(0.03);
    await page.hover('#view', { position: { x: 220, y: 220 } });
    expect(await page.textContent('#readout')).toMatch(/^Layer \d.*depth [\d.]+ m.*uz +[\d.]+ [µm]m/);
  });

  it('agrees between both providers and both gpu.js back ends, and names what ran', async () => {
    const results = {};
    for (const [name, settings] of Object.entries({
      'ROM on SIMD': {},
      'Direct stiffness on SIMD': { provider: 'direct' },
      'ROM on gpu.js WebGL2': { backend: 'webgl2' },
      'ROM on gpu.js WebGPU': { backend: 'webgpu' },
    })) {
      await visit({ site: 'stratum', excitation: 'antiplane', width: 2, embedment: 1, ...settings });
      await ready('field');
      for (const id of ['#ran', '#field-ran']) expect(await page.textContent(id)).toContain(`${name},`);
      results[name] = [(await shownK()).K00, await shownMotion()];
    }
    const [exact, ...others] = Object.values(results);
    [3e-3, 1e-5, 1e-5].forEach((tolerance, i) => {
      for (const part of [0, 1]) {
        expect(apart(others[i][part], exact[part])).toBeLessThan(tolerance);
        expect(apart(others[i][part], exact[part])).toBeGreaterThan(0);
      }
    });
  });

  it('ends a drag on its last value, and takes a frequency from the keyboard and from a chart', async () => {
    await visit({ excitation: 'antiplane', lowest: 1, highest: 5 });
    await page.$eval('#frequency-slider', async (slider) => {
      for (let step = 1; step <= 30; step++) {
        slider.value = String(1 + step / 10);
        slider.dispatchEvent(new Event('input'));
        await new Promise((resolve) => setTimeout(resolve));
      }
    });
    await page.press('#frequency-slider', 'ArrowRight');
    await ready('numbers', 'field', 'sweep', 'dispersion');
    const rom = await loadRom(await save('rom'));
    const strip = stripFoundation({ halfWidth: 3, embedment: 2 });
    const [K, last] = await impedance(rom, strip, { wave: 'sh', frequencies: [4.1, 5] });
    expect(difference(await shownK(), K)).toBeLessThan(1e-9);
    expect(await page.getAttribute('#view', 'aria-label')).toContain('4.1 Hz');

    const [, percent] = (await page.textContent('#comparison')).match(/^≤ ([\d.]+)% · ROM .+s · direct .+s$/);
    expect(Number(percent)).toBeGreaterThan(0);
    expect(Number(percent)).toBeLessThan(0.3);
    const lines = String(await save('csv'))
      .trim()
      .split('\n');
    expect(lines[0]).toBe('f [Hz],Re Kyy [N/m²],Im Kyy [N/m²]');
    expect(difference({ K00: lines.at(-1).split(',').slice(1).map(Number) }, last)).toBeLessThan(1e-9);
    await page.click('#dispersion .u-over');
    expect(Number(await page.inputValue('#frequency-slider'))).toBeCloseTo(3, 1);
  });

  it('loads a dropped ROM with its name as text, and refuses a corrupt one and a setting outside it', async () => {
    const profile = { layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.03 } };
    const rom = await buildRom(profile, { wave: 'sh', frequency: [3, 3], maxOffset: 8, maxDepth: 2 });
    const name = '<img src=x onerror=alert(1)>.rom';
    await drop(name, rom.toBytes());
    await page.waitForFunction((name) => document.querySelector('#site option:checked').text === name, name);
    await ready('numbers', 'field');
    const strip = stripFoundation({ halfWidth: 2, embedment: 1 });
    const [K] = await impedance(rom, strip, { wave: 'sh', frequencies: [3] });
    expect(difference(await shownK(), K)).toBeLessThan(1e-9);

    const corrupt = rom.toBytes();
    corrupt[corrupt.length >> 1] ^= 1;
    await drop('<b>bad</b>.rom', corrupt);
    expect(await message('<b>bad</b>.rom was not opened')).toMatch(/checksum/);
    expect(await page.textContent('#site option:checked')).toBe(name);
    expect(await page.locator('img[src=x], #messages b').count()).toBe(0);

    await type('Frequency, Hz', 4);
    expect(await message('outside')).toMatch(/4 Hz is outside the model's range, 3 to 3 Hz/);
    expect(await page.isVisible('#K00')).toBe(false);
    await page.getByRole('button', { name: 'Use direct stiffness' }).click();
    await ready('numbers');
    expect(await page.textContent('#ran')).toMatch(/^Direct stiffness/);
  });

  it('reads a dropped profile once told what it leaves open', async () => {
    await drop('log.csv', 'thickness [m],Vs [m/s],Vp [m/s],density [kg/m3]\n4,130,260,1800\n0,270,520,2000\n');
    expect(await message('log.csv was not opened')).toMatch(/--damping/);
    await type('Damping ratio', 0.04);
    await page.waitForFunction(() => document.querySelector('#site option:checked').text === 'log.csv');
    expect(await page.getByLabel('Layer 1 damping').inputValue()).toBe('4');
  });

  it('builds, cancels and saves a ROM of an edited site, which the URL restores', async () => {
    await visit({ site: 'stratum', excitation: 'antiplane', offset: 12, depth: 4 });
    await type('Layer 1 shear wave velocity, m/s', 0);
    await message('Layer 1: cs is 0');
    await type('Layer 1 shear wave velocity, m/s', 120);
    await ready('numbers');
    const direct = await shownK();
    await page.evaluate(() => ['build', 'cancel'].forEach((id) => document.getElementById(id).click()));
    await message('cancelled');
    expect(await page.isDisabled('#save-rom')).toBe(true);
    await page.click('#build');
    await message('The ROM took');
    await ready('numbers');
    expect(await page.$eval('#progress', ({ value }) => value)).toBe(1);
    expect(await page.textContent('#ran')).toMatch(/^ROM/);
    expect(difference(await shownK(), [[direct.K00]])).toBeLessThan(3e-3);
    expect((await loadRom(await save('rom'))).profile.layers[0].cs).toBe(120);

    await page.waitForFunction(() => /site=own.*provider=rom/.test(location.hash));
    await page.reload();
    await ready('numbers');
    expect(await shownK()).toEqual(direct);
  });

  it('gives the insertion loss of a barrier that is dragged', async () => {
    await visit({ site: 'layer', view: 'barrier', lowest: 16, highest: 16, frequency: 16, wallDepth: 3, depth: 6 });
    await ready('field');
    await drag('Drag the barrier', 20, 20);
    const [left, depth] = [await setting('distance'), await setting('wallDepth')];
    expect([left > 5.5, depth > 3.5]).toEqual([true, true]);
    await ready('numbers', 'field', 'sweep');
    const corners = [
      [left, 0],
      [left + 0.6, 0],
      [left + 0.6, depth],
      [left, depth],
    ];
    const velocity = async (solids) => {
      const boundaries = [{ shape: stripFoundation({ halfWidth: 0.5 }), pressure: 1000 }];
      const [{ displacements }] = await response(
        layered,
        { solids, boundaries, points: [[10, 0]] },
        { frequencies: [16] },
      );
      return 2 * Math.PI * 16 * Math.hypot(...displacements.subarray(2));
    };
    const screened = await velocity([{ shape: polygon(corners, { closed: true }), material: CONCRETE }]);
    const loss = 20 * Math.log10((await velocity([])) / screened);
    expect(loss).toBeGreaterThan(0.5);
    expect((await shownValue('velocity')) / screened).toBeCloseTo(1, 3);
    expect(await shownValue('loss')).toBeCloseTo(loss, 2);
    expect(Number((await savedRows())[1].split(',')[3])).toBeCloseTo(loss, 2);
    expect(await page.getAttribute('#view', 'aria-label')).toContain(`${depth} m deep, ${left} m away`);
  });

  it('gives the vibration above a tunnel that is dragged across an interface', async () => {
    await visit({ site: 'layer', view: 'tunnel', lowest: 12, highest: 12, frequency: 12, cover: 4.5, radius: 2 });
    await ready('field');
    await drag('Drag the tunnel', -40, -25);
    await page.getByLabel('Drag the receiver').press('ArrowLeft');
    const [x, cover, receiver] = [await setting('position'), await setting('cover'), await setting('receiver')];
    expect([x < -1, cover < 4, receiver < 10]).toEqual([true, true, true]);
    await ready('numbers', 'field');
    const centre = [x, cover + 2.3];
    const problem = {
      solids: [
        { shape: arc({ centre, radius: 2.3 }), material: CONCRETE },
        { shape: arc({ centre, radius: 2 }), material: 'void' },
      ],
      boundaries: [{ shape: arc({ centre, radius: 2, from: 80, to: 100 }), pressure: 1000 }],
      cuts: [{ from: [x, cover + 4.6], to: [x, cover + 4.3] }],
      points: [
        [x, 0],
        [receiver, 0],
      ],
    };
    const [{ displacements: u, cuts }] = await response(layered, problem, { frequencies: [12] });
    const [above, velocity] = [2, 6].map((at) => 2 * Math.PI * 12 * Math.hypot(u[at], u[at + 1]));
    for (const [id, value] of Object.entries({ above, velocity, moment: Math.hypot(...cuts[0].moment) }))
      expect((await shownValue(id)) / value, id).toBeCloseTo(1, 3);
  });

  it('gives the six impedances of a block that a finger resizes on a phone, and its waves all around', async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    await visit({
      site: 'layer',
      lowest: 10,
      highest: 10,
      frequency: 10,
      embedment: 1,
      depth: 3,
      load: 'My',
      provider: 'direct',
    });
    await page.getByLabel('3D block').check();
    await ready('field');
    await page.evaluate(() => scrollTo(0, 0));
    const [x, y] = await middleOf('Drag the width');
    const finger = await page.context().newCDPSession(page);
    for (const [type, dx] of [['touchStart', 0], ['touchMove', 8], ['touchMove', 18], ['touchEnd']])
      await finger.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: type === 'touchEnd' ? [] : [{ x: x + dx, y }],
      });
    await expect.poll(() => setting('width'), { timeout: 30_000 }).toBeGreaterThan(8.5);
    await ready('numbers', 'field', 'sweep');
    expect(await page.evaluate(() => [document.documentElement.scrollWidth, scrollY])).toEqual([375, 0]);
    const shape = boxFoundation({ halfWidth: (await setting('width')) / 2, halfLength: 2, embedment: 1 });
    const [K] = await impedance(layered, shape, { frequencies: [10] });
    expect(difference(await shownK(), K)).toBeLessThan(1e-6);
    const [header, row] = (await savedRows()).map((line) => line.split(','));
    expect(Number(row[header.indexOf('Im Kxry [N]')]) / K[0][4][1]).toBeCloseTo(1, 5);

    // The page solves for one quadrant and mirrors it, so each other quadrant is read, under loads of either parity.
    for (const [load, force] of Object.entries({ My: [0, 0, 0, 0, 1e5, 0], Fy: [0, 1e5, 0, 0, 0, 0] })) {
      await page.selectOption('[name=load]', load);
      await ready('field');
      const read = [];
      for (const [x, y] of [
        [70, 165],
        [170, 145],
        [290, 160],
      ]) {
        await page.hover('#view', { position: { x, y } });
        read.push(JSON.parse(await page.getAttribute('#readout data', 'value')));
      }
      const points = read.map(({ point }) => point);
      expect(points.map(([x, y]) => [x > 0, y > 0])).toEqual([
        [false, true],
        [false, false],
        [true, false],
      ]);
      const [{ displacements }] = await response(
        layered,
        { foundations: [{ shape, force }], points },
        { frequencies: [10] },
      );
      const gaps = read.flatMap(({ motion }) => motion.flat()).map((value, i) => value - displacements[i]);
      expect(Math.hypot(...gaps) / Math.hypot(...displacements)).toBeLessThan(0.01);
    }
  });

  it('opens a dropped 3D ROM on the block', async () => {
    const profile = { layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.03 } };
    const rom = await buildRom(profile, { wave: '3d', frequency: [3, 3], maxOffset: 8, maxDepth: 1 });
    await visit({ provider: 'direct', excitation: 'antiplane' });
    await drop('block.rom', rom.toBytes());
    await page.waitForSelector('[value=block]:checked');
    await ready('numbers', 'field');
    expect(await page.textContent('#ran')).toMatch(/^ROM/);
    const [K] = await impedance(rom, boxFoundation({ halfWidth: 2, halfLength: 2, embedment: 0.5 }), {
      frequencies: [3],
    });
    expect(difference(await shownK(), K)).toBeLessThan(1e-9);
  });

  it('fits a phone, and still gives numbers without WebGL', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await page.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind === '2d' ? getContext.call(this, kind, ...rest) : null;
      };
    });
    await visit({ excitation: 'incident', incident: 'SH', angle: 30, provider: 'direct' });
    await page.reload();
    await ready('numbers', 'field');
    expect(await page.isVisible('#no-webgl')).toBe(true);
    expect(await page.isVisible('#K00')).toBe(true);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it('has a benchmark page that measures every back end', async () => {
    await page.goto(`${url}benchmark.html`);
    await page.selectOption('#size', '10');
    await page.click('#run');
    await page.waitForSelector('#run:enabled');
    expect(await page.textContent('#status')).toMatch(/^The automatic choice is/);
    const rows = await page.$$eval('#rows tr', (all) =>
      all.map(({ cells }) => [...cells].map((cell) => cell.innerText)),
    );
    expect(rows.map((row) => row[1])).toEqual(['simd', 'webgl2', 'webgpu', 'simd', 'webgl2', 'webgpu']);
    for (const row of rows) expect(Number(row[4])).toBeLessThan(1e-5);
  });
});
