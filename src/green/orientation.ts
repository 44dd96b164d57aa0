// Level ground looks the same in every direction, so fields are computed at offsets along +x and turned last.

/**
 * Adds to the pair at out[at] the fields at the horizontal offset (dx, dy), given the radial fields at that distance
 * along +x in values[from…].
 */
export type Orient = (
  values: Float64Array,
  from: number,
  dx: number,
  dy: number,
  out: Float64Array,
  at: number,
) => void;

/** In 2D the fields that are odd in x take the sign of the offset. */
export function mirroring(parity: readonly number[]): Orient {
  const isOdd = Uint8Array.from(parity, (sign) => Number(sign < 0));
  return (values, from, dx, _, out, at) => {
    const sign = Math.sign(dx);
    for (let field = 0; field < isOdd.length; field++, from += 2, at += 2) {
      const factor = isOdd[field] ? sign : 1;
      out[at] += factor * values[from];
      out[at + 1] += factor * values[from + 1];
    }
  };
}

/**
 * In 3D loads, displacements and stresses turn about z by the azimuth. Of the radial fields, with r along the offset
 * and t across it, a load along r or z gives ur, uz, σrr, σtt, σzz and σzr, and one along t gives ut, σrt and σzt.
 */
export const turning: Orient = (values, from, dx, dy, out, at) => {
  const r = Math.sqrt(dx * dx + dy * dy);
  const c = r > 0 ? dx / r : 1;
  const s = r > 0 ? dy / r : 0;
  const cc = c * c;
  const ss = s * s;
  const cs = c * s;
  // Real parts, then imaginary parts. A component's three loads take six doubles.
  for (const end = from + 2; from < end; from++, at++) {
    const ur = values[from];
    const ut = values[from + 4];
    out[at] += cc * ur + ss * ut;
    out[at + 2] += cs * (ur - ut);
    out[at + 4] += c * values[from + 2];
    out[at + 6] += cs * (ur - ut);
    out[at + 8] += ss * ur + cc * ut;
    out[at + 10] += s * values[from + 2];
    out[at + 12] += c * values[from + 6];
    out[at + 14] += s * values[from + 6];
    out[at + 16] += values[from + 8];

    const rr = values[from + 10];
    const tt = values[from + 14];
    const xx = cc * rr + ss * tt;
    const yy = ss * rr + cc * tt;
    const xy = cs * (rr - tt);
    const shearXX = -2 * cs * values[from + 22];
    const shearXY = (cc - ss) * values[from + 22];
    const rrOfZ = values[from + 12];
    const ttOfZ = values[from + 16];
    out[at + 18] += c * xx - s * shearXX;
    out[at + 20] += s * xx + c * shearXX;
    out[at + 22] += cc * rrOfZ + ss * ttOfZ;
    out[at + 24] += c * yy + s * shearXX;
    out[at + 26] += s * yy - c * shearXX;
    out[at + 28] += ss * rrOfZ + cc * ttOfZ;
    out[at + 30] += c * values[from + 18];
    out[at + 32] += s * values[from + 18];
    out[at + 34] += values[from + 20];
    out[at + 36] += c * xy - s * shearXY;
    out[at + 38] += s * xy + c * shearXY;
    out[at + 40] += cs * (rrOfZ - ttOfZ);

    const zr = values[from + 24];
    const zt = values[from + 28];
    out[at + 42] += cc * zr + ss * zt;
    out[at + 44] += cs * (zr - zt);
    out[at + 46] += c * values[from + 26];
    out[at + 48] += cs * (zr - zt);
    out[at + 50] += ss * zr + cc * zt;
    out[at + 52] += s * values[from + 26];
  }
};

/** The horizontal distance of an offset; in 2D, where dy is 0, exactly |dx|. */
export const distanceOf = (dx: number, dy: number): number => (dy === 0 ? Math.abs(dx) : Math.sqrt(dx * dx + dy * dy));
