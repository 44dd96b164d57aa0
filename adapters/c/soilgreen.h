/* Green's functions and impedances of layered soil, from a `soilgreen serve` process. See docs/languages.md.
 *
 * Units are SI, z points down, and the time factor is exp(+iωt). Points are flat: x0, z0, x1, z1, ... in 2D.
 * A complex number is two doubles, so an array of `double complex` or `std::complex<double>` may be cast to `double *`.
 * A model serves one thread at a time, in the process that opened it.
 */
#ifndef SOILGREEN_H
#define SOILGREEN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What every call returns. The model stays usable after an error, unless its server has ended. */
enum soilgreen_status {
  SOILGREEN_OK,
  SOILGREEN_INPUT_ERROR,        /* An argument that makes no sense. */
  SOILGREEN_PROFILE_ERROR,      /* A soil profile that is malformed or not physical. */
  SOILGREEN_GEOMETRY_ERROR,     /* A boundary that cannot be meshed or solved. */
  SOILGREEN_FILE_ERROR,         /* A file that cannot be read without guessing. */
  SOILGREEN_ROM_FILE_ERROR,     /* A ROM file that is damaged, foreign, too new or out of reach. */
  SOILGREEN_LIMIT_ERROR,        /* A request beyond one of the stated limits. */
  SOILGREEN_OUT_OF_RANGE_ERROR, /* A query outside what the model covers. */
  SOILGREEN_TOLERANCE_ERROR,    /* A computation that could not reach the accuracy asked of it. */
  SOILGREEN_SERVER_ERROR        /* The server could not start, or has failed or ended. */
};

typedef struct soilgreen_soil soilgreen_soil;

/* The sizes of a wave type's arrays, and the names along them, between spaces. These last until the model is closed. */
typedef struct {
  size_t coordinates, loads, components, rigid_motions;
  const char *coordinate_names, *load_names, *component_names, *rigid_motion_names;
} soilgreen_layout;

/* What a model can answer, in Hz and m. Ranges include their ends. The pointers last until the model is closed. */
typedef struct {
  double frequency[2], depth[2], max_offset, tolerance;
  size_t interface_count;
  const double *interfaces;
  const char *waves; /* Between spaces. */
} soilgreen_coverage;

/* Starts a server on a profile file, or on the path or URL of a ROM. Close `*soil` even if this fails.
 * `options` is NULL, or flags of `soilgreen serve` such as {"--tolerance=1e-4", NULL}.
 * `command` is the path of soilgreen, or NULL for $SOILGREEN_COMMAND, or else the one on the PATH. */
int soilgreen_open(soilgreen_soil **soil, const char *model, const char *const *options, const char *command);

/* Ends the server, and frees the model. */
void soilgreen_close(soilgreen_soil *soil);

/* The last call's error, as "OutOfRangeError: ...", or "". */
const char *soilgreen_error(const soilgreen_soil *soil);

/* The last call's warnings, each a line "AccuracyWarning: ...\n", or "". */
const char *soilgreen_warnings(const soilgreen_soil *soil);

/* Warnings are also printed on standard error, unless this is given 0. It holds for all models. */
void soilgreen_print_warnings(int print);

int soilgreen_get_coverage(soilgreen_soil *soil, soilgreen_coverage *coverage);

int soilgreen_get_layout(soilgreen_soil *soil, const char *wave, soilgreen_layout *layout);

/* The shortest shear wavelength between two depths. `bottom` may be INFINITY. */
int soilgreen_wavelength(soilgreen_soil *soil, double frequency, double top, double bottom, double *wavelength);

/* The fields of unit loads: values[source][receiver][component][load][re, im].
 * `part` is "total", "singular" or "remainder"; NULL is the total. A ROM can miss a strongly attenuated value:
 * "checked" is the total, with a warning unless each value is within 1% of itself. */
int soilgreen_matrix(soilgreen_soil *soil, const char *wave, double frequency, const char *part, size_t source_count,
                     const double *sources, size_t receiver_count, const double *receivers, double *values);

/* The displacements U and tractions T = σ·n, for a unit normal at each receiver.
 * Each is [source][load][receiver][direction][re, im], with as many directions as loads. */
int soilgreen_blocks(soilgreen_soil *soil, const char *wave, double frequency, const char *part, size_t source_count,
                     const double *sources, size_t receiver_count, const double *receivers, const double *normals,
                     double *U, double *T);

/* The impedance of a rigid, massless, welded foundation: K[frequency][rigid motion][rigid motion][re, im].
 * `shape`, `reference` and `mesh` are JSON as in a study file; the last two may be NULL. */
int soilgreen_impedance(soilgreen_soil *soil, const char *wave, size_t frequency_count, const double *frequencies,
                        const char *shape, const char *reference, const char *mesh, double *K);

#ifdef __cplusplus
}
#endif

#endif
