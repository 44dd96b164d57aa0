// Real Chromium for the browser tests.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { describe, it } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find(existsSync);
const MISSING =
  'Chromium was not found. Install it (on Debian: apt-get install chromium), or set CHROMIUM to its full path.';

/** `describe`, for tests that need Chromium. Without it they fail in CI, and are skipped elsewhere. */
export function describeInBrowser(name, tests) {
  if (executablePath) return describe(name, tests);
  it(name, ({ skip }) => {
    if (process.env.CI) throw new Error(MISSING);
    console.warn(MISSING);
    skip(MISSING);
  });
}

/** Headless and off the network, with WebGL2 and WebGPU in software. */
export function launch() {
  return chromium.launch({
    executablePath,
    args: [
      ...['--disable-gpu', '--enable-unsafe-swiftshader', '--enable-unsafe-webgpu'],
      ...['--disable-quic', '--no-first-run', '--disable-background-networking'],
      ...['--disable-component-update', '--disable-sync'],
    ],
  });
}

/** A page that waits long enough for a loaded machine, and the errors that reach its console. */
export async function openPage(browser, options) {
  const page = await browser.newPage(options);
  const errors = [];
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, errors };
}
