// Runs on the threads of a worker pool.
import { slownessSolveTask } from '../../src/rom/slowness/sampler.js';
import { spectrumTask } from '../../src/rom/slowness/spectrum.js';
import { blocksTask } from '../../src/rom/space/build-blocks.js';
import { planTask } from '../../src/rom/space/plan.js';
import { measureTask } from '../../src/rom/space/verify.js';
import { recordError } from '../../src/support/error-record.js';
import { SoilgreenError } from '../../src/support/errors.js';
import { checkpointOf, type Task } from '../../src/support/work.js';
import { blocksAnalysis, greenAnalysis } from '../analysis/green.js';
import { impedanceAnalysis } from '../analysis/impedance.js';
import { interfaceResponseAnalysis } from '../analysis/interface-response.js';
import { interfaceAnalysis } from '../analysis/interface-stiffness.js';
import { responseAnalysis } from '../analysis/response.js';
import { sampleAnalysis } from '../analysis/seismic.js';
import { sweepTask } from '../../src/sweep/sweep.js';
import type { TaskResult } from './pool.js';

const tasks: readonly Task<never, unknown>[] = [
  planTask,
  blocksTask,
  measureTask,
  slownessSolveTask,
  spectrumTask,
  sweepTask(greenAnalysis),
  sweepTask(blocksAnalysis),
  sweepTask(impedanceAnalysis),
  sweepTask(responseAnalysis),
  sweepTask(sampleAnalysis),
  sweepTask(interfaceAnalysis),
  sweepTask(interfaceResponseAnalysis),
];

export default async function run({ task, input }: { task: string; input: never }): Promise<TaskResult> {
  try {
    return { output: await tasks.find(({ name }) => name === task)!.run(input, checkpointOf({})) };
  } catch (error) {
    if (error instanceof SoilgreenError) return { error: recordError(error) };
    throw error;
  }
}
