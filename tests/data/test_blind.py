from corefsys.data.blind import blind
from corefsys.data.formats.corefud import write
from tests.support.conllu import conllu, document, parse

GOLD = "a/(e1--1)|SpaceAfter=No ~/(e1--1) b/(e2--1)|Bridge=e1<e2"


def test_coreference_and_empty_nodes_go_and_the_original_stays():
    gold = document(GOLD)
    assert write([blind(gold)]) == conllu("a/|SpaceAfter=No b")
    assert write([gold]) == conllu(GOLD)


def test_empty_nodes_can_be_kept():
    assert write([blind(document(GOLD), keep_empty_nodes=True)]) == conllu("a/|SpaceAfter=No ~ b")


def test_coreference_on_a_multiword_token_goes_too():
    assert write([blind(document("del=2/(e1--1) de el"))]) == conllu("del=2 de el")


def test_a_word_that_hung_on_an_empty_node_gets_its_basic_edge():
    (gold,) = parse(conllu("a ~ b").replace("1:dep", "1.1:obj"))
    assert write([blind(gold)]) == conllu("a b")


def test_a_header_stays_only_if_the_validator_accepts_it():
    assert write([blind(document("a", header="eid-etype-head-link"))]) == conllu("a", header="eid-etype-head-link")
    assert write([blind(document("a", header="etype-GRP"))]) == conllu("a")
