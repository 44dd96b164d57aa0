/* The vertical motion of the surface beside a vertical line load, and the impedance of a strip. Usage: surface MODEL */
#include <complex.h>
#include <stdio.h>
#include <stdlib.h>

#include "soilgreen.h"

static soilgreen_soil *soil;

static void check(int status) {
  if (status == SOILGREEN_OK) return;
  fprintf(stderr, "%s\n", soilgreen_error(soil));
  soilgreen_close(soil);
  exit(status);
}

int main(int argc, char **argv) {
  check(soilgreen_open(&soil, argc > 1 ? argv[1] : NULL, NULL, NULL));

  enum { RECEIVERS = 3, COMPONENTS = 5, LOADS = 2, UZ = 1, LOAD_Z = 1 };
  const double frequency = 10, source[] = {0, 0}, receivers[] = {2, 0, 4, 0, 6, 0};
  double complex values[RECEIVERS][COMPONENTS][LOADS];
  check(soilgreen_matrix(soil, "psv", frequency, "total", 1, source, RECEIVERS, receivers, (double *)values));
  for (int i = 0; i < RECEIVERS; i++) {
    double complex uz = values[i][UZ][LOAD_Z];
    printf("uz at %g m: %.6e %+.6e i\n", receivers[2 * i], creal(uz), cimag(uz));
  }

  const char *strip = "{\"type\": \"strip\", \"halfWidth\": 3, \"embedment\": 2}";
  double complex K[3][3];
  check(soilgreen_impedance(soil, "psv", 1, &frequency, strip, NULL, NULL, (double *)K));
  printf("Kzz: %.6e %+.6e i\n", creal(K[1][1]), cimag(K[1][1]));

  soilgreen_close(soil);
  return 0;
}
