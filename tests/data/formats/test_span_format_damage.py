"""Damaged files of CoNLL-2012, JSON lines and CorefUD 0.1."""

import pytest

from corefsys.data.formats import conll2012, corefud, corefud_01, jsonl
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source
from tests.support.damage import assert_survives_damage

FILES = {
    "conll-2012": (
        "#begin document (a); part 001\n"
        "a 1 0 Ann NNP (NP*) - - - Bo * (ARG0*) (1|(2)\n\n"
        "0\tLee\t(person-3-Lee)\n"
        "1\tleft\t1)\n"
        "#end document\n"
    ),
    "jsonl": '{"doc_key":"a","sentences":[["A","b"],["c"]],"speakers":[["x","y"],["-"]],"clusters":[[[0,1],[2,2]]]}\n',
    "corefud-0.1": (
        "1\tA\t_\t_\t_\t_\t0\t_\t_\tClusterId[1]=a|ClusterId[2]=b|MentionSpan[1]=1,2|MentionSpan[2]=1-1.1\n"
        "1.1\t_\t_\t_\t_\t_\t_\t_\t1:x\tBridging=a:Part|ClusterId=c|MentionSpan=1.1|SplitAnte=a,b\n"
        "2\tb\t_\t_\t_\t_\t1\t_\t_\tClusterId=a|ClusterType=Gen|MentionMisc=k:v|MentionSpan=2\n"
    ),
}


def write_in_every_format(documents):
    words = [word.form.strip() or "_" for document in documents for word in document.words]
    for module in (conll2012, jsonl, corefud_01):
        source = Source.from_text(module.write(documents, Losses()), "written")
        source.problems = []
        assert [word.form.strip() or "_" for document in module.read(source) for word in document.words] == words
    corefud.write(documents, Losses())


@pytest.mark.parametrize("format", FILES)
def test_a_damaged_file_gives_a_result_or_our_own_error(format):
    assert_survives_damage(FILES[format], format, then=write_in_every_format)
