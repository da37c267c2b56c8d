"""The running example of Huang and van der Aalst, which needs a net without block structure."""

_CASES = {
    "abcdfgh": 22,
    "abcfdgh": 14,
    "aebcdfgh": 13,
    "aebcfdgh": 13,
    "abcfgdh": 10,
    "aebcfgdh": 10,
    "abecdfgh": 6,
    "abecfdgh": 3,
    "abecfgdh": 3,
    "abcdefgh": 2,
    "abcedfgh": 2,
    "abcefdgh": 1,
    "abcefgdh": 1,
}

RUNNING_EXAMPLE = {tuple(trace): count for trace, count in _CASES.items()}
