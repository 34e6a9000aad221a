"""The object model: a script's changes keep links consistent and the file valid."""

import random

import pytest

import corefsys
from corefsys.data.errors import DataError
from corefsys.data.sentence import Dependency, NodeId
from tests.support.conllu import annotation, document, forms
from tests.support.validator import assert_valid


def bridges(read):
    return [(one.anaphor.text, one.antecedent.id, one.relation) for entity in read.entities for one in entity.bridges]


def test_a_word_leads_to_its_mentions_outermost_first():
    read = document("her/(e1(e2) keys/e1) fell")
    assert [mention.text for mention in read.mentions_at(read.words[0])] == ["her keys", "her"]
    assert [len(found) for found in read.mentions_by_node().values()] == [2, 1, 0]


def test_a_moved_mention_takes_its_bridge_along_and_the_new_entitys_type():
    read = document("car/(e1) door/(e2-object)|Bridge=e1<e2:part it/(e2-object) gate/(e3-place)")
    read.move_mention(door := read.mentions[1], read.entities[2])
    assert forms(read) == {"e1": ["car"], "e2": ["it"], "e3": ["door", "gate"]}
    assert (door.type, door.entity.bridges[0].anaphor, read.entities[1].bridges) == ("place", door, [])


def test_moving_an_entitys_last_mention_redirects_the_links_to_it():
    read = document("car/(e1) door/(e2)|Bridge=e1<e2:part van/(e3)")
    read.move_mention(read.mentions[0], read.entities[2])
    assert forms(read) == {"e2": ["door"], "e3": ["car", "van"]}
    assert bridges(read) == [("door", "e3", "part")]


def test_merging_drops_the_links_that_fall_inside_one_entity():
    read = document("Ann/(e1) Bo/(e2)|Bridge=e1<e2 they/(e3)|SplitAnte=e1<e3,e2<e3")
    ann, bo, they = read.entities
    read.merge_entities(ann, bo)
    assert forms(read) == {"e1": ["Ann", "Bo"], "e3": ["they"]}
    assert (ann.bridges, they.split_antecedents) == ([], [])


def test_merging_keeps_split_antecedents_and_one_copy_of_a_shared_span():
    read = document("Ann/(e1) Bo/(e2) they/(e3)(e4)|SplitAnte=e1<e4,e2<e4")
    ann, bo, they, twin = read.entities
    read.merge_entities(they, twin)
    assert (forms(read)["e3"], they.split_antecedents) == (["they"], [ann, bo])


def test_merging_warns_when_two_relations_meet(caplog):
    read = document("car/(e1) door/(e2)|Bridge=e1<e2:part it/(e3)|Bridge=e1<e3:subset")
    read.merge_entities(*read.entities[1:])
    assert bridges(read) == [("door", "e1", "part"), ("it", "e1", "part")]
    assert "both 'part' and 'subset'" in caplog.text


def test_new_and_moved_mentions_share_their_entitys_identity():
    read = document("Rome/(e1-place-1-Rome) it/(e2-place-1) there", header="eid-etype-head-identity")
    read.merge_entities(read.entities[1], read.entities[0])
    read.entities[0].add_mention(read.words[2:])
    assert [mention.attributes["identity"] for mention in read.mentions] == ["Rome"] * 3


