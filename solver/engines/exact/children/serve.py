"""A child's main loop. It hands each request to its program, and copies itself when asked.

A program is a module with a class `Program`, which is made with the channel. A request names one
of its methods, which takes the message and returns the reply's fields and payload. A method may
send other messages before its reply.
"""

import fcntl
import os
import signal
from importlib import import_module
from multiprocessing.connection import Connection

from solver.engines.exact.children.channel import CAN_BE_STOPPED, Channel


def serve(module: str, descriptor: int) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system then reaps the copies.
    channel = Channel(Connection(descriptor))
    program = import_module(module).Program(channel)
    try:
        while True:
            request = channel.receive()
            if (method := request.fields.pop("do")) == "fork":
                _fork(channel, *request.descriptors)
            else:
                channel.send(*getattr(program, method)(request))
    except (EOFError, ConnectionError):
        os._exit(0)  # The parent is gone, or is done with this child.


def _fork(channel: Channel, descriptor: int, errors: int) -> None:
    """The copy goes on serving, over a socket and a standard error of its own."""
    if os.fork():
        os.close(descriptor)
        os.close(errors)
        return
    os.dup2(errors, 2)
    os.close(errors)
    if CAN_BE_STOPPED:
        _die_with(2)
    channel.end.close()
    channel.end = Connection(descriptor)
    channel.send({"pid": os.getpid()})


def _die_with(descriptor: int) -> None:
    """Have the system kill this process once a silent socket hangs up, even if it is stopped."""
    fcntl.fcntl(descriptor, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(descriptor, fcntl.F_SETFL, os.O_ASYNC)
    # A group that loses its shell while a member is stopped gets SIGHUP, so it leaves its owner's.
    os.setpgid(0, 0)
