"""What a user of the public interface can observe, as plain data.

With a release on the path, `python -m tests.release.promises RELEASE` records it. The tests then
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
import pandas as pd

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


def signatures(attributes=ATTRIBUTES):
    public = {name: getattr(hv, name) for name in hv.__all__}
    public |= {f"paper.{name}": getattr(paper, name) for name in paper.__all__}
    for owner, names in attributes.items():
        kind = getattr(hv, owner)
        fields = getattr(kind, "__dataclass_fields__", {})
        for name in names.split():
            public[f"{owner}.{name}"] = None if name in fields else getattr(kind, name)
    public["Dashboard"], public["ChoiceNeeded"] = hv.Dashboard.__init__, hv.ChoiceNeeded.__init__
    return {
        name: _parameters(member) if inspect.isfunction(member) else {}
        for name, member in public.items()
    }


def _parameters(function):
    found = {}
    for at, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            found[parameter.kind.name] = {}
        else:
            default = re.sub(" at 0x[0-9a-f]+", "", repr(parameter.default))
            found[name] = {} if parameter.default is parameter.empty else {"default": default}
            found[name] |= {} if parameter.kind is parameter.KEYWORD_ONLY else {"position": at}
    for old, new in getattr(function, "former_keywords", {}).items():
        found[old] = found[new]
    return found


def errors():
    kinds = hv.DataError, hv.ChoiceNeeded, hv.DownloadError, hv.HurstvizWarning, hv.StudyInterrupted
    return {kind.__name__: {base.__name__: True for base in kind.__mro__} for kind in kinds}


def _printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        assert main(command.split()) == 0
    return output.getvalue()


def flags(commands=("analyze", "study", "serve")):
    return {
        command: dict.fromkeys(re.findall(r"--[a-z-]*[a-z]", _printed(f"{command} --help")), True)
        for command in commands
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
    for name, estimate in made.items():
        test, interval = (
            estimate.null_test("white", 0.9, 399, 3),
            estimate.confidence_interval(0.9, 199, 3),
        )
        found[name] = {
            "estimate": [
                estimate.h,
                estimate.standard_error,
                estimate.x[0],
                estimate.x[-1],
                estimate.y[0],
                estimate.y[-1],
            ],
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
    return {
        name: [_parsed(result.to_json()), _parsed(result.to_csv())] for name, result in made.items()
    }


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


def followed(link, plot):
    """The address that the page shows after following a link, and the numbers in one plot."""
    from tests import fake_yahoo

    fake_yahoo.install()
    page, sent = hv.Dashboard("nile", view="how"), []
    page.send = lambda message, buffers=None: sent.append(message)
    page.receive({"type": "hello", "query": f"?{link}"})
    assert page.wait(300)
    traces = page.parts[plot]["figure"]["data"]
    return {
        "address": sorted(sent[-1]["query"].split("&")),
        "drawn": {trace["name"]: [trace["x"][:3], trace["y"][:3]] for trace in traces},
    }


def links():
    return {link: followed(link, plot) for link, plot in LINKS.items()}


# What 3b1b079 added.

LATER_ATTRIBUTES = {
    "Analysis": "h interval explanation",
    "Estimate": "details",
    "Explanation": "verdict conclusion notes h interval lead margin shifts cycles time_unit trend "
    "removable to_frame plot",
    "Comparison": "notes",
    "Multifractal": "h alpha f width test to_frame plot",
    "WidthTest": "pvalue rejected plot",
    "Crossover": "scale below above pvalue rejected to_frame plot",
    "HeartRateDfa": "alpha1 alpha2 interval1 interval2",
    "MemoryTest": "statistic pvalue rejected",
    "JointTest": "pvalue tests rejected",
    "NullTest": "low high pvalue stars distribution",
    "Interval": "low high",
    "Dashboard": "settings analysis",
}
LATER_LINKS = {
    "v=1&example=wti&every=month&aggregate=mean&remove=trend&null=white&drawn=sum&one_of=3"
    "&methods=dfa%2Cwhittle%2Cwavelet&model=arfima&ar_terms=1&ma_terms=1&overlap=0.5"
    "&cutoff.wavelet=4&start=2010": "loglog-wavelet",
    "v=1&example=sunspots&null=white&rivals=1&slopes=1&multifractal=1": "moments",
    "v=1&source=simulate&process=arfima&length=250&d=0.2&ar=0.3&ma=0.1&null=white": "forest",
    "v=1&source=simulate&process=shift&length=128&size=1.0&at=0.5&null=white": "forest",
    "v=1&source=simulate&process=trend&length=128&rise=2.0&null=white": "forest",
    "v=1&source=simulate&process=cycle&length=128&period=12.0&amplitude=2.0&null=white": "forest",
    "v=1&view=compare&null=white&names=nile%2C+sunspots&since=1871&until=1960&sort=-dfa&find=n"
    "&most_rows=5": "forest",
}


def later_signatures():
    return signatures(LATER_ATTRIBUTES)


def later_flags():
    return flags(("analyze", "compare", "rolling", "study", "serve"))


def later_links():
    return {link: followed(link, plot) for link, plot in LATER_LINKS.items()}


def export_fields():
    """Names only: the verdict's own numbers change whenever it is corrected."""

    def names(content):
        if isinstance(content, list):
            return names(content[0]) if content else {}
        if not isinstance(content, dict):
            return {}
        return {name: names(part) for name, part in content.items()}

    results = [hv.analyze("nile", intervals=True, **FEW), hv.compare(["nile"], **FEW)]
    texts = [text for result in results for text in (result.to_json(), result.to_csv())]
    for command in ("analyze nile", "compare nile", "rolling nile --window 50 --step 25"):
        texts += [_printed(f"{command} --paths 399 --{kind}") for kind in ("json", "csv")]
    return [names(_parsed(text)) for text in texts]


