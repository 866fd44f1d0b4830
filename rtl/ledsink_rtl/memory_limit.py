"""Tells a tool that ran out of memory from one that is broken."""

import re
import sys

_SIGNS = re.compile(r"Cannot allocate memory|MemoryError|memory allocation of|bad_alloc|out of memory", re.IGNORECASE)
_KILLED = (-9, 128 + 9)  # by SIGKILL, as Python and as a shell report it
_KIB = 1024


def memory_shortage(tool: str, status: int, output: str) -> str | None:
    """The cause and the cure, if a lack of memory explains why `tool` failed."""
    if status in _KILLED:
        return f"{tool} was killed, most likely for lack of memory: raise the memory limit of this job or container"
    # Under a tight limit, threads and libraries fail to load in many other words.
    limit = _limit_in_force()
    if limit and (_SIGNS.search(output) or status < 0 or re.search("failed to (map|spawn)", output)):
        return (
            f"{tool} ran out of memory under `{limit}`: raise or lift that limit. "
            "Tools in WebAssembly reserve up to 9 GB of address space, though they use little of it"
        )
    if _SIGNS.search(output):
        return f"{tool} ran out of memory: free some, or raise the memory limit of this job or container"
    return None


def _limit_in_force() -> str | None:
    """The shell command that set a limit on this process's memory."""
    if sys.platform == "win32":
        return None
    import resource

    for flag, kind in (("-v", resource.RLIMIT_AS), ("-d", resource.RLIMIT_DATA)):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            return f"ulimit {flag} {limit // _KIB}"
    return None
