"""The process that replies for the server, so that a slow problem can be stopped by ending it."""

import asyncio
import signal
import sys
from contextlib import suppress

_LONGEST_REPLY = 2**28  # bytes


class WorkerProcess:
    """Requests and replies are lines of JSON. They take turns, and a worker that was ended is replaced."""

    def __init__(self, sheet: str | None) -> None:
        self._arguments = ["-P", "-m", __name__, *filter(None, [sheet])]
        self._process: asyncio.subprocess.Process | None = None
        self._is_ready = False
        self._turn = asyncio.Lock()

    async def reply(self, request: bytes, seconds: float) -> bytes:
        """Raises TimeoutError, or ConnectionError if the worker dies. Cancelling this ends the work too."""
        async with self._turn:
            process = await self.started()
            assert process.stdin and process.stdout
            if not self._is_ready:
                self._is_ready = bool(await process.stdout.readline())
            try:
                async with asyncio.timeout(seconds or None):
                    process.stdin.write(request.replace(b"\n", b" ") + b"\n")
                    if line := await process.stdout.readline():
                        return line
                raise ConnectionError
            except BaseException:
                await self.end()
                raise

    async def started(self) -> asyncio.subprocess.Process:
        if self._process is None or self._process.returncode is not None:
            pipe, self._is_ready = asyncio.subprocess.PIPE, False
            self._process = await asyncio.create_subprocess_exec(
                sys.executable, *self._arguments, stdin=pipe, stdout=pipe, limit=_LONGEST_REPLY
            )
        return self._process

    async def end(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError):
                process.kill()
            await process.communicate()


def _work(sheet: str | None = None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends its worker.
    from dtsym.app.web.replies import reply

    print(reply('{"ask": "prepare"}'), flush=True)
    for line in sys.stdin.buffer:
        print(reply(line.decode(errors="replace"), sheet), flush=True)


if __name__ == "__main__":
    with suppress(BrokenPipeError):
        _work(*sys.argv[1:])
