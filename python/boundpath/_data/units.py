"""The units that may follow a number or the name of a column."""

_TIMES = "ns us μs ms msec s sec secs seconds milliseconds microseconds min mins minutes h hours"
_OTHER_UNITS = "m km mi miles ft bps kbps mbps gbps usd eur gbp jpy cny chf"
UNITS = frozenset(f"{_TIMES} {_OTHER_UNITS}".split())
