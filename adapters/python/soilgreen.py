"""Green's functions and impedances of layered soil, from a `soilgreen serve` process. Needs NumPy alone.

    with soilgreen.open("site.rom") as soil:
        values = soil.matrix("psv", 5.0, sources, receivers)  # [source, receiver, component, load]

Units are SI, z points down, and the time factor is exp(+iωt). See docs/languages.md.
"""

import collections
import json
import os
import pathlib
import select
import shutil
import struct
import subprocess
import tempfile
import threading
import warnings
import weakref

import numpy as np

try:
    import fcntl
except ImportError:  # Windows
    fcntl = None


class SoilgreenError(Exception):
    """Base of every error. Its message gives the cause, the value and the remedy."""

    @property
    def name(self):
        return type(self).__name__


class InputError(SoilgreenError, ValueError):
    """An argument that makes no sense."""


class ProfileError(SoilgreenError):
    """A soil profile that is malformed or not physical."""


class GeometryError(SoilgreenError):
    """A boundary that cannot be meshed or solved."""


class FileError(SoilgreenError):
    """A file that cannot be read without guessing."""


class RomFileError(SoilgreenError):
    """A ROM file that is damaged, foreign, too new or out of reach."""


class LimitError(SoilgreenError):
    """A request beyond one of the stated limits."""


class OutOfRangeError(SoilgreenError):
    """A query outside what the model covers. Nothing is extrapolated."""


class ToleranceError(SoilgreenError):
    """A computation that could not reach the accuracy asked of it."""


class ServerError(SoilgreenError):
    """The server could not start, has failed or ended, or was closed."""


class SoilgreenWarning(UserWarning):
    """Base of every warning: the result stands, with something that its user should know."""


class AccuracyWarning(SoilgreenWarning):
    """The tolerance may be missed."""


class AssumptionWarning(SoilgreenWarning):
    """Input was read in the only way that fits."""


Coverage = collections.namedtuple("Coverage", "waves frequency depth max_offset tolerance interfaces")
Layout = collections.namedtuple("Layout", "coordinates loads components rigid_motions")

_HEADER = struct.Struct("<4sHHII")
_MAGIC, _VERSION = b"SGRN", 1
_COVERAGE, _LAYOUT, _PROFILE, _WAVELENGTH, _MATRIX, _BLOCKS, _IMPEDANCE = range(1, 8)
_RESULT, _ERROR, _WARNING, _WORKING = range(101, 105)
_DOUBLE, _COMPLEX = np.dtype("<f8"), np.dtype("<c16")
# A server at work reports four times a second, so one that is silent for this long has frozen.
_SILENT_SECONDS = 30
# The most that Linux grants by default. Its usual 64 kB takes two context switches for every 400 pairs.
_PIPE_BYTES = 2**20
# Of the server's standard error, this much is quoted when it ends.
_QUOTED_BYTES = 2000


def _named(text, base):
    """The error or warning of a frame's `Name: message`."""
    name, _, message = text.partition(": ")
    known = {kind.__name__: kind for kind in base.__subclasses__() if kind.__module__ == __name__}
    return known[name](message) if name in known else base(text)