def test_removing_an_entity_removes_the_links_to_it():
    read = document("Ann/(e1) Bo/(e2)|Bridge=e1<e2 they/(e3)|SplitAnte=e1<e3,e2<e3")
    read.remove_entity(read.entities[0])
    assert (bridges(read), read.entities[1].split_antecedents) == ([], [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda read: read.mentions[0].add_bridge(read.entities[0]), "its own entity"),
        (lambda read: read.mentions[1].add_bridge(read.entities[0], "subset"), "as 'part' already"),
        (lambda read: read.entities[0].set_split_antecedents(read.entities[1:] * 2), "give two other"),
        (lambda read: read.entities[0].set_split_antecedents(read.entities), "give two other"),
        (lambda read: read.mentions[0].set_head(read.words[1]), "not one of the mention's nodes"),
        (lambda read: read.remove_empty_node(read.words[0]), "is a word"),
        (lambda read: read.move_mention(read.mentions[0], document("a/(e1)").entities[0]), "another document"),
        (lambda read: read.remove_mention(document("a/(e1)").mentions[0]), "another document"),
        (lambda read: read.add_empty_node(document("a").words[0], "nsubj"), "another document"),
    ],
)
def test_an_invalid_change_is_refused_and_changes_nothing(change, cause):
    read = document("car/(e1) door/(e2)|Bridge=e1<e2:part")
    before = annotation(read)
    with pytest.raises(DataError, match=cause):
        change(read)
    assert annotation(read) == before


def test_a_new_empty_node_joins_only_the_mentions_that_run_across_it():
    read = document("a/(e1(e2) b/e1)")
    assert read.add_empty_node(read.words[0], "nsubj").deps == "1:nsubj"
    assert forms(read) == {"e1": ["a ~ b"], "e2": ["a"]}


def test_removing_an_empty_node_renumbers_later_ones_in_deps_and_misc():
    read = document("a ~/(e1) ~/(e2) b/|Functor=1.2:PAT|Size=1.2 c/|Functor=1.1:ACT|CopyOf=1.2")
    _, first, second, b, c = read.nodes
    b.deps, c.deps, second.deps = "1.2:obj", "1.1:obj", "1.1:conj"
    read.remove_empty_node(first)
    assert (second.line.split("\t")[0], second.deps, b.deps, c.deps) == ("1.1", "1:conj", "1.1:obj", "1:dep")
    assert (b.misc, c.misc, forms(read)) == (["Functor=1.1:PAT", "Size=1.2"], ["CopyOf=1.1"], {"e2": ["~"]})


def test_a_mention_that_loses_its_empty_head_gets_the_syntactic_one():
    read = document("a b/(e1--2 ~ c/e1)")
    read.words[1].head, read.words[1].dependencies = "3", [Dependency(NodeId(3), "dep")]
    read.remove_empty_node(read.nodes[2])
    assert (forms(read), read.mentions[0].head.form) == ({"e1": ["b c"]}, "c")


def change_at_random(read, rng):
    mention, (one, two, three) = rng.choice(read.mentions), rng.sample(read.entities, 3)
    empty_nodes = [node for node in read.nodes if node.is_empty]
    match rng.randrange(9):
        case 0:
            read.move_mention(mention, one)
        case 1:
            read.merge_entities(one, two)
        case 2:
            read.remove_mention(mention)
        case 3:
            read.remove_entity(one)
        case 4 if one is not mention.entity and not mention.entity.bridges:
            mention.add_bridge(one, rng.choice(["part", "subset"]))
        case 5:
            one.set_split_antecedents([two, three])
        case 6:
            one.add_mention([read.add_empty_node(rng.choice(read.nodes), "nsubj")])
        case 7 if empty_nodes:
            read.remove_empty_node(rng.choice(empty_nodes))
        case 8:
            mention.set_head(rng.choice(mention.nodes))


@pytest.mark.parametrize("corpus", ["en_gum", "cs_faust"])
def test_random_changes_to_real_documents_read_back_and_pass_the_validator(shared, tmp_path, corpus):
    documents, rng = corefsys.read(shared / f"corpora/{corpus}/{corpus}-corefud-dev.conllu")[:2], random.Random(0)
    for read in documents:
        for _ in range(150):
            if len(read.entities) > 5:
                change_at_random(read, rng)
    corefsys.write(documents, tmp_path / "changed.conllu")
    assert list(map(annotation, corefsys.read(tmp_path / "changed.conllu"))) == list(map(annotation, documents))
    assert_valid(tmp_path / "changed.conllu")
