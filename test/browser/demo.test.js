import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { buildRom, loadRom } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser, launch, openPage } from '../helpers/browser.js';
import { scratchFolder } from '../helpers/command.js';

const scratch = scratchFolder();
const CLI = 'dist/adapters/cli/main.js';
const STRATUM = 'demos/sites/stratum.json';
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
  expect(entries).toHaveLength(K.length === 1 ? 1 : 4);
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
