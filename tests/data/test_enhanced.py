import pytest

import corefsys
from corefsys.data.formats.corefud import write
from corefsys.data.sentence import Dependency, NodeId
from tests.support.conllu import conllu, document, parse
from tests.support.validator import assert_valid


@pytest.mark.parametrize(("edges", "deps"), [([Dependency(NodeId(1), "nsubj")], "1:nsubj"), ([], "0:dep")])
def test_a_new_empty_node_fills_deps_in_the_whole_file(tmp_path, edges, deps):
    documents = parse(conllu("a b", "# newdoc id = b", "c", deps=False))
    documents[0].add_entity().add_mention([documents[0].sentences[0].add_empty_node(0, edges)])
    corefsys.write(documents, path := tmp_path / "out.conllu")
    assert_valid(path)
    assert [node.deps for one in corefsys.read(path) for node in one.nodes] == [deps, "0:root", "1:dep", "0:root"]


def test_deps_stay_unfilled_without_a_new_empty_node():
    assert write([document("a b", deps=False)]) == conllu("a b", deps=False)


def test_joining_files_with_and_without_deps_fills_them():
    documents = parse(conllu("a ~"), "a.conllu") + parse(conllu("b", newdoc="b", deps=False), "b.conllu")
    assert write(documents) == conllu("a ~") + conllu("b", newdoc="b")
