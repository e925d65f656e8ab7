import io
import json
import signal
import subprocess
import sys

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import hurstviz as hv
from hurstviz.cli import main
from tests.browser.checks import dated_csv

COMMAND = [sys.executable, "-m", "hurstviz"]
FILE = dated_csv(Rhine=hv.simulate("white", 200, seed=1), Elbe=hv.simulate("white", 200, seed=2))


def test_the_default_is_a_readable_table(capsys):
    assert main(["analyze", "nile"]) == 0
    assert capsys.readouterr() == (f"{hv.analyze('nile')}\n", "")


def test_options_reach_the_library(capsys):
    flags = (
        "--transform absolute-returns --start 1999 --cutoff dfa=20 --k 12 --level 0.9 --seed 2 "
        "--paths 500 --correction none --scales dyadic --null shuffle --json"
    )
    assert main(["analyze", "djia", *flags.split()]) == 0
    options = {
        "cutoffs": {"dfa": 20},
        "k": 12,
        "level": 0.9,
        "seed": 2,
        "paths": 500,
        "correction": None,
    }
    expected = hv.analyze(
        hv.load("djia", start="1999"),
        "absolute returns",
        scales="dyadic",
        null="shuffle",
        **options,
    )
    assert json.loads(capsys.readouterr().out) == [
        {"source": "djia", **json.loads(expected.to_json())}
    ]


def test_standard_input_and_csv():
    done = subprocess.run(
        [*COMMAND, "analyze", "-", "--column=Elbe", "--csv"], input=FILE, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    expected = hv.analyze(hv.load(FILE, "Elbe")).to_frame()["h"]
    assert list(pd.read_csv(io.BytesIO(done.stdout))["h"]) == pytest.approx(list(expected))


def test_one_bad_source_loses_no_other(capsys, tmp_path):
    (tmp_path / "two.csv").write_bytes(FILE)
    report = tmp_path / "report.html"
    assert (
        main(
            [
                "analyze",
                "gone.csv",
                "nile",
                str(tmp_path / "two.csv"),
                "--json",
                f"--report={report}",
            ]
        )
        == 1
    )
    out, err = capsys.readouterr()
    assert ["error" in record for record in json.loads(out)] == [True, False, True]
    assert "gone.csv" in err
    assert "--column" in err
    assert "Nile flow" in report.read_text(encoding="utf-8")


def test_a_report_never_overwrites_its_source(tmp_path):
    (tmp_path / "two.csv").write_bytes(FILE)
    assert (
        main(
            [
                "analyze",
                str(tmp_path / "two.csv"),
                "--column=Elbe",
                f"--report={tmp_path}/./two.csv",
            ]
        )
        == 2
    )
    assert (tmp_path / "two.csv").read_bytes() == FILE


@pytest.mark.parametrize(
    "arguments",
    [
        "analyze",
        "analyze nile --level 5",
        "analyze nile --json --csv",
        "analyze nile --transform x",
        "analyze - -",
        "study --paths 0",
        "study --h 0.7",
        "nonsense",
    ],
)
def test_bad_usage_exits_with_2(arguments, capsys):
    with pytest.raises(SystemExit) as caught:
        sys.exit(main(arguments.split()))
    out, err = capsys.readouterr()
    assert (caught.value.code, out) == (2, "")
    assert "hurstviz" in err


def test_study_prints_the_librarys_tables(capsys):
    expected = hv.study([256, 512, 1024, 2048], 300, 4, process="t", df=5, k_exponent=0.6)
    flags = [
        "study",
        "--lengths=256,512,1024,2048",
        "--paths=300",
        "--seed=4",
        "--process=t",
        "--df=5",
        "--k-exponent=0.6",
    ]
    assert main([*flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"] == expected.to_frame().to_dict("records")
    assert main([*flags, "--fits", "--csv"]) == 0
    assert list(pd.read_csv(io.StringIO(capsys.readouterr().out))["r2"]) == pytest.approx(
        list(expected.fits()["r2"])
    )


@pytest.fixture
def interruptible():
    """A shell's background job ignores SIGINT, and its children would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
def test_ctrl_c_ends_a_study_with_its_finished_lengths():
    command = [*COMMAND, "study", "--lengths=256,500000", "--progress"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if "500,000" in line)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert process.returncode == 130
    assert "dfa10" in out
    assert "Traceback" not in err


def test_a_dask_cluster_gives_the_single_process_numbers(capsys):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    )
    with cluster, Client(cluster) as client:
        assert (
            main(
                [
                    "study",
                    "--lengths=300,4096",
                    "--paths=5000",
                    "--json",
                    f"--scheduler={cluster.scheduler_address}",
                ]
            )
            == 0
        )
        spread = hv.compare(["nile", "sunspots"], executor=client.get_executor())
        assert all(
            client.run(
                lambda: "hurstviz.core.estimators.kernels.box_statistics" in sys.modules
            ).values()
        )
    assert json.loads(capsys.readouterr().out)["rows"] == hv.study(
        [300, 4096], 5000
    ).to_frame().to_dict("records")
    assert spread.to_frame().equals(hv.compare(["nile", "sunspots"]).to_frame())


def test_importing_and_analysing_load_no_widgets_plotly_or_yfinance():
    code = "import sys, hurstviz as hv; hv.analyze('nile'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"ipywidgets", "anywidget", "plotly", "yfinance"} & set(loaded)


def test_remove_takes_a_list(capsys):
    assert main(["analyze", "nile", "--remove", "trend,shifts", "--json"]) == 0
    (record,) = json.loads(capsys.readouterr().out)
    assert record["pvalue"] == hv.analyze("nile", remove=["shifts", "trend"]).pvalue
    assert main(["analyze", "nile", "--remove", "noise"]) == 2
