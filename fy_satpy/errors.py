"""The package's errors. None is a KeyError or ValueError, because Satpy swallows those."""


def printable(text: object) -> str:
    """Escape every character that could act on a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))


class FengYunError(Exception):
    """The base class of all errors of fy-satpy. It is also raised for a request that cannot be met.

    ```python
    import fy_satpy

    try:
        fy_satpy.grid("fy-satpy-demo/input", "no_such_band")
    except fy_satpy.FengYunError as error:
        print(error)
    ```
    """

    def __str__(self) -> str:
        return printable(super().__str__())


class FileError(FengYunError):
    """An input file cannot be used. For example, it cannot be opened, or it belongs to another reader.

    Attributes:
        file (str): The name of the file.
        cause (str): Why the file cannot be used.
    """

    def __init__(self, file: object, cause: str) -> None:
        super().__init__(str(file), cause)
        self.file = str(file)
        self.cause = cause

    def __str__(self) -> str:
        return printable(f"{self.file}: {self.cause}")


class DamagedFileError(FileError):
    """A file is truncated, empty or corrupt, contradicts itself, or exceeds a [limit](readers.md#errors-and-limits)."""


class MissingDataError(DamagedFileError):
    """A file lacks what one dataset needs. Its other datasets can still be read."""


class IncompleteFileError(DamagedFileError):
    """A file is truncated or still growing, so the rest of it may yet arrive."""


class ArrivingFileError(IncompleteFileError):
    """The program that fetches a file has marked it as unfinished."""


class NotHdfError(DamagedFileError):
    """A file does not begin like HDF or AWX."""


class ForeignFileError(FileError):
    """A file is sound, but no reader of this package takes it."""


class OutsideDataError(FengYunError):
    """The grid given to `regrid` does not touch the data. In this case, `grid` raises a plain `FengYunError`."""
