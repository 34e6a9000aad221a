import pytest

from corefsys import Document
from corefsys.data.sentence import NodeId


def _annotate(entities, zeros=None, words=8):
    """One sentence. ``"1 2-4* | 3.1 5"`` is two entities; a star marks the head. ``zeros`` gives DEPS by node id."""
    document = Document.from_words([[f"w{number}" for number in range(1, words + 1)]], "d")
    sentence = document.sentences[0]
    for name, deps in (zeros or {}).items():
        sentence.add_empty_node(NodeId.parse(name).major).deps = deps
    for text in filter(None, entities.split("|")):
        entity = document.add_entity()
        for mention in text.split():
            ends = {end: sentence.node(NodeId.parse(end.rstrip("*"))) for end in mention.split("-")}
            indices = [sentence.nodes.index(node) for node in ends.values()]
            head = next((node for end, node in ends.items() if end.endswith("*")), None)
            entity.add_mention(sentence.nodes[indices[0] : indices[-1] + 1], head)
    return document


@pytest.fixture(scope="session")
def annotate():
    return _annotate
