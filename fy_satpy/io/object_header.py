"""The bytes that describe an HDF5 dataset, by which its like is recognised in another file.

Nothing is decoded here. The layout is that of the HDF5 File Format Specification, section IV.A.1.a.
"""

import struct
from typing import IO, NamedTuple

_PREFIX = struct.Struct("<BxHxxxxIxxxx")  # version, number of messages, size of the first block
_MESSAGE = struct.Struct("<HHBxxx")  # type, size, flags
_BLOCK = struct.Struct("<QQ")  # address, size
_LAYOUT, _ATTRIBUTE, _CONTINUATION = 0x08, 0x0C, 0x10
_DESCRIBING = {0x01, 0x03, 0x04, 0x05, 0x0B}  # shape, type, fill value in its old and new form, filters
_IDLE = {0x00, 0x0E, 0x12}  # padding, and the time of change in its old and new form
_ADDRESS_AT = {b"\3\1": 2, b"\3\2": 3}  # in a layout of version 3 that is contiguous, or chunked
_SHARED = 2
_MOST_BYTES = 1 << 14


class Description(NamedTuple):
    attributes: tuple[bytes, ...]
    others: tuple[bytes, ...]


def description(stream: IO[bytes], address: int) -> Description | None:
    """Return what a header of version 1 says, except where the data lie. None if it refers to anything else.

    The file must have no user block, and addresses and lengths of eight bytes.
    """
    stream.seek(address)
    try:
        version, count, size = _PREFIX.unpack(stream.read(_PREFIX.size))
        if version != 1:
            return None
        blocks, attributes, others, total = [(address + _PREFIX.size, size)], [], [], 0
        for start, length in blocks:
            if (total := total + max(length, _MESSAGE.size)) > _MOST_BYTES:
                return None
            stream.seek(start)
            block, position = stream.read(length), 0
            while position < length:
                kind, size, flags = _MESSAGE.unpack_from(block, position)
                body = position + _MESSAGE.size
                head, content = block[position:body], block[body : body + size]
                position, count = body + size, count - 1
                if flags & _SHARED:
                    return None
                if kind == _ATTRIBUTE and content[1:2] == b"\0":  # or its type or shape lies elsewhere
                    attributes.append(head + content)
                elif kind in _DESCRIBING:
                    others.append(head + content)
                elif kind == _LAYOUT and (at := _ADDRESS_AT.get(content[:2])):
                    others.append(head + content[:at] + content[at + 8 :])
                elif kind == _CONTINUATION:
                    blocks.append(_BLOCK.unpack_from(content))
                elif kind not in _IDLE:
                    return None
    except (struct.error, OverflowError):
        return None
    return None if count else Description(tuple(attributes), tuple(others))
