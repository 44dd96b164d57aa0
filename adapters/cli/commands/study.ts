import { Option, type Command } from 'commander';
import { InputError, onceEach } from '../../../src/support/errors.js';
import { besideStudy, readStudy, readStudyInput } from '../../node/study-file.js';
import { modelOf } from '../../study/model.js';
import { solveStudy } from '../../study/run.js';
import { threadsOption, toleranceOption } from '../arguments.js';
import { deliver, print, requireDistinctFiles, standardOutputIsTaken } from '../destinations.js';
import { addOutputOptions, emit, warnOnStderr, csvOf, requireSvg, type OutputFlags } from '../output.js';
import { reportOf } from '../study/report.js';
import { historyTable } from '../study/tables.js';
import { checkText } from '../study/text.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  schema?: boolean;
  check?: boolean;
  section?: string;
  historyCsv?: string;
  tolerance?: number;
  threads?: number;
}

export function addStudy(program: Command): void {
  const command = program
    .command('study')
    .description('run the soil–structure interaction study in a JSON file; 2D results are per metre of length')
    .argument('[file]', 'the study; the paths in it are relative to its folder')
    .option('--schema', 'print the JSON Schema of a study')
    .option('--check', 'solve again on a finer mesh, and report how far each result moved')
    .addOption(toleranceOption())
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'the section and the results', arrays: 'the results' })
    .addOption(new Option('--history-csv <file>', 'write the time histories as CSV').helpGroup('Output:'))
    .addOption(
      new Option('--section <file.svg>', 'draw the problem as it is understood, before it is solved').helpGroup(
        'Output:',
      ),
    )
    .action(async (path: string | undefined, flags: Flags) => {
      if (flags.schema)
        return print(`${JSON.stringify((await import('../../study/schema.js')).studySchema, null, 2)}\n`);
      if (path === undefined) throw new InputError('There is no study. Name its JSON file, or give --schema.');
      const study = await readStudy(path);
      if (flags.historyCsv && !study?.accelerogram && !study?.forceHistory)
        throw new InputError('--history-csv needs a study with an "accelerogram" or a "forceHistory".');
      if (flags.section) requireSvg('--section', flags.section);
      const readFile = async (named: string): Promise<Uint8Array> => {
        await requireDistinctFiles(command, besideStudy(path, named));
        return readStudyInput(besideStudy(path, named));
      };
      const onWarning = onceEach(warnOnStderr);
      const model = await modelOf(study, { readFile, onWarning }, flags.tolerance);
      if (flags.section) await deliver(flags.section, (await import('../study/section.js')).sectionFigure(model));
      const result = await withWork('Study', flags.threads, false, (work) =>
        solveStudy(model, { ...work, check: flags.check, onWarning }),
      );
      if (flags.historyCsv) await deliver(flags.historyCsv, await csvOf(historyTable(result)));
      // The CSV and the arrays have no place for the check.
      const isShown = flags.json || !(flags.export || (await standardOutputIsTaken(flags)));
      if (flags.check && !isShown) console.error(checkText(result));
      await emit(reportOf(result, model), flags);
    });
}
