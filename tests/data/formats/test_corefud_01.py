import pytest

from corefsys.data.errors import DataError
from corefsys.data.formats import corefud, corefud_01
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source
from tests.support.conllu import conllu, document, forms


def text(*lines):
    """``c1@1-2`` stands for ``ClusterId=c1|MentionSpan=1-2``."""
    spelt = [line.replace("/c", "/|ClusterId=c").replace("@", "|MentionSpan=") for line in lines]
    return conllu(*spelt, header=None)


def read(content):
    return corefud_01.read(Source.from_text(content, "in.conllu"))


def write(*documents):
    losses = Losses()
    return corefud_01.write(documents, losses), losses.counts


def miscs(content):
    return [line.rpartition("\t")[2] for line in content.splitlines() if "\t" in line]


def test_an_interval_holds_the_empty_nodes_inside_it_and_the_annotated_node_is_the_head():
    (only,) = read(text("a ~ b/c1@1-2,4 ~ c d"))
    assert (forms(only), only.mentions[0].head.form) == ({"c1": ["a ~ b d"]}, "b")


def test_empty_node_ten_comes_after_nine():
    (only,) = read(text("a" + " ~" * 9 + " ~/c1@1.9-1.10"))
    assert [str(node.id) for node in only.mentions[0].nodes] == ["1.9", "1.10"]
    assert miscs(write(only)[0])[-1] == "ClusterId=c1|MentionSpan=1.9-1.10"


def test_mentions_on_one_head_are_numbered():
    items = "ClusterId[1]=c3|ClusterId[2]=c15|MentionSpan[1]=1-2|MentionSpan[2]=1"
    (only,) = read(text(f"a/|{items} b"))
    assert forms(only) == {"c3": ["a b"], "c15": ["a"]}
    assert miscs(write(only)[0]) == [items, "_"]


@pytest.mark.parametrize("separator", ",+")
def test_links_may_point_ahead(separator):
    (only,) = read(text(f"a/c1@1|Bridging=c2:Part{separator}c3:Subset|SplitAnte=c2{separator}c3 b/c2@2", "c/c3@1"))
    first = only.entities[0]
    assert [(link.antecedent.id, link.relation) for link in first.bridges] == [("c2", "part"), ("c3", "subset")]
    assert [entity.id for entity in first.split_antecedents] == ["c2", "c3"]
    assert miscs(write(only)[0])[0] == "Bridging=c2:Part,c3:Subset|ClusterId=c1|MentionSpan=1|SplitAnte=c2,c3"


def test_split_antecedents_are_written_at_every_mention():
    written, _ = write(document("a/(e1) b/(e2) c/(e3)|SplitAnte=e1<e3,e2<e3 d/(e3)"))
    assert written.count("SplitAnte=e1,e2") == 2


@pytest.mark.parametrize(
    ("value", "entity_type", "attributes"),
    [("Gen", "", {"gstype": "gen"}), ("Spec.location", "place", {"gstype": "spec"}), ("event", "event", {})],
)
def test_cluster_types_take_the_names_of_the_later_format_and_return(value, entity_type, attributes):
    (only,) = read(text(f"a/c1@1|ClusterType={value}"))
    assert (only.entities[0].type, only.mentions[0].attributes) == (entity_type, attributes)
    assert miscs(write(only)[0]) == [f"ClusterId=c1|ClusterType={value}|MentionSpan=1"]


def test_no_old_attribute_stays_on_its_line():
    extras = "MentionMisc=new,k:1,k:2|MentionHead=1,2|MentionText=a_b|ClusterTypeMismatch=Gen:Spec:2|Gloss=x"
    (only,) = read(text(f"a/c1@1-2|{extras} b"))
    assert only.words[0].raw_misc == "Gloss=x"
    assert only.mentions[0].attributes == {"new": "", "k": "1,2", "head_words": "1,2", "type_mismatch": "Gen:Spec:2"}
    only.entities = []
    assert miscs(corefud.write([only])) == ["Gloss=x", "_"]


def test_ids_of_different_documents_never_merge():
    documents = read(text("a/c1@1", "# newdoc id = b", "b/c1@1"))
    assert [forms(one) for one in read(write(*documents)[0])] == [{"c1": ["a"]}, {"c2": ["b"]}]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a/c1", "has no MentionSpan"),
        ("a/|MentionSpan[2]=1", r"has no ClusterId\[2\]"),
        ("a/c1@1-3 b", "'1-3' in MentionSpan is no span"),
        ("a/c1@2-1 b", "is no span"),
        ("a/c1@2 b", "leaves out its own node"),
        ("a/c1@1|ClusterId=c2", "ClusterId stands twice"),
        ("a/c1@1|Bridging=c9:Part", "Bridging names c9"),
        ("a/c1@1|SplitAnte=c1", "links c1 to itself"),
        ("ab=2/c1@1 a b", "multiword token"),
        ("a/c1@" + "1-2," * 1001 + "1 b", "limit of 1,000 mentions"),
        ("a/(e1)", "bracket notation of CorefUD 1.0"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_line(words, message):
    with pytest.raises(DataError, match=f"in.conllu:4: .*{message}"):
        read(text(words))


def test_brackets_beside_the_attributes_are_removed_with_a_warning(caplog):
    (only,) = read(text("a/c1@1|Entity=(person-1)"))
    assert only.words[0].raw_misc == "_"
    assert "in.conllu:4: Entity= brackets" in caplog.text


def test_what_cannot_be_held_is_counted():
    only = document("a/(e1--2", "b c/e1) it/(e2) d/(e3)|Bridge=e2<e3")
    only.entities[1].referring = False
    written, losses = write(only)
    assert forms(read(written)[0]) == {"e1": ["b c"], "e3": ["d"]}
    assert losses == {"non-referring markables": 1, "parts of mentions across sentences": 1, "bridging links": 1}
    assert "Entity" not in written
