"""Formulas in TeX's notation as MathML, which browsers typeset themselves and `article.typ` reads."""

import html
import re
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from metachaos.errors import MetachaosError, quoted

# What both the page and the PDF can show. TeX's commands for links and styles make other attributes, which are dropped.
_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_LAYOUTS = {"math", "mrow", "mstyle", "mfrac", "msqrt", "mroot", "mtable", "mtr", "mtd"}
_SCRIPTS = {"msub": 2, "msup": 2, "msubsup": 3, "munder": 2, "mover": 2, "munderover": 3}  # by their parts
_ATTRIBUTES = {"display", "displaystyle", "stretchy", "form", "mathvariant", "width", "columnalign", "linethickness"}


def mathml(tex: str, *, display: bool) -> str:
    """A formula, on a line of its own or within the text."""
    try:
        root = convert_to_element(_prepared(tex), display="block" if display else "inline")
    except Exception:  # the library's errors have no common base, and no message
        fix = "look for a missing brace, argument, \\right or \\end"
        raise MetachaosError(f"the formula {quoted(tex.strip())} cannot be read; {fix}") from None
    for element in root.iter():
        element.text = html.unescape(element.text or "")
        if fault := _fault(element):
            raise MetachaosError(f"the formula {quoted(tex.strip())} {fault}")
        element.attrib = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
        if element.tag == "mover" and element[1].tag == "mo":
            element.set("accent", "true")
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _prepared(tex: str) -> str:
    """The library knows `aligned` by another name, and does not keep a matrix together with its brackets."""
    tex = re.sub(r"\\begin(\{\wmatrix\}).*?\\end\1", r"{\g<0>}", tex, flags=re.DOTALL)
    tex = re.sub(r"(?<!\\)%", r"\\%", tex)  # a filled blank may end in a per cent sign, which starts no comment
    return tex.replace("{aligned}", "{align*}")


def _fault(element: Element) -> str | None:
    if "linebreak" in element.attrib:
        return r"has several lines; put them between \begin{aligned} and \end{aligned}"
    if element.tag != "mtext" and element.text and element.text[0] in "\\&" and element.text != "\\":
        return f"has {element.text}, which is not known there; correct it, or write it in another way"
    if element.tag not in {*_TOKENS, *_LAYOUTS, *_SCRIPTS}:
        return f"needs MathML's {element.tag}, which an article cannot have; write it in a plainer way"
    if len(element) != (_SCRIPTS | {"mfrac": 2, "mroot": 2}).get(element.tag, len(element)):
        return "lacks a part of a fraction, root or index; put each part in braces"
    return None
