import json
from dataclasses import astuple
from functools import cache

import pytest

import corefsys
from corefsys.eval.presets import PRESETS


@pytest.fixture(scope="module")
def cases(shared):
    return shared / "scoring" / "cases"


@cache
def read(path):
    return corefsys.read(path, keep_repeats=True)


def records_of(cases, name="expected.json"):
    return json.loads((cases / name).read_text())


def sides_of(cases, record):
    """Each file is read once, but for deixis, where the scorer must get past faults in the other columns."""
    paths = [cases / record["key"], cases / record["response"]]
    return paths if record["options"].get("discourse_deixis") else list(map(read, paths))


def scored(cases, record):
    options = dict(record["options"])
    sides = sides_of(cases, record)
    if record["format"] == "corefud":
        return corefsys.score(*sides, **{name: options[name] for name in ("match", "singletons", "zeros")})
    # Closings that name their markable need no option.
    options.pop("boundary_crossing", None)
    return corefsys.ua_score(*sides, deixis=options.pop("discourse_deixis", False), metrics="all", **options)


def expected_scores(record):
    return {"conll": [record["conll"]], **record["scores"], **record.get("scores_corrected", {})}


def differences(report, record, expected):
    ours = {name: astuple(score) for name, score in report.items()}
    ours["conll"] = [report.conll] if report.has_conll else []
    return [
        (record["response"], record["options"], name, ours[name], values)
        for name, values in expected.items()
        if not all(abs(a - b) <= 1e-9 for a, b in zip(ours[name], values, strict=True))
    ]


@pytest.mark.parametrize(("format", "count"), [("corefud", 1884), ("ua", 848), ("conll", 68)])
def test_every_record_agrees_with_the_official_scorers(cases, format, count):
    records = [record for record in records_of(cases) if record["format"] == format]
    wrong = [one for record in records for one in differences(scored(cases, record), record, expected_scores(record))]
    assert not wrong, f"{len(wrong)} scores differ: {wrong[:5]}"
    assert len(records) == count


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_gives_the_scores_of_its_records(cases, preset):
    records = [record for record in records_of(cases) if preset in record.get("presets", ())]
    assert records
    for record in records:
        sides = sides_of(cases, record)
        report = corefsys.ua_score(*sides, preset=preset, check_words=record["options"].get("check_words", True))
        expected = {name: values for name, values in expected_scores(record).items() if name in report}
        assert len(expected) >= 3
        assert not differences(report, record, expected)


def test_what_the_official_scorer_must_reject_is_refused(cases):
    records = records_of(cases, "must-reject.json")
    assert len(records) == 4
    for record in records:
        with pytest.raises(corefsys.DataError, match=rf"{record['response']}:\d+: .*zero"):
            scored(cases, record)


def test_what_the_official_scorers_crash_on_is_scored(cases):
    records = records_of(cases, "left-out.json")
    assert records
    for record in records:
        assert 0 <= scored(cases, record).conll <= 1
