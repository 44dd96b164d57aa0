// Whole numbers in as few bytes as they need, as Protocol Buffers has them: n ≥ 0 becomes 2n and n < 0 becomes −2n − 1,
// written seven bits a byte, lowest first, with the top bit set on all bytes but the last.

/** Seven bytes hold 49 bits, which a double counts exactly. */
const MOST_BYTES = 7;
const LEAST_UNSTORED = 128 ** MOST_BYTES;

/** Each of `steps` serves an equal run of the values. */
export function encodeSteps(values: Float64Array, steps: readonly number[]): ArrayBuffer {
  const bytes = new Uint8Array(MOST_BYTES * values.length);
  const run = values.length / steps.length;
  let at = 0;
  for (let part = 0, i = 0; part < steps.length; part++) {
    for (const end = i + run; i < end; i++) {
      const whole = Math.round(values[i] / steps[part]);
      let code = whole < 0 ? -2 * whole - 1 : 2 * whole;
      if (!(code < LEAST_UNSTORED)) throw new RangeError(`${values[i]} cannot be stored in steps of ${steps[part]}.`);
      for (; code >= 128; code = Math.floor(code / 128)) bytes[at++] = 128 | code;
      bytes[at++] = code;
    }
  }
  return bytes.buffer.slice(0, at);
}

export function decodeSteps(data: ArrayBuffer, count: number, steps: readonly number[]): Float64Array {
  const [bytes, values] = [new Uint8Array(data), new Float64Array(count)];
  const run = count / steps.length;
  for (let part = 0, i = 0, at = 0; part < steps.length; part++) {
    const step = steps[part];
    for (const end = i + run; i < end; i++) {
      const first = bytes[at++];
      let half = (first & 127) >> 1;
      for (let byte = first, weight = 64; byte > 127; weight *= 128) half += ((byte = bytes[at++]) & 127) * weight;
      values[i] = step * (first & 1 ? -half - 1 : half);
    }
  }
  return values;
}

/** How many numbers the bytes hold; NaN if one is cut short or too long. */
export function countVarints(data: ArrayBuffer): number {
  const bytes = new Uint8Array(data);
  let count = 0;
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const goesOn = bytes[at] >> 7;
    count += 1 - goesOn;
    length = (length + 1) * goesOn;
    if (length === MOST_BYTES) return NaN;
  }
  return length === 0 ? count : NaN;
}
