"""What a user of the public interface can observe, as plain data.

With a release on the path, `python -m tests.release.promises FILE` records it. The tests then
hold every later version to that record. A record is never rewritten.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import sys
from pathlib import Path

import numpy as np

import hurstviz as hv
from hurstviz import paper
from hurstviz.cli import main

FEW = {"paths": 399, "seed": 3}
ATTRIBUTES = {
    "Analysis": "verdict conclusion pvalue notes transform length estimates intervals tests "
    "surviving to_frame to_csv to_json plot",
    "Estimate": "h x y notes standard_error plot null_test confidence_interval",
    "Comparison": "analyses failures to_frame to_csv to_json plot",
    "Study": "to_frame fits",
    "Dashboard": "set wait",
}
# Between them these set every parameter of format 1. Each is as the address bar showed it.
LINKS = {
    "v=1&example=sunspots&start=1720&end=1990&transform=differences&null=ar1&level=0.9&intervals=1"
    "&methods=rs%2Cdfa%2Clocal_whittle&scales=dyadic&correction=none&order=2&average=pooled"
    "&max_scale=64&seed=4&cutoff.dfa=8&cutoff.rs=16": "forest",
    "v=1&example=wti&end=1987&picked=1&null=white&paper=1": "forest",
    "v=1&source=simulate&h=0.35&length=250&draw=2&null=shuffle&cutoff.gph=20": "forest",
    "v=1&source=simulate&process=ar1&phi=-0.3&length=128&null=sign-flip": "forest",
    "v=1&source=ticker&ticker=AAPL&interval=weekly&start=2019&end=2020&null=white": "forest",
    "v=1&view=rolling&example=sunspots&window=100&step=20&rolled=gph&null=white": "rolling",
    "v=1&view=compare&null=white&names=nile%2C+sunspots&absolute=0&columns=1": "forest",
    "v=1&view=calibration&study_method=gph&study_rs=32&study_dfa=50&study_k=0.6&study_length=512"
    "&study_process=garch&target_h=0.7&published=0&asymptotic=1&thumb=1": "band-gph",
    "v=1&view=how&example=nile&explained=dfa&box_size=20&box=2&frequency=5": "step-2",
}
COMMANDS = [
    "analyze nile --json --null white --level 0.9 --seed 2 --paths 299 --methods dfa,gph,rs "
    "--intervals --scales 5,10,25 --min-scale 5 --max-scale 25 --k 12 --cutoff rs=10 --order 2 "
    "--average pooled --correction none --start 1875 --end 1965 --transform as-is",
    "analyze djia --csv --preset paper --null sign-flip --paths 199 --scales log",
    "study --json --lengths 256,512 --paths 50 --seed 1 --process garch --alpha 0.1 --beta 0.8 "
    "--df 6 --rs-min-scale 16 --dfa-min-scales 8,32 --k-exponent 0.6 --scales log --no-progress",
    "study --csv --fits --lengths 512,1024,2048 --paths 200",
]


def signatures():
    public = {name: getattr(hv, name) for name in hv.__all__}
    public |= {f"paper.{name}": getattr(paper, name) for name in paper.__all__}
    for owner, names in ATTRIBUTES.items():
        kind = getattr(hv, owner)
        fields = getattr(kind, "__dataclass_fields__", {})
        for name in names.split():
            public[f"{owner}.{name}"] = None if name in fields else getattr(kind, name)
    public["Dashboard"], public["ChoiceNeeded"] = hv.Dashboard.__init__, hv.ChoiceNeeded.__init__
    return {
        name: _parameters(one) if inspect.isfunction(one) else {} for name, one in public.items()
    }


def _parameters(function):
    found = {}
    for at, (name, one) in enumerate(inspect.signature(function).parameters.items()):
        if one.kind in (one.VAR_KEYWORD, one.VAR_POSITIONAL):
            found[one.kind.name] = {}
        else:
            found[name] = {} if one.default is one.empty else {"default": repr(one.default)}
            found[name] |= {} if one.kind is one.KEYWORD_ONLY else {"position": at}
    return found


def errors():
    kinds = hv.DataError, hv.ChoiceNeeded, hv.DownloadError, hv.HurstvizWarning, hv.StudyInterrupted
    return {kind.__name__: {base.__name__: True for base in kind.__mro__} for kind in kinds}


def _printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        assert main(command.split()) == 0
    return output.getvalue()


def flags():
    return {
        command: dict.fromkeys(re.findall(r"--[a-z-]*[a-z]", _printed(f"{command} --help")), True)
        for command in ("analyze", "study", "serve")
    }


def commands():
    return {command: _parsed(_printed(command)) for command in COMMANDS}


def _parsed(text):
    if text[0] in "[{":
        return json.loads(text)
    rows = csv.DictReader(io.StringIO(text))
    return [{name: _number(cell) for name, cell in row.items()} for row in rows]


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def paths():
    processes = {"white": {}, "fgn": {"h": 0.8}, "ar1": {"phi": -0.4}, "t": {"df": 4}, "spiky": {}}
    processes["garch"] = {"alpha": 0.1, "beta": 0.8, "df": 6}
    return {
        name: [list(hv.simulate(name, 100, seed=5, **given))[::33] for given in ({}, parameters)]
        for name, parameters in processes.items()
    }


def estimates():
    x = hv.simulate("fgn", 1013, h=0.65, seed=1)
    made = {
        "rs": hv.rs(x),
        "rs ratio": hv.rs(x, scales="dyadic", correction="ratio", min_scale=16),
        "rs plain": hv.rs(x, scales="divisors", correction=None),
        "dfa": hv.dfa(x),
        "dfa tuned": hv.dfa(x, min_scale=12, max_scale=256, order=2, average="pooled"),
        "dfa listed": hv.dfa(x, scales=[16, 32, 100]),
        "gph": hv.gph(x, 40),
        "local_whittle": hv.local_whittle(x),
    }
    found = {}
    for name, one in made.items():
        test, interval = one.null_test("white", 0.9, 399, 3), one.confidence_interval(0.9, 199, 3)
        found[name] = {
            "estimate": [one.h, one.standard_error, one.x[0], one.x[-1], one.y[0], one.y[-1]],
            "test": [test.low, test.high, test.pvalue, test.stars, *test.distribution[:2]],
            "interval": [*interval, interval.corrected],
        }
    return found


def exports():
    made = {
        "white": hv.analyze("djia", null="white"),
        "shuffle": hv.analyze("djia", "absolute returns", null="shuffle", preset="paper", **FEW),
        "sign-flip": hv.analyze("wti", "simple returns", null="sign-flip", **FEW),
        "ar1": hv.analyze("nile", null="ar1", intervals=True, cutoffs={"dfa": 5}, **FEW),
        "compare": hv.compare({"a": "nile", "b": "djia", "c": [1.0] * 50}, null="white", **FEW),
    }
    return {name: [_parsed(one.to_json()), _parsed(one.to_csv())] for name, one in made.items()}


def nulls_in_turn():
    found = {}
    for name, transform in [("djia", "auto"), ("djia", "absolute returns"), ("nile", "auto")]:
        analysis = hv.analyze(name, transform, **FEW)
        found[f"{name}, {transform}"] = {
            "pvalue": analysis.pvalue,
            "tests": [[null, test.pvalue] for null, test in analysis.tests.items()],
            "surviving": list(analysis.surviving),
            "rows": _records(analysis.to_frame()),
        }
    return found


def _records(frame):
    return json.loads(frame.to_json(orient="records", double_precision=12))


def tables():
    x = hv.simulate("fgn", 600, h=0.6, seed=2)
    # The band of cf6bfd6 is now the one for white noise.
    white = {"null": "white"} if "null" in inspect.signature(hv.rolling).parameters else {}
    shipped = hv.shipped_study(rs_min_scale=32, k_exponent=0.6).to_frame()
    return {
        "rolling": _records(hv.rolling(x, 200, 100, "rs", level=0.9, min_scale=20, **white, **FEW)),
        "study": _records(hv.study([256], 100, 1, process="ar1", phi=0.3).to_frame()),
        "shipped": _records(shipped.iloc[::8]),
        "published": [
            *hv.published_band("dfa", 2526, level=0.95, min_scale=50),
            *hv.published_band("gph", 2526, asymptotic=True),
        ],
    }


def followed(link):
    """The address that the page shows after following a link, and the numbers in one plot."""
    from tests import fake_yahoo

    fake_yahoo.install()
    page, sent = hv.Dashboard("nile", view="how"), []
    page.send = lambda message, buffers=None: sent.append(message)
    page.receive({"type": "hello", "query": f"?{link}"})
    assert page.wait(300)
    traces = page.parts[LINKS[link]]["figure"]["data"]
    return {
        "address": sorted(sent[-1]["query"].split("&")),
        "drawn": {one["name"]: [one["x"][:3], one["y"][:3]] for one in traces},
    }


def links():
    return {link: followed(link) for link in LINKS}


TOPICS = [
    signatures,
    errors,
    flags,
    commands,
    paths,
    estimates,
    exports,
    nulls_in_turn,
    tables,
    links,
]


def plain(observed):
    return json.loads(json.dumps(observed, default=np.generic.item))


if __name__ == "__main__":
    lines = [f'"{topic.__name__}": {json.dumps(plain(topic()))}' for topic in TOPICS]
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n")
