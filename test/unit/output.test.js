// Where results go. Every link, pipe and device here is the test's own, in a temporary folder.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeEach, describe, expect, test } from 'vitest';
import { FileError, InputError, loadRom } from 'soilgreen';
import { saveRom } from 'soilgreen/node';
import { commandPath, root, scratchFolder } from '../helpers/command.js';
import { stratum } from '../helpers/sites.js';

const scratch = scratchFolder();
const romPath = join(root, 'test/fixtures/rom/space-mu-v1.rom');
let folder;
beforeEach(() => {
  folder = mkdtempSync(join(scratch, 'case-'));
  writeFileSync(join(folder, 'site.json'), JSON.stringify(stratum));
});
const at = (name) => join(folder, name);
const read = (name) => readFileSync(at(name), 'utf8');

/** Runs a script in which `sg` is the command, and `green` a small job of it. */
function shell(script) {
  const prelude = `sg() { "$NODE" "$MAIN" "$@"; }
    green() { sg green site.json --wave sh --frequency 1 --source=0,0 --receiver=1,0 "$@"; }`;
  const env = { ...process.env, NODE: process.execPath, MAIN: commandPath, ROM: romPath };
  return spawnSync('bash', ['-o', 'pipefail', '-ec', `${prelude}\n${script}`], { cwd: folder, env, encoding: 'utf8' });
}

function succeeds(script) {
  const { status, stdout, stderr } = shell(script);
  expect(status, stderr).toBe(0);
  return stdout;
}

function isRefused(script, message) {
  const { status, stderr } = shell(script);
  expect(stderr).toMatch(message);
  expect([status, stderr.trim().split('\n').length]).toEqual([2, 1]);
}

const CSV = /^f \[Hz\],source x.*\n(1,0,0,1,0,.*\n){3}$/;
const MANY_ROWS = `sg spectrum site.json --frequency 1:5:1 --slowness 0.001:0.01:500 --depth 0`;

describe.skipIf(!existsSync('/proc/self/fd'))('a link to an open descriptor', () => {
  test('adds to a redirected file at its place, and stays a link', () => {
    const csv = succeeds(`ln -s /proc/self/fd/1 one; ln -s one out; ln -s /proc/self/fd/7 seven
      echo before > log; green --csv out >> log
      { echo before; green --csv out; echo after; } > shared
      echo before > other; green --csv seven 7>> other > table
      green --csv out | cat`);
    expect(csv).toMatch(CSV);
    expect(['log', 'shared', 'other'].map(read)).toEqual([`before\n${csv}`, `before\n${csv}after\n`, `before\n${csv}`]);
    expect(['one', 'out', 'seven'].every((name) => lstatSync(at(name)).isSymbolicLink())).toBe(true);
  });

  test("of another process adds to that process's file", () => {
    succeeds('echo before > log; exec 7>> log; ln -s /proc/$$/fd/7 out; green --csv out; echo after >&7');
    expect(read('log')).toMatch(/^before\nf \[Hz\].*\nafter\n$/s);
  });
});

test('the file that output is redirected to is added to, when it is also named', () => {
  succeeds('echo before > log; green --csv log >> log');
  expect(read('log').replace(/^before\n/, '')).toMatch(CSV);
  expect(read('log')).toMatch(/^before\n/);
});

test('- is standard output, and holds that result alone', async () => {
  expect(succeeds('green --csv -')).toMatch(CSV);
  expect(succeeds('green --plot -')).toMatch(/^(<\?xml|<svg).*<\/svg>\s*$/s);
  succeeds('sg build site.json --wave sh --frequency 1:1 --max-offset 2 --max-depth 0 -o - > piped.rom');
  expect((await loadRom(at('piped.rom'))).info.maxOffset).toBe(2);
  isRefused('green --json --plot -', /--json and --plot both want standard output/);
  expect(existsSync(at('-'))).toBe(false);
});

test('a file keeps its mode, and a new one follows the umask', () => {
  succeeds(
    'umask 027; touch old.csv old.npz; chmod 664 old.csv; chmod 600 old.npz; green --csv old.csv --export old.npz --plot new.svg',
  );
  expect(['old.csv', 'old.npz', 'new.svg'].map((name) => statSync(at(name)).mode & 0o777)).toEqual([
    0o664, 0o600, 0o640,
  ]);
  expect(read('old.csv')).toMatch(CSV);
});