def _find_command(command):
    """The arguments that start soilgreen."""
    command = command or os.environ.get("SOILGREEN_COMMAND")
    if not command:
        here = pathlib.Path(__file__).resolve().parent
        packaged = here.parent.parent / "dist/adapters/cli/main.js"
        # A copy of this file finds the command in its own folder, or installed in the project that holds it.
        folders = [here, *(folder / "node_modules/.bin" for folder in [here, *here.parents])]
        if here.parts[-2:] == ("adapters", "python") and packaged.is_file():
            command = packaged
        else:
            command = shutil.which("soilgreen", path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if not command:
        raise ServerError(
            f"The soilgreen command is neither beside {__file__} nor on the PATH. "
            "Install the package with npm, or set SOILGREEN_COMMAND to the command's path."
        )
    if not isinstance(command, (str, os.PathLike)):
        return [os.fspath(word) for word in command]
    command = os.fspath(command)
    return ["node", command] if command.endswith(".js") else [command]


def _stop(process, log):
    # The server holds nothing that could be lost. One behind a wrapper ends when its pipes close.
    for file in (process.stdin, process.stdout, log):
        file.close()
    process.kill()
    process.wait()


class _Server:
    """A server's process, and the exchange of frames with it."""

    running = weakref.WeakSet()

    def __init__(self, arguments):
        self._log = tempfile.TemporaryFile()
        try:
            # In a session of its own, it is not ended by a Ctrl+C at Python's prompt.
            self.process = subprocess.Popen(
                arguments, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, start_new_session=True
            )
        except OSError as error:
            self._log.close()
            raise ServerError(
                f"Cannot start {arguments[0]}: {error.strerror}. Check its path, and that Node 20+ is on the PATH."
            ) from error
        self._stop = weakref.finalize(self, _stop, self.process, self._log)
        self._lock = threading.Lock()
        self._ended = None
        self.running.add(self)
        if fcntl:
            for pipe in (self.process.stdin, self.process.stdout):
                os.set_blocking(pipe.fileno(), False)
            try:
                fcntl.fcntl(self.process.stdout, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
            except (AttributeError, OSError):
                pass  # Not Linux, or over the user's quota: the usual size works too.

    def close(self, reason):
        self._ended = self._ended or reason
        self._stop()

    @classmethod
    def leave_to_parent(cls):
        """A forked process must neither talk to its parent's servers, nor end them, nor keep them alive."""
        for server in cls.running:
            server._ended = "The model was opened by another process. Open it in each process that uses it."
            server._lock = threading.Lock()
            server._stop.detach()
            server.process.stdin.close()
            server.process.stdout.close()

    def _death(self):
        try:
            status = self.process.wait(1)
            how = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
        except subprocess.TimeoutExpired:
            how = "closed its pipes"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _QUOTED_BYTES))
        said = self._log.read().decode(errors="replace").strip()
        return ServerError(f"The server {how}. " + (f"It said: {said}" if said else "Open the model again."))

    def _move(self, pipe, buffer):
        """Writes all of a buffer to the server's input, or fills it from the server's output."""
        writing = pipe is self.process.stdin
        rest = memoryview(buffer).cast("B")
        while rest:
            try:
                count = pipe.write(rest) if writing else pipe.readinto(rest)
            except OSError:
                count = 0
            if count == 0:
                raise self._death()
            if count is not None:
                rest = rest[count:]
                continue
            poll = select.poll()
            poll.register(pipe, select.POLLOUT if writing else select.POLLIN)
            # Counted second by second, so that the time for which a whole job is suspended counts as one.
            if not any(poll.poll(1000) for _ in range(_SILENT_SECONDS)):
                raise ServerError(f"The server has been silent for {_SILENT_SECONDS} s. Open the model again.")

    def _receive(self):
        output, header = self.process.stdout, bytearray(_HEADER.size)
        self._move(output, header)
        magic, version, kind, text_bytes, count = _HEADER.unpack(header)
        if (magic, version) != (_MAGIC, _VERSION) or not _RESULT <= kind <= _WORKING:
            raise ServerError(
                f"The server's answer {bytes(header)!r} is not of protocol version {_VERSION}. "
                "Use the client that came with the command."
            )
        text, numbers = bytearray(text_bytes), np.empty(count, _DOUBLE)
        self._move(output, text)
        self._move(output, numbers)
        return kind, text.decode(), numbers

    def exchange(self, request):
        """Sends a frame. Gives the kind, text and numbers of the reply, and the warnings that came before it."""
        with self._lock:
            if self._ended:
                raise ServerError(self._ended)
            try:
                self._move(self.process.stdin, request)
                notes = []
                while True:
                    kind, text, numbers = self._receive()
                    if kind in (_RESULT, _ERROR):
                        return kind, text, numbers, notes
                    if kind == _WARNING:
                        notes.append(text)
            except BaseException as error:
                if self._ended:
                    raise ServerError(self._ended) from None  # Another thread has closed it.
                # What is left of this reply would pass for the next one.
                interrupted = "A call was interrupted, which ended the server. Open the model again."
                self.close(str(error) if isinstance(error, ServerError) else interrupted)
                raise


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Server.leave_to_parent)


def _reals(name, values):
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must be a regular array of numbers: {error}") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must be real, not of type {array.dtype}.")
    return array.astype(_DOUBLE, copy=False)


def _scalar(name, value):
    array = _reals(name, value)
    if array.size != 1:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}. Make a call for each.")
    return array


def _plain(value):
    """A NumPy value or a path, as JSON takes it."""
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else os.fspath(value)


def _frame(kind, keys=None, *arrays):
    try:
        text = json.dumps(keys, default=_plain, allow_nan=False).encode() if keys else b""
    except (TypeError, ValueError) as error:
        raise InputError(f"The arguments must be text, finite numbers, lists and dicts: {error}.") from None
    header = _HEADER.pack(_MAGIC, _VERSION, kind, len(text), sum(array.size for array in arrays))
    return b"".join([header, text, *(array.tobytes() for array in arrays)])


