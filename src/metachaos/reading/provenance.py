"""Where the values of a scenario or a study come from."""

from pydantic import Field

from metachaos.reading.fields import Section, Text


class Provenance(Section):
    """Where each value comes from, by dotted name. A choice or a correction comes with its reason."""

    published: list[Text] = Field(default_factory=list)
    corrected: dict[str, Text] = Field(default_factory=dict)
    chosen: dict[str, Text] = Field(default_factory=dict)
    edited: list[Text] = Field(default_factory=list)  # filled in when another file overrides a value

    def of(self, name: str) -> tuple[str, str] | None:
        """The mark and the reason of a value. An entry such as `growth` covers the names below it."""
        keys = name.split(".")
        for prefix in (".".join(keys[:size]) for size in range(len(keys), 0, -1)):
            for mark in ("edited", "corrected", "chosen", "published"):
                if prefix in (entries := getattr(self, mark)):
                    return mark, entries[prefix] if isinstance(entries, dict) else ""
        return None
