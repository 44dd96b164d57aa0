/* The client of soilgreen.h, for C99 on POSIX systems. docs/languages.md defines the protocol. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include "soilgreen.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The protocol's numbers are little-endian, and this client sends them as they are in memory."
#endif

/* A server at work reports four times a second, so one that is silent for this long has frozen. */
#ifndef SOILGREEN_SILENT_SECONDS
#define SOILGREEN_SILENT_SECONDS 30
#endif

extern char **environ;

enum { VERSION = 1 };
enum { COVERAGE = 1, LAYOUT, PROFILE, WAVELENGTH, MATRIX, BLOCKS, IMPEDANCE };
enum { RESULT = 101, FAILURE, WARNING, WORKING };
/* The numbers of a coverage before its interfaces. */
enum { RANGE_NUMBERS = 6 };
/* A server that has closed its socket has this long to give its exit status. */
enum { EXIT_WAIT_MS = 1000, EXIT_POLL_MS = 5 };
/* Room for the server to write ahead, so that a large matrix takes few context switches. */
enum { SOCKET_BYTES = 1 << 20 };

static const char MAGIC[4] = {'S', 'G', 'R', 'N'};
/* In the order of enum soilgreen_status. */
static const char *const ERROR_NAMES[] = {
    "", "InputError:", "ProfileError:", "GeometryError:", "FileError:", "RomFileError:", "LimitError:",
    "OutOfRangeError:", "ToleranceError:"};
static const char NO_MEMORY[] = "LimitError: The client is out of memory.";

static int prints_warnings = 1;

typedef struct {
  char magic[4];
  uint16_t version, kind;
  uint32_t text_bytes, number_count;
} header;

typedef struct {
  const double *data;
  size_t count;
} numbers;

typedef struct known_wave {
  struct known_wave *next;
  char *name, *names;
  soilgreen_layout layout;
} known_wave;

struct soilgreen_soil {
  pid_t server, owner;
  /* -1 once the server has ended. A socket, unlike a pipe, can be written to with no risk of SIGPIPE. */
  int socket;
  /* Of the last call. The numbers of its reply wait in the socket. */
  int status;
  char *error, *warnings, *reply;
  size_t reply_numbers;
  /* The coverage, and the layouts met so far. */
  char *waves;
  double *ranges;
  size_t range_count;
  known_wave *known;
};

/* ---- Text and errors ---- */

/* As sprintf, into new memory; NULL if there is none. */
static char *format(const char *pattern, ...) {
  va_list items;
  va_start(items, pattern);
  int length = vsnprintf(NULL, 0, pattern, items);
  va_end(items);
  char *text = length < 0 ? NULL : malloc((size_t)length + 1);
  if (!text) return NULL;
  va_start(items, pattern);
  vsnprintf(text, (size_t)length + 1, pattern, items);
  va_end(items);
  return text;
}

static void replace(char **text, char *by) {
  free(*text);
  *text = by;
}

/* Takes over a "Name: message", which is NULL if memory ran out, and gives the status of that name. */
static int fail(soilgreen_soil *soil, char *error) {
  replace(&soil->error, error);
  const char *text = error ? error : NO_MEMORY;
  int status = SOILGREEN_INPUT_ERROR;
  while (status < SOILGREEN_SERVER_ERROR && strncmp(text, ERROR_NAMES[status], strlen(ERROR_NAMES[status]))) status++;
  return soil->status = status;
}

/* Starts a call, all of whose pointers must be `given`. */
static int begin(soilgreen_soil *soil, int given) {
  if (!soil) return SOILGREEN_SERVER_ERROR;
  replace(&soil->warnings, NULL);
  if (soil->owner != getpid())
    return fail(soil, format("ServerError: The model was opened by another process. Open it in each that uses it."));
  /* The error that ended the server stays. */
  if (soil->socket < 0) return soil->status;
  replace(&soil->error, NULL);
  soil->status = SOILGREEN_OK;
  return given ? SOILGREEN_OK : fail(soil, format("InputError: An argument is NULL. Give every text and array."));
}

const char *soilgreen_error(const soilgreen_soil *soil) {
  if (!soil) return "ServerError: No model is open.";
  return soil->error ? soil->error : soil->status ? NO_MEMORY : "";
}

const char *soilgreen_warnings(const soilgreen_soil *soil) { return soil && soil->warnings ? soil->warnings : ""; }

void soilgreen_print_warnings(int print) { prints_warnings = print; }

/* ---- The server's process ---- */

