"""Doebeli 1994, "Intermittent chaos in population dynamics"."""

from metachaos.claims import Slip

from . import fecundities, first_route, model, regions, scaling, second_route, short_records

TOPICS = (model, first_route, scaling, fecundities, second_route, regions, short_records)
EXPECTS_REFUSALS = True  # a reader may edit the models at will
SLIPS: tuple[Slip, ...] = (
    Slip(
        "Section 1",
        "In the theory that is quoted, the power −1/2 belongs to the interval between outbursts, and not to their "
        "frequency. The caption of Fig 1c agrees: the frequency rises with the distance from the threshold.",
    ),
    Slip(
        "Fig 1, caption",
        "The a that equals 0.003 is the resident's, so its subscript should be r, as in Fig 2, and not c. This looks "
        "like a fault of our transcription.",
    ),
)
