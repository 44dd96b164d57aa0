import { SoilgreenError } from '../../src/support/errors.js';

/** A GPU back end that is missing, has been lost, or cannot hold or answer a query. */
export class BackendError extends SoilgreenError {
  override name = 'BackendError';
}
