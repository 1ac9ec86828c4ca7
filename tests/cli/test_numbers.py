"""Numbers on the command line are read like those in a project file."""

import json

import pytest

CAPEX = "costs.capex_eur_per_kw"


@pytest.mark.parametrize(
    "line",
    [
        f"sensitivity PROJECT --vary {CAPEX}=1.250:2000",
        f"solve PROJECT {CAPEX} --between 1000:2.250",
        f"solve PROJECT {CAPEX} --target npv_eur=1.250",
        "tariff wind --commissioned 2020-01-01 --kw 4.200",
    ],
)
def test_what_may_be_a_thousands_mark_is_refused(cli, examples, line):
    run = cli(*(examples / "wind_bid.toml" if word == "PROJECT" else word for word in line.split()))
    assert run.code == 2
    assert "may be a decimal or a thousands mark" in run.err


def test_a_ratio_has_no_thousands(cli, examples):
    run = cli(
        "sensitivity", examples / "wind_bid.toml", "--vary", "energy.yield_factor=0,9:1.125:2", "--json"
    )
    assert json.loads(run.out)["values"] == {"energy.yield_factor": [0.9, 1.125]}


def test_a_decimal_comma_and_a_percent_sign_are_understood(cli):
    def quote(*numbers):
        return json.loads(cli("tariff", "wind", "--commissioned", "2025-06-01", *numbers, "--json").out)

    typed = quote("--kw", "5600,5", "--site-quality", "75 %", "--award", "0,07")
    assert typed == quote("--kw", "5600.5", "--site-quality", "75", "--award", "0.07")
    assert typed["capacity_kw"] == 5600.5