static int start_server(soilgreen_soil *soil, const char **arguments) {
  int ends[2], type = SOCK_STREAM, room = SOCKET_BYTES;
#ifdef SOCK_CLOEXEC
  type |= SOCK_CLOEXEC;
#endif
  if (socketpair(AF_UNIX, type, 0, ends))
    return fail(soil, format("ServerError: Cannot make a channel to the server: %s.", strerror(errno)));
  /* Another child that held an end would keep the server alive. */
  for (int i = 0; i < 2; i++) fcntl(ends[i], F_SETFD, FD_CLOEXEC);
  setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  /* In a process group of its own, it outlives a Ctrl+C that the program catches. */
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t server;
  int fault = posix_spawnp(&server, arguments[0], &actions, &attributes, (char *const *)arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (fault) {
    close(ends[0]);
    return fail(soil, format("ServerError: Cannot start %s: %s. Put soilgreen and Node 20+ on the PATH, or set "
                             "SOILGREEN_COMMAND to the command's path.",
                             arguments[0], strerror(fault)));
  }
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  soil->server = server;
  soil->socket = ends[0];
  return SOILGREEN_OK;
}

/* Kills the server if it has not ended within `wait_ms`: it holds nothing that could be lost. Gives its wait status. */
static int stop_server(soilgreen_soil *soil, int wait_ms) {
  int status = 0;
  if (soil->socket < 0) return status;
  close(soil->socket);
  soil->socket = -1;
  /* Only a running child of this very process gives 0, so no other process can be killed. */
  for (; waitpid(soil->server, &status, WNOHANG) == 0; wait_ms -= EXIT_POLL_MS) {
    if (wait_ms > 0) {
      poll(NULL, 0, EXIT_POLL_MS);
      continue;
    }
    kill(soil->server, SIGKILL);
    while (waitpid(soil->server, &status, 0) < 0 && errno == EINTR) continue;
    break;
  }
  return status;
}

/* Fails in the middle of a frame, after which the next cannot be found. */
static int abandon(soilgreen_soil *soil, char *error) {
  stop_server(soil, 0);
  return fail(soil, error);
}

static int misfit(soilgreen_soil *soil) {
  return abandon(soil, format("ServerError: The server's answer does not fit protocol version %d. Use the client that "
                              "came with the command.",
                              VERSION));
}

static int died(soilgreen_soil *soil) {
  int status = stop_server(soil, EXIT_WAIT_MS), killed = WIFSIGNALED(status);
  return fail(soil, format("ServerError: The server %s %d. See its standard error, and open the model again.",
                           killed ? "was ended by signal" : "ended with status",
                           killed ? WTERMSIG(status) : WEXITSTATUS(status)));
}

/* ---- Frames ---- */

/* Sends (POLLOUT) or receives (POLLIN) all of some bytes. */
static int move(soilgreen_soil *soil, short direction, void *data, size_t bytes) {
  /* Counted second by second, so that the time for which a whole job is suspended counts as one. */
  int silent_seconds = 0;
  for (char *at = data; bytes > 0;) {
    ssize_t count = direction == POLLOUT ? send(soil->socket, at, bytes, MSG_NOSIGNAL) : read(soil->socket, at, bytes);
    if (count > 0) {
      at += count;
      bytes -= (size_t)count;
      silent_seconds = 0;
      continue;
    }
    if (count == 0 || (errno != EAGAIN && errno != EINTR)) return died(soil);
    struct pollfd channel = {soil->socket, direction, 0};
    if (poll(&channel, 1, 1000) == 0 && ++silent_seconds >= SOILGREEN_SILENT_SECONDS)
      return abandon(soil, format("ServerError: The server has been silent for %d s. Open the model again.",
                                  SOILGREEN_SILENT_SECONDS));
  }
  return SOILGREEN_OK;
}

/* Reads frames up to the text of a result. */
static int await_reply(soilgreen_soil *soil) {
  for (;;) {
    header frame;
    if (move(soil, POLLIN, &frame, sizeof frame)) return soil->status;
    if (memcmp(frame.magic, MAGIC, sizeof MAGIC) || frame.version != VERSION || frame.kind < RESULT ||
        frame.kind > WORKING || (frame.kind != RESULT && frame.number_count > 0))
      return misfit(soil);
    replace(&soil->reply, calloc((size_t)frame.text_bytes + 1, 1));
    if (!soil->reply) return abandon(soil, NULL);
    if (move(soil, POLLIN, soil->reply, frame.text_bytes)) return soil->status;
    soil->reply_numbers = frame.number_count;
    if (frame.kind == RESULT) return SOILGREEN_OK;
    if (frame.kind == FAILURE) return fail(soil, format("%s", soil->reply));
    if (frame.kind != WARNING) continue;
    if (prints_warnings) fprintf(stderr, "soilgreen %s\n", soil->reply);
    replace(&soil->warnings, format("%s%s\n", soilgreen_warnings(soil), soil->reply));
    if (!soil->warnings) return abandon(soil, NULL);
  }
}

/* Sends a request, whose `text` it frees, and awaits the reply. */
static int request(soilgreen_soil *soil, int kind, char *text, const numbers *lists, int list_count) {
  if (!text) return fail(soil, NULL);
  double count = 0;
  for (int i = 0; i < list_count; i++) count += (double)lists[i].count;
  if (count > UINT32_MAX) {
    free(text);
    return fail(soil, format("LimitError: %.0f numbers do not fit in a request. Check the counts.", count));
  }
  header frame = {{0}, VERSION, (uint16_t)kind, (uint32_t)strlen(text), (uint32_t)count};
  memcpy(frame.magic, MAGIC, sizeof MAGIC);
  int status = move(soil, POLLOUT, &frame, sizeof frame);
  if (!status) status = move(soil, POLLOUT, text, frame.text_bytes);
  for (int i = 0; i < list_count && !status; i++)
    status = move(soil, POLLOUT, (void *)lists[i].data, lists[i].count * sizeof(double));
  free(text);
  return status ? status : await_reply(soil);
}

/* Reads a result's numbers into one or two arrays of `count` each. */
static int take_numbers(soilgreen_soil *soil, size_t count, double *first, double *second) {
  if (soil->reply_numbers != (second ? 2 : 1) * count) return misfit(soil);
  if (move(soil, POLLIN, first, count * sizeof(double))) return soil->status;
  return second ? move(soil, POLLIN, second, count * sizeof(double)) : SOILGREEN_OK;
}

/* ---- Calls ---- */

static int read_coverage(soilgreen_soil *soil) {
  if (request(soil, COVERAGE, format("{}"), NULL, 0)) return soil->status;
  if (soil->reply_numbers < RANGE_NUMBERS) return misfit(soil);
  soil->waves = format("%s", soil->reply);
  soil->range_count = soil->reply_numbers;
  soil->ranges = calloc(soil->range_count, sizeof(double));
  return soil->waves && soil->ranges ? take_numbers(soil, soil->range_count, soil->ranges, NULL) : fail(soil, NULL);
}

int soilgreen_open(soilgreen_soil **opened, const char *model, const char *const *options, const char *command) {
  if (!opened) return SOILGREEN_INPUT_ERROR;
  soilgreen_soil *soil = *opened = calloc(1, sizeof *soil);
  if (!soil) return SOILGREEN_LIMIT_ERROR;
  soil->socket = -1;
  soil->owner = getpid();
  if (!model) return fail(soil, format("InputError: The model is NULL. Give the path of a profile or a ROM."));
  if (!command || !*command) command = getenv("SOILGREEN_COMMAND");
  if (!command || !*command) command = "soilgreen";

  size_t option_count = 0, count = 0, length = strlen(command);
  while (options && options[option_count]) option_count++;
  /* node, the command, serve, the options, --, the model and NULL. */
  const char **arguments = calloc(option_count + 6, sizeof *arguments);
  if (!arguments) return fail(soil, NULL);
  if (length > 3 && strcmp(command + length - 3, ".js") == 0) arguments[count++] = "node";
  arguments[count++] = command;
  arguments[count++] = "serve";
  for (size_t i = 0; i < option_count; i++) arguments[count++] = options[i];
  arguments[count++] = "--";
  arguments[count++] = model;
  /* The first reply comes unasked, once the model is read. */
  if (start_server(soil, arguments) || await_reply(soil) || read_coverage(soil)) stop_server(soil, 0);
  free(arguments);
  return soil->status;
}

void soilgreen_close(soilgreen_soil *soil) {
  if (!soil) return;
  stop_server(soil, 0);
  for (known_wave *wave = soil->known, *next; wave; wave = next) {
    next = wave->next;
    free(wave->name);
    free(wave->names);
    free(wave);
  }
  free(soil->error);
  free(soil->warnings);
  free(soil->reply);
  free(soil->waves);
  free(soil->ranges);
  free(soil);
}

int soilgreen_get_coverage(soilgreen_soil *soil, soilgreen_coverage *coverage) {
  int status = begin(soil, coverage != NULL);
  if (status) return status;
  const double *n = soil->ranges;
  *coverage = (soilgreen_coverage){
      {n[0], n[1]}, {n[2], n[3]}, n[4], n[5], soil->range_count - RANGE_NUMBERS, n + RANGE_NUMBERS, soil->waves};
  return SOILGREEN_OK;
}

/* Cuts the next line off `*text`, and counts its names. */
static const char *cut_line(char **text, size_t *count) {
  char *line = *text, *end = line + strcspn(line, "\n");
  *count = end > line;
  for (const char *at = line; at < end; at++) *count += *at == ' ';
  *text = *end ? end + 1 : end;
  *end = '\0';
  return line;
}

/* Starts a call about a wave type, whose layout it asks of the server once. */
static int begin_wave(soilgreen_soil *soil, int given, const char *wave, soilgreen_layout *layout) {
  int status = begin(soil, given && wave);
  if (status) return status;
  known_wave *known = soil->known;
  while (known && strcmp(known->name, wave)) known = known->next;
  if (!known) {
    status = request(soil, LAYOUT, format("{\"wave\":\"%s\"}", wave), NULL, 0);
    if (status || (status = take_numbers(soil, 0, NULL, NULL))) return status;
    if (!(known = calloc(1, sizeof *known)) || !(known->name = format("%s", wave))) {
      free(known);
      return fail(soil, NULL);
    }
    char *text = known->names = soil->reply;
    soil->reply = NULL;
    soilgreen_layout *own = &known->layout;
    own->coordinate_names = cut_line(&text, &own->coordinates);
    own->load_names = cut_line(&text, &own->loads);
    own->component_names = cut_line(&text, &own->components);
    own->rigid_motion_names = cut_line(&text, &own->rigid_motions);
    known->next = soil->known;
    soil->known = known;
  }
  *layout = known->layout;
  return SOILGREEN_OK;
}

int soilgreen_get_layout(soilgreen_soil *soil, const char *wave, soilgreen_layout *layout) {
  return begin_wave(soil, layout != NULL, wave, layout);
}

int soilgreen_wavelength(soilgreen_soil *soil, double frequency, double top, double bottom, double *wavelength) {
  int status = begin(soil, wavelength != NULL);
  const double values[] = {frequency, top, bottom};
  if (!status) status = request(soil, WAVELENGTH, format("{}"), &(numbers){values, 3}, 1);
  return status ? status : take_numbers(soil, 1, wavelength, NULL);
}

/* A matrix into `first`, or blocks into both. `points` are the sources, the receivers and their normals. */
static int fields(soilgreen_soil *soil, int kind, const char *wave, double frequency, const char *part, size_t sources,
                  size_t receivers, const double *const points[3], double *first, double *second) {
  int blocks = kind == BLOCKS;
  int given = (points[0] || !sources) && ((points[1] && (points[2] || !blocks)) || !receivers) &&
              ((first && (second || !blocks)) || !sources || !receivers);
  soilgreen_layout layout = {0};
  int status = begin_wave(soil, given, wave, &layout);
  if (status) return status;
  size_t dimension = layout.coordinates;
  const numbers lists[] = {{&frequency, 1},
                           {points[0], sources * dimension},
                           {points[1], receivers * dimension},
                           {points[2], blocks ? receivers * dimension : 0}};
  char *text = format("{\"wave\":\"%s\",\"part\":\"%s\",\"sources\":%zu,\"receivers\":%zu}", wave,
                      part ? part : "total", sources, receivers);
  if (request(soil, kind, text, lists, 4)) return soil->status;
  size_t per_pair = 2 * layout.loads * (blocks ? layout.loads : layout.components);
  return take_numbers(soil, sources * receivers * per_pair, first, second);
}

int soilgreen_matrix(soilgreen_soil *soil, const char *wave, double frequency, const char *part, size_t source_count,
                     const double *sources, size_t receiver_count, const double *receivers, double *values) {
  const double *const points[] = {sources, receivers, NULL};
  return fields(soil, MATRIX, wave, frequency, part, source_count, receiver_count, points, values, NULL);
}

int soilgreen_blocks(soilgreen_soil *soil, const char *wave, double frequency, const char *part, size_t source_count,
                     const double *sources, size_t receiver_count, const double *receivers, const double *normals,
                     double *U, double *T) {
  const double *const points[] = {sources, receivers, normals};
  return fields(soil, BLOCKS, wave, frequency, part, source_count, receiver_count, points, U, T);
}

int soilgreen_impedance(soilgreen_soil *soil, const char *wave, size_t frequency_count, const double *frequencies,
                        const char *shape, const char *reference, const char *mesh, double *K) {
  soilgreen_layout layout = {0};
  int status = begin_wave(soil, shape && ((frequencies && K) || !frequency_count), wave, &layout);
  if (status) return status;
  char *text = format("{\"wave\":\"%s\",\"shape\":%s%s%s,\"mesh\":%s}", wave, shape, reference ? ",\"reference\":" : "",
                      reference ? reference : "", mesh ? mesh : "{}");
  if (request(soil, IMPEDANCE, text, &(numbers){frequencies, frequency_count}, 1)) return soil->status;
  return take_numbers(soil, 2 * frequency_count * layout.rigid_motions * layout.rigid_motions, K, NULL);
}
