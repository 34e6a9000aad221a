import pytest

import corefsys
from corefsys.cli.main import main
from tests.support.conllu import annotation, conllu, parse
from tests.support.training import metrics, tiny_settings, train_here
from tests.support.udpipe import save_tiny_udpipe
from tests.support.validator import assert_valid


@pytest.fixture
def enrich(tmp_path):
    def run(text, *options):
        (tmp_path / "in.conllu").write_text(text, encoding="utf-8")
        return main(["enrich", str(tmp_path / "in.conllu"), str(tmp_path / "out.conllu"), *map(str, options)])

    return run


def without_syntax(text):
    return [[*columns[:2], *columns[9:]] for columns in (line.split("\t") for line in text.split("\n"))]


def test_udpipe_changes_only_the_columns_from_lemma_to_deps(enrich, tiny_udpipe, tmp_path, capfd):
    text = conllu("# note = kept", "Mary/(e1--1)|Own=x lost ~/(e1--1) al=2 a el keys/|SpaceAfter=No .", "She left")
    assert enrich(text, "--udpipe", tiny_udpipe) == 0
    output = tmp_path / "out.conllu"
    assert without_syntax(output.read_text()) == without_syntax(text)
    (read,) = corefsys.read(output)
    assert [(word.lemma, word.upos) for word in read.words[:2]] == [("mary", "PROPN"), ("lost", "VERB")]
    assert read.nodes[2].line == parse(text)[0].nodes[2].line
    assert all(word.deps == f"{word.head}:{word.deprel}" for word in read.words)
    assert_valid(output)
    assert capfd.readouterr().out == ""


def test_edges_from_empty_nodes_outlive_the_old_tree(enrich, tiny_udpipe, tmp_path):
    assert enrich(conllu("Mary ~ left").replace("\t1:dep\t", "\t1:dep|1.1:obj\t"), "--udpipe", tiny_udpipe) == 0
    left = corefsys.read(tmp_path / "out.conllu")[0].words[1]
    assert set(left.deps.split("|")) == {f"{left.head}:{left.deprel}", "1.1:obj"}


@pytest.mark.parametrize(("second", "filled"), [("She left", False), ("She ~ left", True)])
def test_deps_is_filled_in_the_whole_file_or_nowhere(enrich, tiny_udpipe, tmp_path, second, filled):
    assert enrich(conllu("Mary left", "# newdoc id = b", second, deps=False), "--udpipe", tiny_udpipe) == 0
    assert {word.deps != "_" for one in corefsys.read(tmp_path / "out.conllu") for word in one.words} == {filled}
    assert_valid(tmp_path / "out.conllu")


def test_heads_alone_changes_only_the_head_field(enrich, tmp_path, capsys):
    text = conllu("dogs/(e1-animal-2 here/e1) bark/(e2--1)")
    assert enrich(text, "--heads") == 0
    assert (tmp_path / "out.conllu").read_text() == text.replace("animal-2", "animal-1")
    assert "moved the heads of 1 of 2 mentions" in capsys.readouterr().err


def test_heads_without_trees_is_refused(enrich, capsys):
    assert enrich('{"sentences": [["a", "dog"]], "clusters": [[[0, 1]]]}\n', "--heads") == 1
    assert "add --udpipe MODEL" in capsys.readouterr().err


def test_an_option_is_needed(enrich, capsys):
    assert enrich(conllu("a")) == 2
    assert "--heads or both" in capsys.readouterr().err


@pytest.mark.parametrize("kept", [0, 1, 30, 5000, -100])
def test_a_model_that_is_cut_short_is_named(enrich, tiny_udpipe, tmp_path, capsys, kept):
    (tmp_path / "cut.udpipe").write_bytes(tiny_udpipe.read_bytes()[:kept])
    assert enrich(conllu("a"), "--udpipe", tmp_path / "cut.udpipe") == 1
    assert "cut.udpipe: cannot be loaded as a UDPipe 1 model" in capsys.readouterr().err
    assert not (tmp_path / "out.conllu").exists()


def test_a_model_without_a_parser_is_refused(enrich, tmp_path, capsys):
    assert enrich(conllu("a"), "--udpipe", save_tiny_udpipe(tmp_path / "tags.udpipe", parser="none")) == 1
    assert "give a model with a tagger and a parser" in capsys.readouterr().err


def test_the_output_does_not_replace_the_model(enrich, tmp_path, capsys):
    (tmp_path / "out.conllu").write_text("a model")
    assert enrich(conllu("a"), "--udpipe", tmp_path / "out.conllu") == 2
    assert "is also an input" in capsys.readouterr().err


def test_the_missing_extra_is_named(enrich, monkeypatch, capsys):
    monkeypatch.setattr("corefsys.data.extras.find_spec", lambda name: None)
    assert enrich(conllu("a"), "--udpipe", "any.udpipe") == 2
    assert "corefsys[udpipe]" in capsys.readouterr().err


def test_an_mmax2_project_becomes_a_valid_corpus_that_trains(shared, tiny_udpipe, tiny_encoder, tmp_path):
    plain, enriched = tmp_path / "plain.conllu", tmp_path / "enriched.conllu"
    assert main(["convert", str(shared / "formats/mmax2"), str(plain), "--to", "corefud"]) == 0
    assert main(["enrich", str(plain), str(enriched), "--udpipe", str(tiny_udpipe), "--heads"]) == 0
    assert_valid(enriched, "en")
    documents = corefsys.read(enriched)
    assert sum(len(one.entities) for one in documents) == 17
    assert corefsys.score(plain, enriched, match="exact").conll == 1
    assert list(map(annotation, documents)) != list(map(annotation, corefsys.read(plain)))
    files = "+dataset=files", f"dataset.train={enriched}", f"dataset.dev={enriched}"
    train_here(*files, *tiny_settings(tiny_encoder, tmp_path / "run", "train.max_steps=3"))
    assert metrics(tmp_path / "run")["best"]["step"] == 3
    assert (tmp_path / "run/best/model.safetensors").is_file()


def test_predictions_for_raw_text_are_valid_with_their_zeros(overfitted, tiny_udpipe, tmp_path):
    for number, one in enumerate(corefsys.read(overfitted / "few.conllu")):
        (tmp_path / f"{number}.txt").write_text(one.text + "\n\nCafe\u0301 | # _", encoding="utf-8")
    texts, output = sorted(map(str, tmp_path.glob("*.txt"))), tmp_path / "out.conllu"
    assert main(["predict", str(overfitted / "best"), *texts, "-o", str(output), "--udpipe", str(tiny_udpipe)]) == 0
    documents = corefsys.read(output)
    assert any(mention.is_zero for one in documents for mention in one.mentions)
    assert all(word.deps == f"{word.head}:{word.deprel}" for one in documents for word in one.words)
    assert_valid(output)
