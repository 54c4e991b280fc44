"""From a file's bytes to grids of cells. The format is told by the content, never by a name."""

import io
import zipfile

from hantadash.inputs import InputError
from hantadash.observations.formats.delimited import read_text
from hantadash.observations.formats.grids import Cell, Grid, refusal

__all__ = ["LARGEST_FILE", "Cell", "Grid", "read_sheets"]

LARGEST_FILE = 10_000_000
LARGEST_UNPACKED = 100_000_000

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OPENDOCUMENT_SHEET = b"application/vnd.oasis.opendocument.spreadsheet"


def _read_workbook(content: bytes) -> dict[str, Grid]:
    # Each reader's library is loaded only when a file needs it.
    if content.startswith(_COMPOUND_FILE):
        from hantadash.observations.formats.xls import read_xls

        return read_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise refusal(
                "This workbook unpacks to more than 100 MB. Save the sheet you need as CSV."
            )
        names = archive.namelist()
        if "mimetype" in names and archive.read("mimetype").startswith(_OPENDOCUMENT_SHEET):
            from hantadash.observations.formats.ods import read_ods

            return read_ods(archive)
    from hantadash.observations.formats.xlsx import read_xlsx

    return read_xlsx(content)


def read_sheets(content: bytes) -> dict[str, Grid]:
    """Each sheet that holds anything, by name. A text file is one sheet with the name ""."""
    if len(content) > LARGEST_FILE:
        raise refusal("The file is larger than 10 MB. Keep only the columns and rows you need.")
    if content.startswith((_ZIP, _COMPOUND_FILE)):
        try:
            sheets = _read_workbook(content)
        except (InputError, ImportError):
            raise
        except Exception:  # the libraries raise errors of every kind on a damaged file
            raise refusal(
                "This file is damaged, or is no xlsx, xls or ods workbook. "
                "Save it again as xlsx or CSV."
            ) from None
    else:
        sheets = {"": read_text(content)}
    if filled := {name: grid for name, grid in sheets.items() if grid}:
        return filled
    raise refusal("The file is empty.")
