import pytest

from corefsys.training.forecast import Forecast


def notices(steps, times):
    forecast = Forecast(steps)
    return {number: said for number, seconds in enumerate(times, 1) if (said := forecast.after_step(seconds))}


def test_slow_first_steps_do_not_stretch_the_forecast():
    said = notices(2400, [9, 6, 4, 3] + [2] * 40)
    assert list(said) == [20]
    assert "2400 steps take about 80 minute(s)" in said[20]


def test_with_long_steps_it_speaks_after_a_minute():
    said = notices(1000, [45, 36, 36, 36])
    assert list(said) == [2]
    assert "about 10 hours" in said[2]


@pytest.mark.parametrize(("steps", "after"), [(1, 1), (2, 2), (12, 2), (50, 5)])
def test_a_short_run_gets_its_notice_early(steps, after):
    assert list(notices(steps, [1] * steps)) == [after]
