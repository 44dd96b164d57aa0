import { describe, expect, test } from 'vitest';
import { readProfile } from '#adapters/formats/index.js';
import { fixture, near, uniform, workbook } from '../helpers/formats.js';

const SITE = {
  layers: [
    { thickness: 4, cs: 120, cp: 250, density: 1700, damping: 0.05 },
    { thickness: 6.5, cs: 200, cp: 1500, density: 1900, damping: 0.05 },
  ],
  base: { cs: 450, cp: 1800, density: 2100, damping: 0.02 },
};
const MATERIALS = [...SITE.layers, SITE.base];
const FOOT = 0.3048;
const PCF = 16.018463373960138;

/** The site as CSV. Each column is its cells, or a function of the material; those not replaced are canonical. */
function csv(columns = {}, without = '') {
  const canonical = Object.keys(SITE.layers[0]).filter((key) => !without.split(' ').includes(key));
  const all = { ...Object.fromEntries(canonical.map((key) => [key, (material) => material[key] ?? ''])), ...columns };
  const cells = (material, at) =>
    Object.values(all).map((column) => (Array.isArray(column) ? column[at] : column(material)));
  return [Object.keys(all), ...MATERIALS.map(cells)].map((row) => row.join(',')).join('\n');
}
const CLEAN = csv();
const BARE = '4 120 250 1700 0.05\n6.5 200 1500 1900 0.05\n0 450 1800 2100 0.02';
const GEOPSY = '# Layered model 1\n3\n4 250 120 1700\n6.5 1500 200. 1900\n0 1800 450 2100\n';
const poisson = ({ cs, cp }) => (cp ** 2 - 2 * cs ** 2) / (2 * (cp ** 2 - cs ** 2));
const modulus = ({ cs, density }) => density * cs ** 2;
const quality = ({ damping }) => 1 / (2 * damping);
const semicolons = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const cellsOf = (text) =>
  text.split('\n').map((line) => line.split(',').map((cell) => (/^[\d.]+$/.test(cell) ? +cell : cell)));

const DEEPSOIL = `[FILE_VERSION]:[1]
[SHEAR_TYPE]:[VELOCITY]
[NUM_LAYERS]:[2]
[LAYER]:[1]
\t[THICKNESS]:[4] [WEIGHT]:[16.671305] [SHEAR]:[120] [SS_DAMP]:[0.05]
\t[MODEL]:[GQ] [STRENGTH]:[40]
[LAYER]:[2]
\t[THICKNESS]:[6.5] [WEIGHT]:[18.632635] [SHEAR]:[200] [SS_DAMP]:[0.05]
[LAYER]:[TOP_OF_ROCK]
[HALFSPACE]:[ELASTIC] [UNIT_WEIGHT]:[20.593965] [SHEAR]:[450] [DAMPING]:[0.02]
[RS_TYPE]:[FREQUENCY] [RS_DAMPING]:[0.05]
[UNITS]:[METRIC]`;

/** A workbook of the table, in which the cells that hold one of `values` have this number format and font. */
const styled = (text, values, format, font = '') =>
  workbook({ Soil: cellsOf(text) }, 1, (xml) =>
    xml
      .replace(
        '<cellXfs>',
        `<numFmts><numFmt numFmtId="164" formatCode="${format.replaceAll('"', '&quot;')}"/></numFmts><fonts><font/><font>${font}</font></fonts>$&`,
      )
      .replace('numFmtId="16"', 'numFmtId="164" fontId="1"')
      .replace(/<x:c>(?=<x:v>([\d.]+))/g, (cell, value) => (values.includes(+value) ? '<x:c s="1">' : cell)),
  );
const edited = (from, to) => workbook({ Soil: cellsOf(CLEAN) }, 1, (xml) => xml.replace(from, to));

function read(data, options) {
  const warnings = [];
  const profile = readProfile(data, {
    ...options,
    onWarning: ({ name, message }) => warnings.push(`${name}: ${message}`),
  });
  return { profile, warnings: warnings.join('\n') };
}