test.skipIf(process.getuid?.() !== 0)('a file keeps its owner when root writes it', () => {
  succeeds('touch old.csv; chown 1234:5678 old.csv; green --csv old.csv');
  expect(statSync(at('old.csv'))).toMatchObject({ uid: 1234, gid: 5678 });
});

test('a read-only file is refused before any result is written, by commands and by saveRom', async () => {
  isRefused(
    'echo kept > old; chmod 444 old; green --csv new.csv --plot old',
    /Cannot write old: the file is read-only/,
  );
  isRefused('sg merge "$ROM" -o old', /read-only/);
  await expect(saveRom(await loadRom(romPath), at('old'))).rejects.toThrow(FileError);
  expect([read('old'), existsSync(at('new.csv'))]).toEqual(['kept\n', false]);
});

test('a dangling link stays, and its target is made where the system would look for it', () => {
  succeeds('mkdir -p a/b; ln -s a/b deep; ln -s deep/../made.csv link; green --csv link');
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
  expect(read('a/made.csv')).toMatch(CSV);
});

test('saveRom takes a file URL and the longest of names, and refuses what is no path', async () => {
  const [rom, name] = [await loadRom(romPath), '土'.repeat(85)];
  await saveRom(rom, pathToFileURL(at(name)));
  expect(Buffer.compare(readFileSync(at(name)), rom.toBytes())).toBe(0);
  await expect(saveRom(rom)).rejects.toThrow(InputError);
});

test.each([
  ['ln -s loop loop; green --csv loop', /links form a loop/],
  ['ln -s absent/x link; green --csv link', /no such file or folder/],
  ['green --csv new/', /it is a folder/],
  ['green --csv ""', /no such file/],
  ['ln site.json hard; green --csv hard', /would overwrite/],
  ['ln -s new.svg link; green --csv link --plot new.svg', /would overwrite/],
  ['cp "$ROM" part.rom; sg merge part.rom -o all.rom --csv part.rom', /would overwrite/],
])('%s is refused', (script, message) => isRefused(script, message));

test('a FIFO is written through, and one that its reader leaves is a named fault', () => {
  succeeds('mkfifo pipe; cat pipe > got & green --csv pipe; wait');
  expect(read('got')).toMatch(CSV);
  isRefused(`head -c 1 pipe > got & ${MANY_ROWS} --csv pipe`, /Cannot write pipe: the reader/);
  expect(lstatSync(at('pipe')).isFIFO()).toBe(true);
});

test('a reader of standard output may be slow, or stop early, and nothing is lost', () => {
  succeeds(`${MANY_ROWS} --csv whole.csv > table; ${MANY_ROWS} --export a.npy --csv 2>&1 | { sleep 1; cat; } > slow`);
  expect(read('slow')).toBe(`${read('whole.csv')}Wrote a.npy\n`);
  const { status, stderr } = shell(`${MANY_ROWS} --csv --export b.npy | head -c 1`);
  expect([status, stderr]).toEqual([0, 'Wrote b.npy\n']);
});

test.each([`${MANY_ROWS} --csv`, `${MANY_ROWS} --json`, MANY_ROWS, 'sg build --help', 'sg study --schema'])(
  'standard output that runs out of room is a named fault: %s',
  (line) => isRefused(`ulimit -f 1; ${line} > cut`, /^FileError: Cannot write standard output/),
);

test('a file that runs out of room keeps its old contents', () => {
  isRefused(`echo kept > old; ulimit -f 1; ${MANY_ROWS} --csv old`, /Cannot write old/);
  expect([read('old'), readdirSync(folder).sort()]).toEqual(['kept\n', ['old', 'site.json']]);
});

test('a device that is always full is a named fault, and stays a device', ({ skip }) => {
  if (process.platform !== 'linux' || shell('mknod full c 1 7; : > full').status !== 0) skip('It takes root.');
  isRefused('green > full', /standard output: the disk is full/);
  isRefused('green --csv full', /Cannot write full: the disk is full/);
  expect(lstatSync(at('full')).isCharacterDevice()).toBe(true);
});