def later_estimates():
    x = hv.simulate("fgn", 1013, h=0.65, seed=1)
    made = {
        "overlapping dfa": hv.dfa(returns=x, overlap=0.5),
        "exact_local_whittle": hv.exact_local_whittle(returns=x.cumsum()),
        "whittle": hv.whittle(returns=x),
        "whittle arfima": hv.whittle(x, "arfima", ar=1),
        "wavelet": hv.wavelet(returns=x, min_scale=4, weighting="counts"),
        "rs": hv.rs(returns=x),
        "gph": hv.gph(returns=x),
        "local_whittle": hv.local_whittle(returns=x),
    }
    found = {
        name: [estimate.h, estimate.standard_error, estimate.null_test(paths=99, seed=3).pvalue]
        for name, estimate in made.items()
    }
    found["columns"] = list(hv.estimate(table=hv.simulate("fgn", 500, paths=3), method="gph"))
    found["paths"] = {
        name: list(hv.simulate(name, 100, seed=5))[::33]
        for name in ("arma", "arfima", "shift", "trend", "cycle")
    }
    found["rolling"] = _records(hv.rolling(returns=x, window=400, step=300, **FEW)[["h", "low"]])
    found["compare"] = hv.compare(series={"x": x}, absolute=False, **FEW).to_frame()["dfa"][0]
    return found


def scaling():
    x = hv.simulate("garch", 2048, seed=1)
    multifractal, bend = hv.mfdfa(x=x, q=[-2, 0, 2]), hv.crossover(x=x, paths=99)
    heart = hv.heart_rate_dfa(intervals=hv.load("heartbeat"))
    return {
        "mfdfa": [*multifractal.h, *multifractal.f, multifractal.test(paths=99).pvalue],
        "crossover": [bend.scale, bend.below, bend.above, bend.pvalue],
        "heart": [heart.alpha1, heart.alpha2, *heart.interval1, *heart.interval2],
        "tests": [[test.statistic, test.pvalue] for test in (hv.lo_test(x=x), hv.qu_test(x=x))],
    }


# What d4e0b61 added.

IMPLICATION_ATTRIBUTES = {
    "Analysis": "evidence",
    "Explanation": "evidence d half_life implications mean_interval trend_interval "
    "effective_length risk forecast",
    "Forecast": "backtest to_frame plot",
}
IMPLICATION_LINKS = {
    "v=1&example=nile&null=white&meaning=1": "forecast",
    "v=1&view=compare&null=white&names=djia&classical=1": "forest",
}


def implication_signatures():
    return signatures(IMPLICATION_ATTRIBUTES)


