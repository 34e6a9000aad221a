import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys.data.errors import DataError, UsageError
from corefsys.eval.bootstrap import Estimate, f1_scores, paired_bootstrap
from corefsys.eval.counts import Counts, Score
from corefsys.eval.report import DocumentCounts, Report
from corefsys.eval.settings import Settings


def report(found, match="head"):
    """Documents with these links found, of ten each."""
    counts = [DocumentCounts(f"d{at}", {"muc": (Counts(n, 10, n, 10),)}) for at, n in enumerate(found)]
    return Report(Settings(match), ["muc"], counts)


@given(st.sampled_from([1, 2, 4]).flatmap(lambda n: st.tuples(*[st.builds(Counts, *[st.integers(0, 3)] * 4)] * n)))
def test_f1_of_arrays_is_the_scorers(tally):
    assert f1_scores(np.array([tally], float))[0] == pytest.approx(Score.of(tally).f1)


def test_a_report_does_not_differ_from_itself():
    muc = paired_bootstrap(report(range(10)), report(range(10))).metrics["muc"]
    assert (muc.difference, muc.p) == (Estimate(0, 0, 0), 1)
    assert muc.a == muc.b and muc.a.low < 0.45 < muc.a.high


def test_intervals_and_p_follow_the_binomial_distribution():
    # Of 100 draws at one half, the middle 95% is 40 to 60.
    a = paired_bootstrap(report([0, 10] * 50), report([0, 10] * 50)).metrics["muc"].a
    assert (a.low, a.value, a.high) == pytest.approx((0.4, 0.5, 0.6), abs=0.011)
    # B is ahead unless a resample misses both documents in which it is better.
    muc = paired_bootstrap(report([5] * 20), report([6, 6] + [5] * 18)).metrics["muc"]
    assert muc.p == pytest.approx(2 * 0.9**20, abs=0.02)


def test_pairing_finds_a_steady_gain_although_the_intervals_overlap():
    muc = paired_bootstrap(report([0, 9] * 10), report([1, 10] * 10), samples=999).metrics["muc"]
    assert muc.b.low < muc.a.value
    assert (muc.difference.low, muc.difference.high, muc.p) == pytest.approx((0.1, 0.1, 0.002))


def test_the_seed_decides_the_samples():
    first, again, other = (paired_bootstrap(report(range(9)), report([4] * 9), 200, seed) for seed in (1, 1, 2))
    assert first.metrics == again.metrics != other.metrics


def test_few_documents_get_a_warning_and_one_gets_no_test(caplog):
    paired_bootstrap(report([1] * 20), report([2] * 20))
    assert not caplog.text
    paired_bootstrap(report([1] * 19), report([2] * 19))
    assert "only 19 documents" in caplog.text
    muc = paired_bootstrap(report([1]), report([2])).metrics["muc"]
    assert (muc.p, muc.difference.low) == (None, None)


def test_reports_must_be_comparable():
    with pytest.raises(UsageError, match="scored differently"):
        paired_bootstrap(report([1, 2]), report([1, 2], "exact"))
    with pytest.raises(DataError, match="same documents"):
        paired_bootstrap(report([1, 2]), report([1]))
