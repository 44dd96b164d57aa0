// Structured cloning strips an error of its class and fields, so errors cross threads as plain records.
import * as errors from './errors.js';

export type ErrorRecord = { readonly name: string; readonly message: string };

export function recordError(error: errors.SoilgreenError): ErrorRecord {
  return { ...error, name: error.name, message: error.message };
}

export function reviveError(record: ErrorRecord): errors.SoilgreenError {
  const { prototype } = errors[record.name as 'SoilgreenError'];
  return Object.setPrototypeOf(Object.assign(new Error(record.message), record), prototype);
}
