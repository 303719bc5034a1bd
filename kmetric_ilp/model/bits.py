"""Sets of vertices as Python integers, and their conversions to and from arrays."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def mask_of(vertices: Iterable[int]) -> int:
    """Return the integer with a bit for each vertex.

    >>> members(mask_of([5, 0, 70]))
    [0, 5, 70]
    """
    mask = 0
    for v in vertices:
        mask |= 1 << v
    return mask


def members(mask: int) -> list[int]:
    """Return a set's vertices in increasing order."""
    if mask.bit_count() > 20:
        data = np.frombuffer(mask.to_bytes((mask.bit_length() + 7) // 8, "little"), np.uint8)
        return list(np.unpackbits(data, bitorder="little").view(bool).nonzero()[0].tolist())
    found = []
    while mask:
        found.append(mask.bit_length() - 1)
        mask ^= 1 << found[-1]
    return found[::-1]


def weight_of(mask: int, weights: Sequence[int]) -> int:
    return sum(map(weights.__getitem__, members(mask)))


def to_words(masks: Sequence[int], width: int) -> Array:
    """Return sets of `width` vertices as rows of 64-bit words."""
    words = max(1, (width + 63) // 64)
    data = bytearray().join(mask.to_bytes(8 * words, "little") for mask in masks)
    return np.frombuffer(data, np.uint64).reshape(len(masks), words)


def from_words(words: Array) -> list[int]:
    if words.shape[1] == 1:
        return list(words[:, 0].tolist())
    data, size = words.tobytes(), words.shape[1] * words.itemsize
    return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]


def pack(flags: Array) -> Array:
    """Pack the last axis of a Boolean array into 64-bit words."""
    width = flags.shape[-1]
    packed = np.zeros((*flags.shape[:-1], max(1, (width + 63) // 64) * 8), np.uint8)
    packed[..., : (width + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(words: Array, width: int) -> Array:
    return np.unpackbits(words.view(np.uint8), axis=-1, count=width, bitorder="little").view(bool)


def count_bits(words: Array) -> Array:
    """Return the size of each row of words."""
    return np.einsum("...w->...", np.bitwise_count(words), dtype=np.int32)  # type: ignore[no-any-return]


def incidence(masks: Sequence[int], width: int) -> tuple[Array, Array]:
    """Return (set, vertex) for every membership, in order of set."""
    data = to_words(masks, width).view(np.uint8)
    sets, places = np.divmod(np.flatnonzero(data), data.shape[1])
    found = np.flatnonzero(np.unpackbits(data[sets, places], bitorder="little").view(bool))
    return sets[found >> 3], places[found >> 3] * 8 + (found & 7)


def renumber(masks: Sequence[int], vertices: Sequence[int], width: int) -> list[int]:
    """Return the sets with `vertices[i]` called i, and all other vertices left out."""
    if width > 300 and len(vertices) < 20:
        bit = {v: 1 << i for i, v in enumerate(vertices)}
        return [sum(bit.get(v, 0) for v in members(mask)) for mask in masks]
    step = 1 + 4_000_000 // max(width, 1)
    chunks = (unpack(to_words(masks[i : i + step], width), width) for i in range(0, len(masks), step))
    return [mask for chunk in chunks for mask in from_words(pack(chunk.take(vertices, axis=1)))]


def transpose(masks: Sequence[int], width: int) -> list[int]:
    """Return, for each vertex, the set of the sets that hold it."""
    words = to_words(masks, width)
    result = np.zeros((width, max(1, (len(masks) + 63) // 64)), np.uint64)
    for start in range(0, len(masks), 512):
        block = pack(np.ascontiguousarray(unpack(words[start : start + 512], width).T))
        result[:, start // 64 : start // 64 + block.shape[1]] = block
    return from_words(result)
