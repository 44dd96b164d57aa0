/* The gateway from soilgreen.m to the C client: soilgreen_mex(call, model, arguments...).
 * Arrays go as C has them, so a complex result has a first dimension of 2 and its others reversed. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "../c/soilgreen.h"
#include "mex.h"

static void require(int holds, const char *message) {
  if (!holds) mexErrMsgIdAndTxt("soilgreen:InputError", "%s", message);
}

/* Raises a "Name: message" under the identifier soilgreen:Name. */
static void raise_named(void (*raise)(const char *, const char *, ...), const char *text, int length) {
  char identifier[64];
  snprintf(identifier, sizeof identifier, "soilgreen:%.*s", (int)strcspn(text, ":"), text);
  raise(identifier, "%.*s", length, text);
}

/* A copy that is freed when the gateway returns. */
static char *copy(const char *text) { return strcpy(mxMalloc(strlen(text) + 1), text); }

static void raise_all(const char *warnings, const char *error) {
  for (const char *end; (end = strchr(warnings, '\n')); warnings = end + 1)
    raise_named(mexWarnMsgIdAndTxt, warnings, (int)(end - warnings));
  if (*error) raise_named(mexErrMsgIdAndTxt, error, (int)strlen(error));
}

static void finish(soilgreen_soil *soil) { raise_all(soilgreen_warnings(soil), soilgreen_error(soil)); }

static const char *text_of(const mxArray *array) {
  require(mxIsChar(array), "Names and paths must be text.");
  return mxIsEmpty(array) ? "" : mxArrayToString(array);
}

static const char *text_or_null(const mxArray *array) { return mxIsEmpty(array) ? NULL : text_of(array); }

static const double *numbers_of(const mxArray *array) {
  require(mxIsDouble(array) && !mxIsComplex(array) && !mxIsSparse(array), "Numbers must be full, real doubles.");
  return mxGetPr(array);
}

static double scalar_of(const mxArray *array) {
  require(mxGetNumberOfElements(array) == 1, "A frequency or a depth must be one number. Make a call for each.");
  return *numbers_of(array);
}

static size_t point_count(const mxArray *array, const soilgreen_layout *layout) {
  if (mxIsEmpty(array)) return 0;
  if (mxGetM(array) != layout->coordinates)
    mexErrMsgIdAndTxt("soilgreen:InputError", "Each point or normal must be a row (%s).", layout->coordinate_names);
  return mxGetN(array);
}

static mxArray *row_of(const double *numbers, size_t count) {
  mxArray *row = mxCreateDoubleMatrix(1, (mwSize)count, mxREAL);
  if (count > 0) memcpy(mxGetPr(row), numbers, count * sizeof *numbers);
  return row;
}

static double *new_complex(mxArray **array, size_t a, size_t b, size_t c, size_t d) {
  const mwSize sizes[] = {2, (mwSize)a, (mwSize)b, (mwSize)c, (mwSize)d};
  return mxGetPr(*array = mxCreateNumericArray(5, sizes, mxDOUBLE_CLASS, mxREAL));
}

static mxArray *open_model(int count, const mxArray *in[]) {
  const char **options = mxCalloc((size_t)count, sizeof *options);
  for (int i = 2; i < count; i++) options[i - 2] = text_of(in[i]);
  soilgreen_soil *soil;
  soilgreen_print_warnings(0);
  int status = soilgreen_open(&soil, text_of(in[0]), options, text_of(in[1]));
  const char *warnings = copy(soilgreen_warnings(soil)), *error = copy(soilgreen_error(soil));
  if (status) soilgreen_close(soil);
  raise_all(warnings, error);
  mxArray *pointer = mxCreateNumericMatrix(1, 1, mxUINT64_CLASS, mxREAL);
  *(uint64_t *)mxGetData(pointer) = (uintptr_t)soil;
  /* `clear all` must not unload the code that closes the model. */
  mexLock();
  return pointer;
}

/* The calls whose first argument is a wave type. */
static void call_on_wave(const char *call, soilgreen_soil *soil, const mxArray *in[], mxArray *out[]) {
  const char *wave = text_of(in[0]);
  soilgreen_layout layout;
  if (soilgreen_get_layout(soil, wave, &layout)) return;
  if (!strcmp(call, "layout")) {
    const char *names[] = {layout.coordinate_names, layout.load_names, layout.component_names,
                           layout.rigid_motion_names};
    for (int i = 0; i < 4; i++) out[i] = mxCreateString(names[i]);
  } else if (!strcmp(call, "impedance")) {
    size_t count = mxGetNumberOfElements(in[1]), motions = layout.rigid_motions;
    soilgreen_impedance(soil, wave, count, numbers_of(in[1]), text_of(in[2]), text_or_null(in[3]), text_or_null(in[4]),
                        new_complex(out, motions, motions, count, 1));
  } else {
    size_t sources = point_count(in[3], &layout), receivers = point_count(in[4], &layout), loads = layout.loads;
    if (!strcmp(call, "matrix")) {
      soilgreen_matrix(soil, wave, scalar_of(in[1]), text_of(in[2]), sources, numbers_of(in[3]), receivers,
                       numbers_of(in[4]), new_complex(out, loads, layout.components, receivers, sources));
      return;
    }
    require(point_count(in[5], &layout) == receivers, "Give a normal for each receiver.");
    double *U = new_complex(out, loads * receivers, loads * sources, 1, 1);
    double *T = new_complex(out + 1, loads * receivers, loads * sources, 1, 1);
    soilgreen_blocks(soil, wave, scalar_of(in[1]), text_of(in[2]), sources, numbers_of(in[3]), receivers,
                     numbers_of(in[4]), numbers_of(in[5]), U, T);
  }
}

void mexFunction(int out_count, mxArray *out[], int count, const mxArray *in[]) {
  (void)out_count;
  require(count >= 2, "soilgreen_mex serves the class soilgreen. Use that.");
  const char *call = text_of(in[0]);
  if (!strcmp(call, "open")) {
    out[0] = open_model(count - 1, in + 1);
    return;
  }
  soilgreen_soil *soil = (soilgreen_soil *)(uintptr_t) * (uint64_t *)mxGetData(in[1]);
  soilgreen_coverage covered;
  double wavelength;
  if (!strcmp(call, "close")) {
    soilgreen_close(soil);
    return;
  } else if (!strcmp(call, "coverage")) {
    if (!soilgreen_get_coverage(soil, &covered)) {
      const double ranges[] = {covered.frequency[0], covered.frequency[1], covered.depth[0],
                               covered.depth[1],     covered.max_offset,   covered.tolerance};
      out[0] = mxCreateString(covered.waves);
      out[1] = row_of(ranges, 6);
      out[2] = row_of(covered.interfaces, covered.interface_count);
    }
  } else if (!strcmp(call, "wavelength")) {
    if (!soilgreen_wavelength(soil, scalar_of(in[2]), scalar_of(in[3]), scalar_of(in[4]), &wavelength))
      out[0] = mxCreateDoubleScalar(wavelength);
  } else {
    call_on_wave(call, soil, in + 2, out);
  }
  finish(soil);
}