class Soil:
    """A soil model, kept by a server until `close` or the end of a `with` block. Threads take turns at it.

    `coverage` is what it can answer, `profile` its site, and `pid` the server's process.
    """

    def __init__(self, arguments):
        self._server = _Server(arguments)
        self._layouts = {}
        self.pid = self._server.process.pid
        try:
            self._call(b"", stacklevel=4)  # The first reply comes unasked, once the model is read.
            waves, numbers = self._call(_frame(_COVERAGE))
            ranges = tuple(numbers.tolist())
            self.coverage = Coverage(tuple(waves.split()), ranges[:2], ranges[2:4], *ranges[4:6], ranges[6:])
            self.profile = json.loads(self._call(_frame(_PROFILE))[0])
        except BaseException:
            self.close()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        """Ends the server."""
        self._server.close("The model has been closed. Open it again.")

    def _call(self, request, stacklevel=3):
        kind, text, numbers, notes = self._server.exchange(request)
        for note in notes:
            warnings.warn(_named(note, SoilgreenWarning), stacklevel=stacklevel)
        if kind == _ERROR:
            raise _named(text, SoilgreenError)
        return text, numbers

    def _points(self, name, wave, values):
        coordinates = self.layout(wave).coordinates
        points = _reals(name, values)
        if points.shape not in [(0,), (len(coordinates),), (*points.shape[:1], len(coordinates))]:
            raise InputError(
                f"{name} must have a row ({', '.join(coordinates)}) for each point in {wave}, "
                f"not the shape {points.shape}."
            )
        return points.reshape(-1, len(coordinates))

    def layout(self, wave):
        """The names of a wave type's coordinates, loads, components and rigid motions, in the order of the arrays."""
        if not isinstance(wave, str) or wave not in self._layouts:
            text, _ = self._call(_frame(_LAYOUT, {"wave": wave}))
            self._layouts[wave] = Layout(*(tuple(line.split()) for line in text.split("\n")))
        return self._layouts[wave]

    def wavelength(self, frequency, top=0.0, bottom=np.inf):
        """The shortest shear wavelength between two depths, in m."""
        numbers = _scalar("frequency", frequency), _scalar("top", top), _scalar("bottom", bottom)
        return float(self._call(_frame(_WAVELENGTH, None, *numbers))[1][0])

    def matrix(self, wave, frequency, sources, receivers, part="total"):
        """The fields of unit loads, as a complex array `[source, receiver, component, load]`.

        `sources` and `receivers` have a row for each point. `part` is "total", "singular" or "remainder".
        A ROM can miss a strongly attenuated value. For values that you read one by one, ask for the part "checked":
        the total, with an `AccuracyWarning` unless each is within 1% of itself.
        """
        layout = self.layout(wave)
        sources, receivers = self._points("sources", wave, sources), self._points("receivers", wave, receivers)
        keys = {"wave": wave, "part": part, "sources": len(sources), "receivers": len(receivers)}
        _, numbers = self._call(_frame(_MATRIX, keys, _scalar("frequency", frequency), sources, receivers))
        return numbers.view(_COMPLEX).reshape(len(sources), len(receivers), len(layout.components), len(layout.loads))

    def blocks(self, wave, frequency, sources, receivers, normals, part="total"):
        """The displacements U and tractions T = σ·n, for a unit normal at each receiver or one for all.

        Row `source * dofs + load` meets column `receiver * dofs + component`, where dofs is the number of loads.
        """
        dofs = len(self.layout(wave).loads)
        sources, receivers = self._points("sources", wave, sources), self._points("receivers", wave, receivers)
        normals = self._points("normals", wave, normals)
        if len(normals) not in (1, len(receivers)):
            raise InputError(f"There are {len(normals)} normals for {len(receivers)} receivers. Give one each, or one.")
        points = sources, receivers, np.broadcast_to(normals, receivers.shape)
        keys = {"wave": wave, "part": part, "sources": len(sources), "receivers": len(receivers)}
        _, numbers = self._call(_frame(_BLOCKS, keys, _scalar("frequency", frequency), *points))
        return tuple(numbers.view(_COMPLEX).reshape(2, dofs * len(sources), dofs * len(receivers)))

    def impedance(self, wave, frequencies, shape, reference=None, mesh=None):
        """The impedance `K[frequency, i, j]` of a rigid, massless, welded foundation; `K[i, j]` for a bare number.

        `shape`, `reference` and `mesh` are as in a study file: `{"type": "strip", "halfWidth": 3, "embedment": 2}`.
        """
        motions = len(self.layout(wave).rigid_motions)
        frequencies = _reals("frequencies", frequencies)
        given = {"wave": wave, "shape": shape, "reference": reference, "mesh": mesh}
        keys = {key: value for key, value in given.items() if value is not None}
        _, numbers = self._call(_frame(_IMPEDANCE, keys, frequencies))
        return numbers.view(_COMPLEX).reshape(*frequencies.shape, motions, motions)


def open(model, *, command=None, **options):
    """Starts a server on a profile file, or on the path or URL of a ROM, and gives its `Soil`.

    `options` are those of `soilgreen serve`, such as `tolerance=1e-4` or `damping=0.03`. `command` is the path of
    soilgreen, or a list of the words that start it. By default it is $SOILGREEN_COMMAND, or else the one beside this
    file, or else the one on the PATH.
    """
    if not isinstance(model, (str, os.PathLike)):
        raise InputError(f"The model must be the path of a profile or a ROM, not a {type(model).__name__}.")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]
    return Soil([*_find_command(command), "serve", *flags, "--", os.fspath(model)])
