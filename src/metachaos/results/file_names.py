"""The names that Windows does not give to a file or a folder."""

import re
import sys

_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³])(\..*)?", re.IGNORECASE)


def naming_fault(name: str) -> str | None:
    """Why this system cannot have a file by a name, or by a path of names, and the fix. Other systems take them all."""
    if sys.platform == "win32":
        for part in name.split("/"):
            if device := _DEVICE.fullmatch(part):
                return f"cannot name a file on Windows, where '{device[1]}' is a device; use '{device[1]}_' instead"
            if part.endswith("."):
                return "cannot name a file on Windows, which drops a '.' at the end; remove it"
    return None