def implication_links():
    return {link: followed(link, plot)["address"] for link, plot in IMPLICATION_LINKS.items()}


def implications():
    explanation = hv.explain(hv.simulate("fgn", 1013, h=0.75, seed=1), "as is")
    risk, forecast = explanation.risk(20), explanation.forecast(3)
    return {
        "mean": [*explanation.mean_interval, *explanation.mean_interval.naive],
        "trend": list(explanation.trend_interval),
        "risk": [float(risk), *risk.interval],
        "forecast": dict.fromkeys(forecast.to_frame(), True),
        "fracdiff": list(hv.fracdiff(hv.load("nile"), 0.3))[::33],
    }


# What 6e12dcb added.

TOOLKIT_ATTRIBUTES = {
    "Analysis": "finding h_identified values to_latex methods_text test",
    "Explanation": "finding volatility volatility_verdict h_identified level",
    "Estimate": "line cutoff cutoff_choices to_frame",
    "Comparison": "conclusion evidence finding adjusted pending",
    "Forecast": "failure",
    "Backtest": "sentence",
    "ErrorBar": "low high",
    "Study": "plot",
    "NullTest": "null level mean side paths seed envelope hypothesis rejected",
    "JointTest": "null level paths hypothesis",
    "MemoryTest": "name null symbol bandwidth setting level causes sentence notes",
    "WidthTest": "pvalues result surrogates level paths seed notes",
}
TOOLKIT_LINKS = {
    "v=1&source=simulate&process=garch-bars&length=500&transform=log+range&null=white": "forest",
    "v=1&view=compare&null=white&names=AAPL&since=2018&until=2020&volatility=log+range": "forest",
    "v=1&view=compare&null=white&names=djia%2C+nile": "forest",
}


def toolkit_signatures():
    return signatures(TOOLKIT_ATTRIBUTES)


def toolkit_flags():
    return flags(("analyze", "compare", "rolling", "study", "serve", "lessons"))


def toolkit_links():
    return {link: followed(link, plot) for link, plot in TOOLKIT_LINKS.items()}


def log_ranges():
    bars = hv.simulate("long-memory-bars", 600, seed=1)
    bars.index = pd.bdate_range("2020-01-06", periods=600)
    made = {
        "daily": hv.analyze(bars, "log range", **FEW),
        "weekly": hv.analyze(bars, "log range", every="week", **FEW),
        "loaded": hv.analyze(hv.load(bars, every=3), "log range", **FEW),
    }
    found = {name: list(analysis.values)[::50] for name, analysis in made.items()}
    compared = hv.compare({"bars": bars}, volatility="log range", **FEW).to_frame()
    return found | {"compare": _records(compared[["series", "transform", "dfa", "dfa_low"]])}


def users_functions():
    def lag_one(values):
        return 0.5 + float(np.mean(values[1:] * values[:-1]))

    def uniform(length, rng):
        return rng.random(length)

    analysis = hv.analyze("nile", methods=["dfa", lag_one], null=uniform, **FEW)
    return _records(analysis.to_frame()[["h", "low", "high", "pvalue"]])


def plots():
    estimate = hv.dfa(hv.simulate("fgn", 600, h=0.6, seed=2))
    figures = {
        kind: estimate.plot(kind, paths=99) for kind in ("loglog", "lengths", "cutoffs", "null")
    }
    return {
        kind: {trace.name: list(trace.y[:2]) for trace in figure.data if trace.name}
        for kind, figure in figures.items()
    }


TOPICS = {
    "cf6bfd6": [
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
    ],
    "3b1b079": [
        later_signatures,
        later_flags,
        later_links,
        export_fields,
        later_estimates,
        scaling,
    ],
    "d4e0b61": [
        implication_signatures,
        later_flags,
        implication_links,
        export_fields,
        implications,
    ],
    "6e12dcb": [
        toolkit_signatures,
        toolkit_flags,
        toolkit_links,
        export_fields,
        log_ranges,
        users_functions,
        plots,
    ],
}


def plain(observed):
    return json.loads(json.dumps(observed, default=np.generic.item))


if __name__ == "__main__":
    release = sys.argv[1]
    lines = [f'"{topic.__name__}": {json.dumps(plain(topic()))}' for topic in TOPICS[release]]
    Path(__file__).with_name(f"{release}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
