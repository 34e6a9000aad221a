"""A tiny UDPipe model, trained on the demo corpus.

UDPipe's trainer writes to the process's own standard error, so it runs in a process of its own.
"""

import subprocess
import sys
from pathlib import Path

TAGGER = "iterations=2;guesser_suffix_rules=2"
PARSER = "iterations=3;hidden_layer=20;embedding_form=10;structured_interval=0"


def save_tiny_udpipe(path, parser=PARSER):
    from corefsys.data.corpora import DEMO_FOLDER

    command = [sys.executable, "-P", __file__, DEMO_FOLDER / "demo-corefud-train.conllu", path, parser]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert result.returncode == 0, result.stderr
    return path


def _train(corpus, path, parser):
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(Path(corpus).read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        # The demo corpus has no lemmas.
        for number in range(1, len(sentence.words)):
            sentence.words[number].lemma = sentence.words[number].form.lower()
        sentences.append(sentence)
    error = udpipe.ProcessingError()
    model = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), "none", TAGGER, parser, error)
    assert not error.occurred(), error.message
    Path(path).write_bytes(model)


if __name__ == "__main__":
    _train(*sys.argv[1:])