describe('the same site, with nothing to assume', () => {
  test.each(
    Object.entries({
      JSON: JSON.stringify({ name: 'Site', ...SITE }),
      'JSON with other keys': JSON.stringify(SITE)
        .replaceAll('cs', 'Vs')
        .replaceAll('density', 'rho')
        .replace('base', 'Halfspace'),
      CSV: CLEAN,
      TSV: CLEAN.replaceAll(',', '\t'),
      'byte-order mark and CRLF': Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`),
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'UTF-16, big-endian, unmarked': Buffer.from(CLEAN, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(CLEAN.replace('density', 'Densité (kg/m³)'), 'latin1'),
      'semicolons and decimal commas': `sep=;\n${semicolons(CLEAN)}`,
      'thousands points': semicolons(CLEAN).replace(/([12])(\d00)/g, '$1.$2'),
      'thousands commas': CLEAN.replace(/([12])(\d00)/g, '"$1,$2"'),
      'quoted decimal commas': CLEAN.replace(/(\d)\.(\d+)/g, '"$1,$2"'),
      'capitals, blank rows, title, note': `Site 4, 2021\nWater table,2.5,m\n\n${CLEAN.toUpperCase().replaceAll('\n', '\n,,,,\n')}\n\nSource: report 12`,
      'row of units': CLEAN.replace('\n', '\nm,m/s,m/s,kg/m3,-\n'),
      'commented header': `# made by a script\n# thickness vs vp rho damping\n${BARE} # rock`,
      'spaces in labels': `Layer thickness (m) Shear wave velocity (m/s) Vp (m/s) Mass density (kg/m3) Damping ratio\n${BARE}`,
      'spaces and decimal commas': `h vs vp rho xi\n${BARE.replaceAll('.', ',')}`,
      'tabs as padding': `thickness\tvs\tvp\tdensity\tdamping\n${BARE.replace(/^(\S+) /gm, '$1\t\t')}`,
      'lined-up columns with gaps': `
        Soil           H      Vs      Vp     nu                   Density   Damping
                      (m)    (m/s)   (m/s)                        (kg/m3)     (%)
        -----------  -----   -----   -----   -------------------  -------   -------
        Soft clay      4      120            ${poisson(SITE.layers[0]).toFixed(16)}    1700       5
        Sand 2        6.5     200     1500                          1900       5
        Half space            450     1800                          2100       2`,
      'described rows': `soil h vs vp rho xi\nsoft clay 4 120 250 1700 0.05\nsand 6.5 200 1500 1900 0.05\nhalf space - 450 1800 2100 0.02`,
      'an unnamed row number': `# h vs vp rho xi\n${BARE.split('\n')
        .map((line, at) => `${at + 1} ${line}`)
        .join('\n')}`,
      'an empty last column': `h vs vp rho xi remarks\n${BARE}`,
      'commas below a spaced header': `
 No Thickness     Vs     Vp    Rho     xi
        (m)    (m/s)  (m/s)
  1,    4.0,     120,   250,  1700,  0.05
  2,    6.5,     200,  1500,  1900,  0.05
  3,  -----,     450,  1800,  2100,  0.02`,
      'spare rows of a template': `${csv({ top: [0, 4, 10.5] })}\n0,0,0,0,0,10.5\n,,,,,10.5`,
      'layers named like notes': csv({ thickness: ['Source rock,4', 'Mean sand,6.5', 'Rock,'] }).replace(/^/, 'name,'),
      Markdown: CLEAN.replace('\n', '\n---,---,---,---,---\n').replaceAll(',', ' | ').replace(/^|$/gm, '|'),
      'a column for each layer': cellsOf(CLEAN)[0]
        .map((_, at) => cellsOf(CLEAN).map((row) => row[at]))
        .join('\n'),
      'top and bottom': csv({ 'Depth from (m)': [0, 4, 10.5], 'Depth to (m)': [4, 10.5, '—'] }, 'thickness'),
      'top only': csv({ 'Depth to top of layer [m]': [0, 4, 10.5] }, 'thickness'),
      'bottom only': csv({ z_bot: [4, 10.5, 'inf'] }, 'thickness'),
      'depth ranges': csv({ 'Depth (m)': ['0-4', '4 – 10.5', '>10.5'] }, 'thickness'),
      'a named halfspace with a thickness': csv({ Layer: [1, 2, 'Half-Space'], thickness: [4, 6.5, 30] }),
      'units in the cells': csv({ thickness: ['400 cm', '6.5 m', '∞'], damping: ['5%', '5 %', '2%'] }),
      'G and ν': csv({ 'Gmax (MPa)': (m) => modulus(m) / 1e6, "Poisson's ratio ν": poisson }, 'cs cp'),
      'E and ν': csv({ E_kPa: (m) => (2 * modulus(m) * (1 + poisson(m))) / 1e3, nu: poisson }, 'cs cp'),
      'E and Vp': csv({ 'E [Pa]': (m) => 2 * modulus(m) * (1 + poisson(m)) }, 'cs'),
      'Vs and G': csv({ 'G0 [kN/m²]': (m) => modulus(m) / 1e3 }, 'density'),
      'Vp/Vs': csv({ 'Vp/Vs': (m) => m.cp / m.cs }, 'cp'),
      'unit weight and percent': csv(
        { 'γ (kN/m³)': (m) => m.density * 0.00980665, 'D (%)': [5, 5, 2] },
        'density damping',
      ),
      'Mg/m³ and Q': csv(
        { 'Bulk density Mg/m3': (m) => m.density / 1000, Qp: quality, Qs: quality },
        'density damping',
      ),
      'US units': csv(
        {
          'Thickness (ft)': [4 / FOOT, 6.5 / FOOT, '--'],
          'Shear Wave Velocity (Vs) (ft/sec)': (m) => m.cs / FOOT,
          vp_fps: (m) => m.cp / FOOT,
          'Total unit wt. (pcf)': (m) => m.density / PCF,
        },
        'thickness cs cp density',
      ),
      model96: fixture('site.mod'),
      'model96 titled like a keyword': `${fixture('site.mod')}`.replace(/\n.*/, '\nIsotropic'),
      'model96 titled Model': `${fixture('site.mod')}`.replace(/\n.*/, '\nModel'),
      'Windows-1252 dashes and quotes': Buffer.from(
        csv({ 'Poisson\x92s ratio': poisson, thickness: [4, 6.5, '\x97'] }, 'cp'),
        'latin1',
      ),
      'thicknesses with their middles': csv({ depth: [2, 7.25, ''] }),
      'thicknesses with their tops': `3 layers\n${csv({ depth: [0, 4, 10.5] })}`,
      'a quoted unit in a number format': styled(csv({ thickness: [400, 650, ''] }), [400, 650], '[Blue]0.0" cm";-0.0'),
      'a mark for feet': styled(
        csv({ thickness: [4 / FOOT, 6.5 / FOOT, ''], 'Vs (m/s)': (m) => m.cs }, 'cs'),
        [4 / FOOT, 6.5 / FOOT],
        `0.0"'"`,
      ),
      'a unit before the number': styled(csv({ thickness: [400, 650, ''] }), [400, 650], '[$cm] 0'),
      'per mille': csv({ 'Damping (‰)': [50, 50, 20] }, 'damping'),
      'an escaped percent sign': styled(csv({ damping: [5, 5, 2] }), [5, 2], 'General\\%'),
      'a format in thousands': styled(
        CLEAN.replace('cp', 'cp (km/s)').replace('thickness', 'h (m)'),
        [250, 1500, 1800],
        '0.0,\\ "km/s"',
      ),
      'bare workbook': workbook({ Cover: [['Site 4']], Soil: cellsOf(CLEAN) }),
    }),
  )('%s', (_, data) => expect(read(data)).toEqual({ profile: near(SITE), warnings: '' }));

  test.each([
    [BARE, { columns: 'thickness,vs,vp,density,damping' }],
    [`a b c d e\n${BARE}`, { columns: ['h', 'cs', 'cp', 'rho[kg/m3]', 'damping'] }],
    ['0.004 0.25 0.12 1.7 10 10\n0.0065 1.5 0.2 1.9 10 10\n0 1.8 0.45 2.1 25 25', { columns: 'pygrt' }],
    [csv({ thickness: [4 / FOOT, 6.5 / FOOT, ''], cs: (m) => m.cs / FOOT, cp: (m) => m.cp / FOOT }), { units: 'ft' }],
    [csv({ thickness: [4, 6.5, 30] }), { base: 'halfspace' }],
    [`${CLEAN.replace('120', '130')}\n\n${CLEAN}`, { model: 2 }],
    [workbook({ A: cellsOf(CLEAN.replace('120', '130')), B: cellsOf(CLEAN) }), { sheet: 'b' }],
    [
      csv({ depth: [0, 4, 4] }, 'thickness')
        .split('\n')
        .slice(0, 2)
        .concat(
          '120,250,1700,0.05,4',
          '200,1500,1900,0.05,4',
          '200,1500,1900,0.05,10.5',
          '450,1800,2100,0.02,10.5',
          '450,1800,2100,0.02,30',
        )
        .join('\n'),
      { base: 'halfspace' },
    ],
  ])('settled by options, case %#', (data, options) =>
    expect(read(data, options)).toEqual({ profile: near(SITE), warnings: '' }),
  );
});

