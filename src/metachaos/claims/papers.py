"""The papers that have claims."""

from metachaos.claims import doebeli1993, doebeli1994, doebeli1995, doebeli_ruxton1997
from metachaos.claims.claim import Claim

#: The modules that hold each paper's claims, by the paper's name in the config.
TOPICS = {
    "doebeli1993": doebeli1993.TOPICS,
    "doebeli1994": doebeli1994.TOPICS,
    "doebeli1995": doebeli1995.TOPICS,
    "doebeli_ruxton1997": doebeli_ruxton1997.TOPICS,
}


def claims_of(paper: str) -> list[Claim]:
    """A paper's claims, in order."""
    return [value for topic in TOPICS.get(paper, ()) for value in vars(topic).values() if isinstance(value, Claim)]
