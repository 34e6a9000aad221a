"""Detection, forced formats, and damaged files in the formats built on CoNLL-U's columns."""

import gzip

import pytest

import corefsys
from corefsys import DataError, UsageError
from corefsys.data.formats import registry
from corefsys.data.formats.losses import Losses
from tests.support.conllu import conllu, forms
from tests.support.damage import assert_survives_damage
from tests.support.exploded import exploded, parse

SAMPLES = {
    "corefud": conllu(
        "del=2 de/(e1-person-2(e2[1/2]--1) el/e1) ~/(e3--1-a:b)|Bridge=e1<e3 x/(e2[2/2]--1)|SplitAnte=e1<e2,e3<e2"
    ),
    "ua-compact": conllu(
        "a/(place-1-1,2(time-2[1/2]) b/1)", "c/(time-2[2/2]) d/(place-3)|Split=1<3,2<3", header="entity-GRP-MIN"
    ),
    "ua-exploded": exploded(
        "a/(1:m|Min=1,2|ElementOf=3/_/(1-DD:d ~/(2-Pseudo:n) b/m)(3:o)/_/)",
        "c/(3:p)/(MarkableID=p|MentionAnchor=m)/_/x/Entity_Type=y",
    ),
    "corefud-0.1": conllu("a/|ClusterId=c1|MentionSpan=1", header=None),
    "conll-2012": "#begin document (a); part 000\na 0 0 Ann NNP * - - - - * (1)\n\n#end document\n",
    "jsonl": '{"doc_key": "a", "sentences": [["Ann"]], "clusters": [[[0, 0]]]}\n',
}
BRACKETS = ["corefud", "ua-compact"]


@pytest.mark.parametrize(
    ("text", "format"),
    [
        *((text, format) for format, text in SAMPLES.items()),
        (conllu("a b", header=None), "corefud"),
        (conllu("a/(e1--1)", header=None), "corefud"),
        (conllu("a/(1)", header=None), "ua-compact"),
        (conllu("a/(place-1)", header=None), "ua-compact"),
        (exploded("a/(1:m)").partition("\n")[2], "ua-exploded"),
        (exploded("a", gap=" ").partition("\n")[2], "ua-exploded"),
    ],
    ids=lambda value: value[:12],
)
def test_the_format_is_detected(text, format):
    assert parse(text)[0].format == format


@pytest.mark.parametrize(
    ("true", "forced"), [(a, b) for a in SAMPLES for b in SAMPLES if a != b and {a, b} != set(BRACKETS)]
)
def test_a_wrong_format_is_an_error_that_names_the_right_one(true, forced):
    with pytest.raises(DataError, match=f"looks like {true}, not {forced}"):
        parse(SAMPLES[true], forced)


@pytest.mark.parametrize("format", [*BRACKETS, "corefud-0.1"])
def test_plain_conllu_may_be_read_as_any_format_built_on_it(format):
    assert parse(conllu("a b", header=None), format)[0].format == format


def test_a_named_format_overrides_detection():
    text = conllu("a/(e1--1) b/|ClusterId=c1|MentionSpan=2")
    assert [forms(parse(text, format)[0]) for format in ("corefud", "corefud-0.1")] == [{"e1": ["a"]}, {"c1": ["b"]}]


def test_an_unknown_format_is_bad_usage():
    with pytest.raises(UsageError, match=r"unknown format 'ua'; use one of .*ua-exploded"):
        parse("", "ua")


@pytest.mark.parametrize("format", ["ua-compact", "ua-exploded"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: ("\n\n" + text.replace("\n\n", "\n\n\n").replace("\n", "  \n")).encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_a_file_saved_another_way_gives_the_clean_result(tmp_path, format, save):
    (tmp_path / "in").write_bytes(save(SAMPLES[format]))
    written = (
        registry.module(format).write(one, Losses()) for one in (corefsys.read(tmp_path / "in"), parse(SAMPLES[format]))
    )
    assert len(set(written)) == 1


def test_repeats_in_an_exploded_file_are_dropped_and_shared_spans_kept_with_warnings(tmp_path, caplog):
    (tmp_path / "in").write_text(exploded("a/(1:m)(1:n)(2:o)"))
    assert forms(corefsys.read(tmp_path / "in")[0]) == {"1": ["a"], "2": ["a"]}
    assert "in:3: 'a' stands twice in entity 1; dropped 1" in caplog.text
    assert "both entity 1 and entity 2" in caplog.text


@pytest.mark.parametrize("format", [*BRACKETS, "ua-exploded"])
def test_a_damaged_file_gives_a_result_or_our_own_error(format):
    def write_and_read_back(documents):
        for target in (*BRACKETS, "ua-exploded"):
            text = registry.module(target).write(documents, Losses())
            try:
                parse(text, target)
            except DataError as error:
                raise AssertionError(f"our own {target} is refused:\n{text}") from error

    assert_survives_damage(SAMPLES[format], format, then=write_and_read_back)
