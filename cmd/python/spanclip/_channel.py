"""Messages to and from ``spanclip agent``, which survive Ctrl-C, threads and forks."""

import errno
import os
import sys
import threading
import traceback
import weakref
from typing import NoReturn

from ._command import Command, SpanclipError, warn
from ._json import line

_SHORT_REPLY, _LONG_REPLY = 256, 1 << 16


class Channel:
    """A running ``spanclip agent --acknowledge``, which answers each line with one line.

    Ctrl-C can come between any two operations, even just after a read whose bytes are then lost. So nothing
    here counts replies. A flag is set while a reply may be due. A call that finds it set has the command
    echo a fresh word, and skips all that comes before that word.
    """

    def __init__(self, arguments: list[str], saves: bool) -> None:
        self.lock = threading.RLock()
        self.command = Command(arguments)
        self._saves = saves
        # The pipes are used with no buffer of Python's, which an interruption could leave half filled.
        self._input, self._output = self.command.input.fileno(), self.command.output.fileno()
        self._reply_due = False
        self._why_closed = ""
        _channels.add(self)

    def exchange(self, message: bytes) -> bytes:
        """Send a line and return the line that answers it. The caller must hold the lock."""
        if self._reply_due or self._why_closed:
            return self._exchange_after_interruption(message)
        self._reply_due = True
        # Every step comes this way, so the usual case makes no call but these two.
        try:
            sent = os.write(self._input, message)
        except OSError as error:
            self._fail_to_write(error)
        if sent < len(message):
            self._write(message[sent:])
        reply = os.read(self._output, _SHORT_REPLY)
        if reply[-1:] != b"\n":
            reply = self._read_through(b"\n", reply)
        self._reply_due = False
        return reply

    def _exchange_after_interruption(self, message: bytes) -> bytes:
        if self._why_closed:
            raise SpanclipError(self._why_closed)
        word = os.urandom(8).hex()
        self._write(b"\n" + _echo(word))  # the newline ends a message that was sent only in part
        ending = word.encode() + b"\n"
        unread = self._read_through(ending).removesuffix(ending)
        self._write(message)
        reply = self._read_through(b"\n")
        if not self._is_nested():
            self._reply_due = False
        elif unread:  # the interrupted call goes on after this one, and needs its reply back
            self._write(_echo(unread.decode(errors="replace").removesuffix("\n")))
        return reply

    def _is_nested(self) -> bool:
        """Return whether this exchange runs inside another, as it can in a signal handler."""
        exchanges = [
            frame for frame, _ in traceback.walk_stack(sys._getframe())
            if frame.f_code is Channel.exchange.__code__ and frame.f_locals["self"] is self
        ]
        return len(exchanges) > 1

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[os.write(self._input, data):]
        except OSError as error:
            self._fail_to_write(error)

    def _fail_to_write(self, error: OSError) -> NoReturn:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second for a closed pipe
            self._fail()
        raise error  # a signal handler's, such as TimeoutError

    def _read_through(self, ending: bytes, start: bytes = b"") -> bytes:
        whole = bytearray(start)
        while not whole.endswith(ending):
            whole += os.read(self._output, _LONG_REPLY) or self._fail()
        return bytes(whole)

    def _fail(self) -> NoReturn:
        """Raise the reason why the command has ended."""
        if not self._why_closed:
            self._why_closed = "the learner is closed, since its process has ended"
            try:
                self.command.finish(accepted=())
            finally:
                self.command.close()
        raise SpanclipError(self._why_closed)

    def close(self) -> None:
        """End the command. If it keeps a file, wait for its last save. After Ctrl-C, this may be called again."""
        with self.lock:
            self._why_closed = self._why_closed or "the learner is closed"
            if self.command.output.closed:
                return
            try:
                if self._saves:
                    self.command.finish()
            except (SpanclipError, Warning):
                self.command.close()
                raise
            self.command.close()  # not reached after Ctrl-C, which must not cut the save short

    def close_or_warn(self) -> None:
        """Close where nobody could catch an error, as when Python exits."""
        try:
            self.close()
        except SpanclipError as error:
            warn(str(error))

    def disown(self) -> None:
        """Leave the command to the parent process, after a fork."""
        self.lock = threading.RLock()  # a thread that was not forked may have held it
        self._why_closed = "the learner belongs to the process that made it; pickle it to give another process a copy"
        self.command.close_files()


def _echo(text: str) -> bytes:
    return line({"echo": text}).encode()


_channels: weakref.WeakSet[Channel] = weakref.WeakSet()


def _disown_all() -> None:
    for channel in _channels:
        channel.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
