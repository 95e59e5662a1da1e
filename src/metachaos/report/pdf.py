"""The article as a PDF. Typst reads the XHTML that the report opens with, by the rules of `article.typ`."""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from metachaos.errors import MetachaosError
from metachaos.report.prose import write_prose
from metachaos.report.replication import Contents, Replication
from metachaos.report.templates import render
from metachaos.results.atomic import replacing

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_pdf(contents: Contents, files: Mapping[str, Any], output: Path, source: Path | None) -> None:
    """Write it from the `files` of its rule: the `claims`, the `statistics`, and the `figures` that it names."""
    replication, here = Replication(contents, files), Path(__file__).parent
    named = [name for name, figure in sorted(contents["figures"].items()) if figure]
    images = {name: f"{number}.pdf" for number, name in enumerate(named)}
    prose = write_prose(replication, images, source)
    page = render(here / "article.html", replication=replication, prose=prose)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "article.xml").write_text(_NOT_IN_XML.sub("", page), encoding="utf-8")
        shutil.copyfile(here / "article.typ", folder / "article.typ")
        for image, figure in zip(images.values(), files["figures"], strict=True):
            shutil.copyfile(figure, folder / image)
        try:
            # Typst's own fonts, so that the same tables give the same bytes anywhere.
            pdf = typst.compile(folder / "article.typ", format="pdf", ignore_system_fonts=True)
        except typst.TypstError as error:
            raise MetachaosError(f"{source} cannot be typeset: {error}") from None
    with replacing(output) as temporary:
        temporary.write_bytes(pdf)
