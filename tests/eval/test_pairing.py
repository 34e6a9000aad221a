import pytest

from corefsys import DataError, Document, score, write


def text(*documents):
    """Each document is (id, "a b . c d"), with a full stop between sentences."""
    return [Document.from_words([part.split() for part in words.split(".")], name) for name, words in documents]


@pytest.mark.parametrize(
    ("documents", "message"),
    [
        ([("x", "a B . c"), ("y", "d")], "r:5: the response has the word 'B' where the key (k:5) has the word 'b'"),
        ([("x", "a . c"), ("y", "d")], "r:4: the response has the end of sentence 's1' where the key (k:5) has the"),
        ([("x", "a b . c"), ("y", "d e")], "r:15: the response has the word 'e' where the key (k:14) has the end of"),
        ([("x", "a b . c")], "r:9: the response has no more text where the key (k:11) has the start of document 'y'"),
        ([("x", "a b . c . d")], "r:11: the response has sentence 's3' where the key (k:11) has the start of"),
        ([("x", "a b . c"), ("z", "d")], "r:11: the response has the start of document 'z' where the key (k:11)"),
        ([("x", "a b . c"), ("y", "d . e")], "r:16: the response has sentence 's4' where the key (k:14) has no more"),
        ([("x", "a b . c"), ("y", "d"), ("z", "e")], "r:16: the response has the start of document 'z' where"),
    ],
)
def test_files_that_do_not_line_up_are_refused_at_the_first_difference(tmp_path, monkeypatch, documents, message):
    monkeypatch.chdir(tmp_path)
    write(text(("x", "a b . c"), ("y", "d")), "k")
    write(text(*documents), "r")
    with pytest.raises(DataError) as error:
        score("k", "r")
    assert str(error.value).startswith(message)


def test_sentence_ids_must_agree():
    key, response = text(("x", "a"), ("x", "a"))
    key.sentences[0].set_comment("sent_id", "1")
    response.sentences[0].set_comment("sent_id", "2")
    with pytest.raises(DataError, match="the response has sentence '2' where the key has sentence '1'"):
        score(key, response)


def test_a_document_made_in_memory_needs_no_ids(annotate, tmp_path):
    document = annotate("1 2")
    write(document, tmp_path / "key")
    document.id = None
    assert score(tmp_path / "key", document).conll == 1


@pytest.mark.parametrize(("second", "recall", "warning"), [("x", 2 / 3, "scored as one"), ("y", 1, "scored apart")])
def test_an_entity_id_joins_documents_only_if_they_share_their_id(tmp_path, caplog, second, recall, warning):
    documents = text(("x", "a b"), (second, "c d"))
    for document in documents:
        entity = document.add_entity()
        for node in document.nodes:
            entity.add_mention([node])
    write(documents, response := tmp_path / "response")
    (key := tmp_path / "key").write_text(response.read_text().replace("(e2", "(e1"))
    assert score(key, response)["muc"].recall == recall
    assert warning in caplog.text
