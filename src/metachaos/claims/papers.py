"""The papers that have claims."""

from metachaos.claims import doebeli1993, doebeli1994, doebeli1995, doebeli_ruxton1997
from metachaos.claims.claim import Claim, Slip

#: The folder of each paper's claims, by the paper's name in the config. It lists its `TOPICS` and its `SLIPS`.
_FOLDERS = {
    "doebeli1993": doebeli1993,
    "doebeli1994": doebeli1994,
    "doebeli1995": doebeli1995,
    "doebeli_ruxton1997": doebeli_ruxton1997,
}


def claims_of(paper: str) -> list[Claim]:
    """A paper's claims, in order."""
    topics = _FOLDERS[paper].TOPICS if paper in _FOLDERS else ()
    return [value for topic in topics for value in vars(topic).values() if isinstance(value, Claim)]


def slips_of(paper: str) -> list[Slip]:
    """A paper's slips of the pen, in order."""
    return list(_FOLDERS[paper].SLIPS) if paper in _FOLDERS else []
