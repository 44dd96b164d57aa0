import { Option, type Command } from 'commander';
import { InputError } from '../../../src/support/errors.js';
import { besideStudy, readStudy, readStudyInput } from '../../node/study-file.js';
import { runStudy } from '../../study/run.js';
import { threadsOption, toleranceOption } from '../arguments.js';
import { deliver, print, requireDistinctFiles } from '../destinations.js';
import { addOutputOptions, emit, warnOnStderr, csvOf, type OutputFlags } from '../output.js';
import { historyTable, reportOf } from '../study/report.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  schema?: boolean;
  historyCsv?: string;
  tolerance?: number;
  threads?: number;
}

export function addStudy(program: Command): void {
  const command = program
    .command('study')
    .description('run the 2D soil–structure interaction study in a JSON file; results are per metre of length')
    .argument('[file]', 'the study; the paths in it are relative to its folder')
    .option('--schema', 'print the JSON Schema of a study')
    .addOption(toleranceOption())
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'the chief results', arrays: 'the results' })
    .addOption(new Option('--history-csv <file>', 'write the time histories as CSV').helpGroup('Output:'))
    .action(async (path: string | undefined, flags: Flags) => {
      if (flags.schema)
        return print(`${JSON.stringify((await import('../../study/schema.js')).studySchema, null, 2)}\n`);
      if (path === undefined) throw new InputError('There is no study. Name its JSON file, or give --schema.');
      const study = await readStudy(path);
      if (flags.historyCsv && !study?.accelerogram)
        throw new InputError('--history-csv needs a study with an "accelerogram".');
      const readFile = async (named: string): Promise<Uint8Array> => {
        await requireDistinctFiles(command, besideStudy(path, named));
        return readStudyInput(besideStudy(path, named));
      };
      const result = await withWork('Study', flags.threads, false, (work) =>
        runStudy(study, { ...work, readFile, tolerance: flags.tolerance, onWarning: warnOnStderr }),
      );
      if (flags.historyCsv) await deliver(flags.historyCsv, await csvOf(historyTable(result)));
      await emit(reportOf(result), flags);
    });
}
