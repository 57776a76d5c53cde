"""Markdown tables, and the figures in them."""
import statistics

NONE = "-"


def table(title, header, rows):
    print(f"\n### {title}\n")
    rows = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for first, *rest in rows:
        print("|", " | ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]), "|")
    print(flush=True)


def figure(number):
    if number is None:
        return NONE
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def microseconds(run):
    return figure(run and 1e6 * run.seconds)


def ratio(top, bottom):
    """Of two runs' times, or None without both."""
    return top.seconds / bottom.seconds if top and bottom else None


def mean(ratios):
    known = [number for number in ratios if number]
    return statistics.geometric_mean(known) if known else None