describe('the same site, with an assumption that is reported', () => {
  test.each([
    [/read in g\/cm³/, csv({ density: [1.7, 1.9, 2.1] })],
    [/read in g\/cm³/, JSON.stringify(SITE).replace(/"density":(\d)(\d)00/g, '"density":$1.$2')],
    [/read in kN\/m³/, csv({ unit_wt: (m) => m.density * 0.00980665 }, 'density')],
    [/read in percent/, csv({ damping: [5, 5, 2] })],
    [/read in MPa/, csv({ G: (m) => modulus(m) / 1e6 }, 'cs')],
    [/read in km\/s/, csv({ 'h (m)': [4, 6.5, 0], cs: (m) => m.cs / 1000 }, 'thickness')],
    [/read as the top/, csv({ depth: [0, 4, 10.5] }, 'thickness')],
    [/read as the bottom/, csv({ depth: [4, 10.5, '-'] }, 'thickness')],
    [/999 is read as the mark/, csv({ thickness: [4, 6.5, 999] })],
    [/"d \[m\]" is read as thickness/, CLEAN.replace('thickness', 'd [m]')],
    [/Line 2 looks like a layer/, CLEAN.replace('\n', '\n#1,90,200,1600,0.05\n')],
    [/used for P waves too/, csv({ Qs: quality }, 'damping')],
    [/Vp is used/, csv({ nu: [0.2, 0.2, 0.2] })],
    [/Not read: "Dry density", "qs \(kPa\)"/, csv({ 'Dry density': [1, 2, 3], 'qs (kPa)': [40, 50, 60] })],
    [/row 10 \("Total"\) is not read/, fixture('borehole.xlsx')],
    [/Not read: "Vs \(std\)", "Density \(dry\)"/, csv({ 'Vs (std)': [9, 9, 9], 'Density (dry)': [1, 1, 1] })],
    [
      /Not read: "site", "colour", "cs \(COV\)"/,
      JSON.stringify({ ...SITE, site: 1 }).replace('"cs"', '"colour":"red","cs (COV)":0.2,"cs"'),
    ],
    [/"cs" a second time/, JSON.stringify(SITE).replace('"cs"', '"cs":90,"cs"')],
    [/Layer 1: the depth is 5 m, but the thicknesses give 4/, JSON.stringify(SITE).replace('"cs"', '"bottom":5,"cs"')],
    [/Line 3: the depth is 5 m, but the thicknesses give 4/, csv({ depth: [0, 5, 11.5] })],
    [/announces 5 layers, but the table has 3 rows/, `Number of layers: 5\n${CLEAN}`],
    [/percent, as a note/, `Damping in %\n${csv({ damping: [5, 5, 2] })}`],
    [/says "feet", but --units si/, `In feet\n${CLEAN}`, { units: 'si' }],
    [/own unit, and is read in cm/, styled(csv({ 'h (m)': [400, 6.5, ''] }, 'thickness'), [400], '0" cm"')],
    [/shows "yd", which is not a known unit/, styled(CLEAN, [4], '0" yd"')],
    [/row 3, column 1 is struck through/, styled(CLEAN, [6.5], '0.0', '<strike/>')],
    [
      /row 2, column 2 \(and 2 more\) is hidden/,
      edited('<x:sheetData>', '<cols><col min="2" max="2" hidden="1"/></cols>$&'),
    ],
    [/row 2, column 2 has a number format whose unit does not suit/, styled(CLEAN, [120], '0" m"')],
    [/as a ratio, though a note/, `Damping in %\n${CLEAN}`],
    [/Line 3: layer 3 follows layer 1/, csv({ Layer: [1, 3, 4] })],
    [/soil at 25 m, but the layers reach 10.5/, `Depth to bedrock: 25 m\n${CLEAN}`],
    [/Young's modulus does not fit/, csv({ 'E (MPa)': [600, 600, 600] })],
    [/Vp\/Vs is not the ratio/, csv({ 'Vp/Vs': [2, 2, 2] })],
    [/damping and Q disagree/, csv({ Qp: [50, 50, 50] })],
    [/Not read: "Depth \(mid\)"/, csv({ 'Depth (mid)': [2, 7.25, ''] })],
    [/--damping is not used/, CLEAN, { damping: 0.1 }],
    [/--poisson is not used/, JSON.stringify(SITE), { poisson: 0.1 }],
    [/--sheet is not used/, CLEAN, { sheet: 1 }],
    [/--units ft is not used/, fixture('site.mod'), { units: 'ft' }],
    [/--density is used for 1 of 3/, csv({ density: [1700, 'n/a', 2100] }), { density: 1900 }],
    [/headed "vp", but is read as vs/, `h vp vs rho xi\n${BARE}`, { columns: 'h,vs,vp,rho,xi' }],
  ])('%s', (warning, data, options) => {
    const { profile, warnings } = read(data, options);
    expect(profile).toEqual(near(SITE));
    expect(warnings).toMatch(/^AssumptionWarning/);
    expect(warnings).toMatch(warning);
  });
});

describe('bases, gaps and Q', () => {
  const rigid = { layers: SITE.layers, base: 'rigid' };

  test('rigid bedrock', () => {
    expect(read(CLEAN.replace(/\n.*$/, '\nRigid bedrock'))).toEqual({ profile: rigid, warnings: '' });
    expect(read(CLEAN.replace(/\n.*$/, ''), { base: 'rigid' })).toEqual({ profile: rigid, warnings: '' });
    expect(read(CLEAN, { base: 'rigid' })).toEqual({ profile: rigid, warnings: expect.stringMatching(/replaces/) });
    expect(read(JSON.stringify(rigid), { base: 'halfspace' }).profile.base.cs).toBe(200);
  });

  test('options fill what is missing', () => {
    const { profile } = read('h,vs\n4,100\n,200', { poisson: 1 / 3, density: 1.8, damping: 0 });
    expect(profile.base).toEqual(near({ cs: 200, cp: 400, density: 1800, damping: 0 }));
    expect(read(GEOPSY.replace('120', '130') + GEOPSY, { model: 2, damping: 0.05 }).profile.layers).toEqual(
      SITE.layers,
    );
  });

  test('each Q goes to its own wave', () => {
    const { base } = read('1\n0 600 300 2000 50 25', { columns: 'thickness,vp,vs,density,qp,qs' }).profile;
    expect(base).toMatchObject({ dampingP: 0.01, dampingS: 0.02 });
    const lossless = `${fixture('site.mod')}`.replace(/\S+ +\S+(?= {2}0.00 {2}0.00)/g, '0. 0.');
    expect(read(lossless).profile.base.damping).toBe(0);
    expect(read(lossless, { damping: 0.03 }).profile.base.damping).toBe(0.03);
  });

  test('DEEPSOIL', () => {
    const withCp = (material) => ({ ...material, cp: 2 * material.cs });
    const { layers, base } = { layers: SITE.layers.map(withCp), base: withCp(SITE.base) };
    const options = { poisson: 1 / 3 };
    expect(read(DEEPSOIL, options)).toEqual({ profile: near({ layers, base }), warnings: '' });
    expect(read(DEEPSOIL.replace(/\[ELASTIC.*/, '[RIGID]'), options).profile).toEqual(near({ layers, base: 'rigid' }));
    const english = DEEPSOIL.replace('METRIC', 'ENGLISH').replace(/(?<=WEIGHT\]:\[)[\d.]+/g, '120');
    expect(read(english, options).profile.layers[0]).toMatchObject(
      near({ thickness: 4 * FOOT, cs: 120 * FOOT, density: 120 * PCF }),
    );
  });

  test('the last row of a Geopsy model is a layer only on request', () => {
    const text = GEOPSY.replace('0 1800', '10 1800');
    expect(read(text, { damping: 0.05 }).profile.layers).toEqual(SITE.layers);
    expect(read(text, { damping: 0.05, base: 'rigid' }).profile.layers[2].thickness).toBe(10);
  });

  test('a date turned into a thickness is reported', () => {
    expect(read(CLEAN.replace('6.5', '45413')).warnings).toMatch(/Line 3 is 45413 m of soil/);
  });

  test('a dimensionless model in JSON stays as it is', () => {
    const model = { layers: [], base: { cs: 1, cp: 2, density: 1, damping: 0 } };
    expect(read(JSON.stringify(model))).toEqual({ profile: model, warnings: '' });
  });
});

describe('what cannot be read without a guess', () => {
  const withCell = (xml) => workbook({ Soil: [...cellsOf(CLEAN).slice(0, 3), `<c><v>0</v></c>${xml}`] });

  test.each([
    [/--base.*--poisson.*--density.*--damping/, 'h,vs\n4,100'],
    [/Line 3 has no Vp.*--poisson/, csv({ cp: [250, '', 1800] })],
    [/no header.*--columns/, BARE],
    [/among "a", "b".*--columns/, `a b c d e\n${BARE}`],
    [/2 models.*--model/, GEOPSY + GEOPSY],
    [/2 models \(1: "B1"; 2: "B2"\)/, csv({ Borehole: ['B1', '', 'B2'] })],
    [/--model.*--sheet/, workbook({ A: cellsOf(CLEAN), B: cellsOf(CLEAN) })],
    [/--model is 2.*one model/, CLEAN, { model: 2 }],
    [/sheets are "Notes", "Log", "Old"/, fixture('borehole.xlsx'), { sheet: 'Soil' }],
    [/two Q columns.*--columns/, '1\n0 600 300 2000 50 25'],
    [/3 rows, but 2 follow/, GEOPSY.replace(/0 1800.*/, '')],
    [/called rigid.*--base/, csv({ name: ['a', 'b', 'rigid rock'] })],
    [/base is unclear/, JSON.stringify({ layers: SITE.layers })],
    [/is in pcf.*--units ft/, csv({ density: [106, 119, 131] })],
    [/is in km\/s.*--units km/, csv({ cs: [0.12, 0.2, 0.45], cp: [0.25, 1.5, 1.8] })],
    [/a note in the file says "feet".*--units/, `Depths in metres or feet?\n${CLEAN}`],
    [/--damping.*Not read: "loss"/, CLEAN.replace('damping', 'loss')],
    [/no header/, `# vs and thickness by MASW\n${BARE}`],
    [/Line 3, column "thickness"/, CLEAN.replace('6.5,200,1500,1900,0.05', '6.5;200;1500;1900;0.05')],
    [/base is unclear.*line 4.* 9.5 m thick/, `${csv({ top: [0, 4, 10.5] }, 'thickness')}\n,,,,20`],
    [/not valid JSON/, `// site\n${JSON.stringify(SITE)}`],
    [/kPa or MPa.*--columns/, csv({ G: [20000, 25000, 30000] }, 'cs')],
    [/ratios or percentages/, csv({ damping: [0.5, 0.5, 0.3] })],
    [/ratios or percentages/, csv({ damping: [0.05, 5, 2] })],
    [/no single unit/, csv({ density: [1.7, 1900, 2100] })],
    [/not soil or rock in kg\/m³/, csv({ 'rho (kg/m3)': [1.7, 1.9, 2.1] }, 'density')],
    [/unknown unit "yards"/, CLEAN.replace('thickness', 'thickness (yards)')],
    [/both give vs.*--columns/, csv({ Vs: [1, 2, 3] })],
    [/"1,700" may be 1.700 or 1700.*--decimal/, 'h\tvs\tvp\trho\tq\n0\t120\t250\t1,700\t10'],
    [/Line 2 is a water layer/, csv({ cs: [0, 200, 450] }, 'damping')],
    [/Line 2 is a water layer/, csv({ name: ['Water', 'b', 'c'], cs: ['-', 200, 450] })],
    [/Layer 1 is a water layer/, JSON.stringify(SITE).replace('120', '0')],
    [/Line 3, column "cs": "2OO" is not a number/, CLEAN.replace('200', '2OO')],
    [/Line 3 has 6 values under 5/, CLEAN.replace('6.5', '6,5')],
    [/Line 3 has 4 values under 5/, `h vs vp rho xi\n${BARE.replace(' 1500', '')}`],
    [/Line 2 has 4 values/, BARE.replace(' 1500', ''), { columns: 'h,vs,vp,rho,xi' }],
    [/Line 2 has no thickness/, csv({ thickness: ['', 6.5, ''] })],
    [/Line 3: the thickness comes to -6.5/, CLEAN.replace('6.5', '-6.5')],
    [/starts at 5 m, but the one above ends at 4/, csv({ top: [0, 5, 10.5], bottom: [4, 10.5, ''] }, 'thickness')],
    [/thickness is 6.5 m, but the depths give 8/, csv({ bottom: [4, 12, ''] })],
    [/poisson must be.*below 0.5/, csv({ nu: [0.3, 0.5, 0.3] }, 'cp')],
    [/not swapped/, CLEAN.replace('cs,cp', 'cp,cs')],
    [/TRANSVERSE ISOTROPIC/, `${fixture('site.mod')}`.replace('ISO', 'TRANSVERSE ISO')],
    [/quotation mark/, csv({ name: ['a', '"b', 'c'] })],
    [/row 4, column "cs": the formula has no stored result/, withCell('<c><f>B3*2</f><v/></c>')],
    [/holds a date/, styled(CLEAN, [4], 'mm:ss.0')],
    [/DEEPSOIL.*announces 3 layers and holds 2/, DEEPSOIL.replace('[2]', '[3]')],
    [/DEEPSOIL.*"MODULUS".*CSV/, DEEPSOIL.replace('VELOCITY', 'MODULUS')],
    [/holds a date/, withCell('<c s="1"><v>45413</v></c>')],
    [/workbook/, fixture('borehole.xlsx').subarray(0, 2000)],
    [/not valid JSON on line 2/, '{"layers": [],\n}'],
    [/is in SI/, JSON.stringify({ ...SITE, units: 'ft' })],
    [/old .xls/, Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0)],
    [/web page/, '<!DOCTYPE html><title>404</title>'],
    [/empty/, ' \n'],
    [/--damping, a ratio/, CLEAN, { damping: 5 }],
    [/not "poison"/, CLEAN, { poison: 0.3 }],
    [/Uint8Array or a string/, SITE],
  ])('%s', (message, data, options) => expect(() => read(data, options)).toThrow(message));

  test.each([
    [/bytes in a file/, () => new Uint8Array(65 * 2 ** 20)],
    [/values in a file/, () => '1,'.repeat(600_000)],
    [/on one line/, () => 'a'.repeat(20_000)],
    [/headers and notes/, () => 'note\n1,2\n'.repeat(1300)],
    [/layers exceed/, () => CLEAN.replace('\n', `\n${'1,100,200,1800,0\n'.repeat(1000)}`)],
    [/unpacked bytes/, () => workbook({ A: [' '.repeat(33 * 2 ** 20)] })],
    [
      /cells in a workbook/,
      () => workbook({ A: Array.from({ length: 40 }, (_, at) => `<c r="XFD${at + 1}"><v>1</v></c>`) }),
    ],
  ])('the limit of %s', (message, make) => expect(() => read(make())).toThrow(message));
});

test('random sites survive any order of columns, units and punctuation', () => {
  const random = uniform(7);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const speeds = [
    ['m/s', 1],
    ['km/s', 1000],
    ['ft/s', FOOT],
  ];
  const choices = {
    thickness: [
      ['Thickness', 'H'],
      [
        ['m', 1],
        ['km', 1000],
        ['ft', FOOT],
      ],
    ],
    cs: [['Vs', 'S-wave velocity'], speeds],
    cp: [['Vp', 'P wave velocity'], speeds],
    density: [
      ['Density', 'Unit weight'],
      [
        ['kg/m3', 1],
        ['g/cm³', 1000],
        ['kN/m^3', 1 / 0.00980665],
        ['pcf', PCF],
      ],
    ],
    damping: [
      ['Damping ratio', 'ξ'],
      [
        ['%', 0.01],
        ['decimal', 1],
      ],
    ],
  };
  const material = (cs = 40 + 2960 * random()) => ({
    cs,
    cp: cs * (1.5 + 3 * random()),
    density: 1100 + 1600 * random(),
    damping: 0.2 * random(),
  });
  for (let trial = 0; trial < 150; trial++) {
    const layers = Array.from({ length: Math.floor(8 * random()) }, () => ({
      thickness: 0.1 + 50 * random(),
      ...material(),
    }));
    const site = { layers, base: material() };
    const columns = Object.entries(choices)
      .map(([key, [names, units]]) => [random(), key, pick(names), ...pick(units)])
      .sort();
    const [delimiter, mark] = pick([
      [',', '.'],
      [';', ','],
      ['\t', ','],
      ['\t', '.'],
      [' ', '.'],
      ['   ', ','],
    ]);
    const lines = [
      columns.map(([, , name, unit]) => `${name} ${pick([`(${unit})`, `[${unit}]`])}`),
      ...[...layers, site.base].map((row) =>
        columns.map(([, key, , , factor]) => `${key in row ? row[key] / factor : '-'}`.replace('.', mark)),
      ),
    ];
    const text = lines.map((cells) => cells.join(delimiter)).join(pick(['\n', '\r\n', '\r', '\n\n']));
    expect(read(text).profile, text).toEqual(near(site));
  }
});

test('a flipped bit in a workbook never changes a value', () => {
  const bytes = workbook({ Soil: cellsOf(CLEAN) }, 0);
  bytes[Buffer.from(bytes).indexOf('>1700<') + 2] ^= 1;
  expect(() => read(bytes)).toThrow(/damaged.*checksum/);
});

test('a damaged file is read or refused by name, and never crashes the reader', () => {
  const random = uniform(11);
  const samples = [
    CLEAN,
    GEOPSY,
    `h vs vp rho xi\n${BARE}`,
    JSON.stringify(SITE),
    fixture('site.mod'),
    fixture('borehole.xlsx'),
  ];
  const errors = new Set();
  for (let trial = 0; trial < 420; trial++) {
    const bytes = Buffer.from(samples[trial % samples.length]);
    for (let hits = 0; hits < 3; hits++)
      bytes[Math.floor(random() * bytes.length)] = '\n\t ,;"#-.0e(%'.charCodeAt(13 * random());
    try {
      read(bytes.subarray(0, random() < 0.2 ? random() * bytes.length : undefined), { damping: 0.02 });
    } catch (error) {
      errors.add(error.name.endsWith('FileError') || error.name === 'ProfileError' ? error.name : error.stack);
    }
  }
  expect([...errors].sort()).toEqual(['FileError', 'ProfileError']);
});
