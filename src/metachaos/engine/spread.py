"""The compiled product of a dispersal matrix and the offspring."""

from metachaos.model.weights import TILE, Geometry, Graph, Pattern, Pool, Stencil
from metachaos.tracer import cpu
from metachaos.tracer.lanes import Block, Index, Rows
from metachaos.tracer.portable import fma


def _tile(width: int) -> int:
    """As many target patches as have room for their sums in the vector registers. This affects speed only."""
    room = 128 if cpu.target().has_avx512 else 32
    return max(1, min(TILE, room // width))


def spread(block: Block, pattern: Pattern, table: Rows, indices: Rows, young: Rows, settled: Rows) -> None:
    """Compile what `Weights.times` does."""
    match pattern:
        case Geometry():
            _along_lines(block, pattern, table, indices.integer(0), young, settled)
        case Stencil():
            _from_neighbours(block, pattern, table, indices, young, settled)
        case Graph():
            _along_links(block, pattern, table, indices, young, settled)
        case Pool():
            arriving = table[1] * block.summed(pattern.patches, young.__getitem__)
            for patch in block.count(0, pattern.patches):
                settled[patch] = table[0] * young[patch] + arriving


def _from_neighbours(block: Block, stencil: Stencil, table: Rows, indices: Rows, young: Rows, settled: Rows) -> None:
    count = stencil.sources
    for number in block.count(0, block.index(stencil.stretches)):
        stretch = indices.after(number * (2 + 2 * count))
        targets = settled.after(stretch.integer(0))
        sources = [young.after(stretch.integer(2 + term)) for term in range(count)]
        weights = [table[stretch.integer(2 + count + term)] for term in range(count)]
        for along in block.count(0, stretch.integer(1)):
            arrived = sources[0][along] * weights[0]
            for source, weight in zip(sources[1:], weights[1:], strict=True):
                arrived = fma(source[along], weight, arrived)
            targets[along] = arrived


def _along_links(block: Block, graph: Graph, table: Rows, indices: Rows, young: Rows, settled: Rows) -> None:
    sources = indices.after(graph.patches + 1)
    shares = sources.after(graph.links)
    for patch in block.count(0, graph.patches):
        arrived = block.variable(0.0)
        for link in block.count(indices.integer(patch), indices.integer(patch + 1)):
            arrived.value = fma(young[sources.integer(link)], shares[link], arrived.value)
        settled[patch] = table[0] * young[patch] + table[1] * arrived.value


def _along_lines(block: Block, geometry: Geometry, table: Rows, reach: Index, young: Rows, settled: Rows) -> None:
    """settled[i] = the sum over j of W[i, j] young[j] (Doebeli & Ruxton 1997, eq 5), in order of j.

    A tile of targets shares each load of a source. The sources that a tile adds for one target's sake have
    weight 0 for the others, so the size of a tile changes no bit.
    """
    length, tile = geometry.length, min(_tile(block.width), geometry.length)
    for line in block.count(0, geometry.lines):
        for start in block.count(0, length, tile):
            first = block.index(start)
            first = first.unless(first >= length - tile, length - tile)  # the last tile overlaps its neighbour
            low, high = first - reach, first + tile + reach
            if not geometry.periodic:
                low, high = low.unless(low < 0, 0), high.unless(high >= length, length)
            sums = [block.variable(0.0) for _ in range(tile)]
            for source in block.count(low, high):
                position = source
                if geometry.periodic:
                    position = source.unless(source < 0, source + length).unless(source >= length, source - length)
                movers, weights = (
                    young[geometry.patch(line, position)],
                    table.after(geometry.entry(first, source)),
                )
                for offset, running in enumerate(sums):
                    running.value = fma(movers, weights[offset], running.value)
            for offset, running in enumerate(sums):
                settled[geometry.patch(line, first + offset)] = running.value
