import json
from dataclasses import astuple
from functools import cache

import pytest

import corefsys


@pytest.mark.parametrize("match", ["exact", "partial", "head"])
def test_every_corefud_record_agrees_with_the_official_scorer(shared, match):
    cases = shared / "scoring" / "cases"
    records = json.loads((cases / "expected.json").read_text())
    records = [record for record in records if record["format"] == "corefud" and record["options"]["match"] == match]
    read = cache(lambda name: corefsys.read(cases / name, keep_repeats=True))
    wrong = []
    for record in records:
        options = {name: record["options"][name] for name in ("match", "singletons", "zeros")}
        report = corefsys.score(read(record["key"]), read(record["response"]), **options)
        ours = {"conll": (report.conll,), **{name: astuple(score) for name, score in report.items()}}
        for name, expected in {"conll": [record["conll"]], **record["scores"]}.items():
            if not all(abs(a - b) <= 1e-9 for a, b in zip(ours[name], expected, strict=True)):
                wrong.append((record["response"], options, name, ours[name], expected))
    assert len(records) > 600
    assert not wrong, f"{len(wrong)} scores differ: {wrong[:5]}"
