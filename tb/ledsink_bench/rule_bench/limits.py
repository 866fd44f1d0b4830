"""The limits in ns, typed in a second time. Taking them from the part files would hide a slip in those."""

_MBI5168: dict[str, float] = {
    "tsu(D)": 5, "th(D)": 10, "tsu(L)": 5, "th(L)": 10, "tw(CLK)": 20, "tw(L)": 20, "tw(OE)": 200, "fCLK": 40,
    "cascade": 40,
}  # fmt: skip
_MBI5035: dict[str, float] = {
    "tsu(D)": 3, "th(D)": 5, "tsu(L)": 10, "th(L)": 10, "tw(CLK)": 20, "tw(L)": 20, "tw(OE)": 70, "fCLK": 40,
    "cascade": 43,
}  # fmt: skip
_MBI5124: dict[str, float] = {
    "tsu(D)": 3, "th(D)": 5, "tsu(L)": 5, "th(L)": 30, "tw(CLK)": 20, "tw(L)": 20, "tw(OE)": 50, "fCLK": 40,
    "cascade": 38,
}  # fmt: skip
_SWITCH: dict[str, float] = {"tsu(OE)": 5, "th(OE)": 10, "tsu(L) in a switch": 5, "th(L) in a switch": 10}
_MBI5024: dict[str, float] = _MBI5124 | {"tw(OE)": 70, "cascade": 43}
_TLC5926: dict[str, float] = {
    "tsu(D)": 7, "th(D)": 3, "tsu(L)": 18, "th(L)": 18, "tw(CLK)": 20, "tw(L)": 20, "tw(OE)": 1000, "fCLK": 33.333,
    "cascade": 37, "tsu(OE)": 7, "th(OE)": 10, "tsu(L) in a switch": 7, "th(L) in a switch": 10, "tw(ED2)": 2000,
}  # fmt: skip
_ICN2037: dict[str, float] = {
    "tsu(D)": 5, "th(D)": 5, "tsu(L)": 5, "th(L)": 5, "tw(CLK)": 20, "tw(L)": 20, "tw(OE)": 40, "fCLK": 33.333,
    "cascade": 40,
}  # fmt: skip
_FM6124: dict[str, float] = _ICN2037 | {"tw(OE)": 30, "cascade": 35}
_ICN2038S: dict[str, float] = _ICN2037 | {"tsu(L)": 7, "th(L)": 7, "cascade": 35}

# fCLK and cascade are clock periods.
LIMITS: dict[tuple[str, float], dict[str, float]] = {
    ("MBI5168", 5): _MBI5168 | {"tw(OE) at 100 mA": 400},
    ("MBI5169", 5): _MBI5168 | _SWITCH | {"tsu(L)": 15, "th(L)": 15, "tw(L)": 40, "tw(OE)": 400, "tw(ED2)": 2000},
    ("MBI5035", 5): _MBI5035,
    ("MBI5035", 3.3): _MBI5035 | {"tw(OE)": 100, "fCLK": 50, "cascade": 53},
    ("MBI5124", 5): _MBI5124,
    ("MBI5124", 3.3): _MBI5124 | {"tw(OE)": 60, "cascade": 53},
    ("MBI5124-B", 5): _MBI5124 | {"th(L)": 5, "tw(OE)": 45},
    ("MBI5124-B", 3.3): _MBI5124 | {"th(L)": 5, "tw(OE)": 50, "cascade": 53},
    ("MBI5368", 5): _MBI5168 | _SWITCH | {"cascade": 35},
    ("MBI5368", 3.3): _MBI5168 | _SWITCH | {"fCLK": 83.333, "cascade": 70},
    ("MBI5024", 5): _MBI5024,
    ("MBI5024", 3.3): _MBI5024 | {"tw(OE)": 100},
    ("MBI5026", 5): _MBI5168 | {"th(L)": 5},
    ("TLC5926", 5): _TLC5926,
    ("TLC5926", 3.3): _TLC5926 | {"th(D)": 5, "cascade": 52},
    # These four are timed only at 5 V.
    ("ICN2037", 5): _ICN2037,
    ("ICN2037", 3.3): _ICN2037,
    ("FM6124", 5): _FM6124,
    ("FM6124", 3.3): _FM6124,
    ("ICN2038S", 5): _ICN2038S,
    ("ICN2038S", 3.3): _ICN2038S,
    ("FM6126A", 5): _ICN2038S,
    ("FM6126A", 3.3): _ICN2038S,
}

OHMS_FOR_100_MA = 186
