"""Reading reports, and a call of each algorithm that can write one."""
import html
import re
from pathlib import Path

from support import LINE, ORIGIN, SAMPLES, SURVEY, write_lines


def text_of(path):
    page = re.sub(r"<(script|style).*?</\1>", "", Path(path).read_text(), flags=re.S)
    return html.unescape(re.sub(r"\s*(<[^>]*>\s*)+", " ", page))


def directions(*vertices):
    return write_lines(ORIGIN + vertices)


def bend():
    return directions([0, 0], [1000, 0], [2000, 600])


reporting_calls = {
    "fit": lambda: [SURVEY],
    "curvature": lambda: [SURVEY, "--chord", "40,80"],
    "quality": lambda: [SURVEY, "--threshold", 0.02],
    "dynamics": lambda: [LINE, "--speed", 100],
    "check": lambda: [LINE, "--speed", 160],
    "slews": lambda: [LINE, SURVEY],
    "realign": lambda: [SURVEY, "--speed", 100, "--constraints", SAMPLES / "constraints.csv"],
    "optimize-curve": lambda: [SAMPLES / "koc_r5000.csv"],
    "design-curve": lambda: [bend(), "--speed", 100],
    "design-compound": lambda: [bend(), "--radii", "900,600", "--transition-lengths", "60,30,80",
                                "--first-arc", 100],
    "design-reverse": lambda: [directions([0, 0], [1000, 0], [1100, 60], [2000, 60]), "--radii",
                               "900,800", "--transition-lengths", "50,80,50"],
    "design-transition": lambda: ["--radii", "500,900", "--length", 60, "--shape", "c-bezier"],
}
