"""Giving memory back to the system, so that a server does not stay at the size of its largest uploads."""

import ctypes
import gc
import platform

import pyarrow

# From glibc's malloc.h.
M_MMAP_THRESHOLD, M_ARENA_MAX = -3, -8
LARGE_BLOCK_BYTES = 2**19
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def keep_heap_small() -> None:
    """glibc would keep what each thread has freed for that thread, which adds up over a server's threads."""
    if _GLIBC:
        _GLIBC.mallopt(M_ARENA_MAX, 1)
        # Large arrays would otherwise move into the heap too, and leave holes in it when they are freed.
        _GLIBC.mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES)
        # Arrow's own allocator has a heap for each thread too.
        pyarrow.set_memory_pool(pyarrow.system_memory_pool())


def release() -> None:
    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    if _GLIBC:
        _GLIBC.malloc_trim(0)
