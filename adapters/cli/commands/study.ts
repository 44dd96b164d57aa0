import { Option, type Command } from 'commander';
import { InputError } from '../../../src/support/errors.js';
import { writeCsv } from '../../formats/index.js';
import { writeAtomically } from '../../node/files.js';
import { besideStudy, readStudy, readStudyInput } from '../../node/study-file.js';
import { runStudy } from '../../study/run.js';
import { studySchema } from '../../study/schema.js';
import { threadsOption } from '../arguments.js';
import {
  addOutputOptions,
  emit,
  warnOnStderr,
  requireDistinctFiles,
  requireWritable,
  type OutputFlags,
} from '../output.js';
import { historyTable, reportOf } from '../study/report.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  schema?: boolean;
  historyCsv?: string;
  threads?: number;
}

export function addStudy(program: Command): void {
  const command = program
    .command('study')
    .description('run the soil–structure interaction study in a JSON file')
    .argument('[file]', 'the study; the paths in it are relative to its folder')
    .option('--schema', 'print the JSON Schema of a study')
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'the chief results', arrays: 'the results' })
    .addOption(new Option('--history-csv <file>', 'write the time histories as CSV').helpGroup('Output:'))
    .action(async (path: string | undefined, flags: Flags) => {
      if (flags.schema) return console.log(JSON.stringify(studySchema, null, 2));
      if (path === undefined) throw new InputError('There is no study. Name its JSON file, or give --schema.');
      const study = await readStudy(path);
      if (flags.historyCsv) {
        if (!study?.accelerogram) throw new InputError('--history-csv needs a study with an "accelerogram".');
        await requireWritable(flags.historyCsv);
      }
      const readFile = async (named: string): Promise<Uint8Array> => {
        await requireDistinctFiles(command, besideStudy(path, named));
        return readStudyInput(besideStudy(path, named));
      };
      const result = await withWork('Study', flags.threads, false, (work) =>
        runStudy(study, { ...work, readFile, onWarning: warnOnStderr }),
      );
      await emit(reportOf(result), flags);
      if (!flags.historyCsv) return;
      const { header, rows } = historyTable(result);
      await writeAtomically(flags.historyCsv, writeCsv(header, rows));
      console.error(`Wrote ${flags.historyCsv}`);
    });
}
