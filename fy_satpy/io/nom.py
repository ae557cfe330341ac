"""FY-2's NOM files have no attributes. One record holds what they would."""

import h5py

from fy_satpy.errors import DamagedFileError
from fy_satpy.io.attributes import Attributes, spelling
from fy_satpy.io.location import Location

_RECORD = "NomFileInfo"
_LONGEST_RECORD = 1 << 16
_BANDS = ("nomchannelir", "nomchannelvis")
_PARTS = ("Year", "Month", "Day", "Hour", "Minute", "Second")


def attributes(location: Location, file: h5py.File, paths: list[str]) -> dict[str, object]:
    """Return the record's fields, also under the names that NSMC's later files use. Other files have none."""
    if not any(spelling(path).startswith(_BANDS) for path in paths):
        return {}
    record = file.get(_RECORD) if isinstance(file.get(_RECORD, getlink=True), h5py.HardLink) else None
    is_record = isinstance(record, h5py.Dataset) and record.dtype.names and record.size == 1
    if not is_record or record is None or record.external or record.is_virtual or record.nbytes > _LONGEST_RECORD:
        cause = f"lacks the record '{_RECORD}', which gives its time and its satellite's longitude."
        raise DamagedFileError(location, f"{cause} Fetch the file again.")
    values = record[...].ravel()[0]
    stored = {name: values[name] for name in record.dtype.names}
    fields = Attributes(stored)
    usual = {"Satellite Name": fields.text("Satellite"), "Sensor Name": "VISSR"}
    for which, name in (("Start", "Beginning"), ("End", "Ending")):
        year, month, day, hour, minute, second = (fields.number(which + part) or 0 for part in _PARTS)
        is_time = max(month, day, hour, minute, second) < 100  # which the parser would cut to two digits
        usual[f"Observing {name} Date"] = f"{year:.0f}-{month:.0f}-{day:.0f}" if is_time else ""
        usual[f"Observing {name} Time"] = f"{hour:.0f}:{minute:.0f}:{second:.0f}"
    return {**stored, **usual}
