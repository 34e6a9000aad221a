"""Measures prediction and training against the bare encoder, and prediction on a document as long as a book.

    python scripts/benchmark_model.py MODEL [MODEL ...] --corpus en_gum-corefud-dev.conllu [--book TRAIN.conllu]

Everything runs on one thread and is timed in CPU seconds, with the two sides of a ratio taking turns.
"""

import argparse
import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import torch
from benchmark_score import hardware

import corefsys
from corefsys.data.blind import blind
from corefsys.data.stream import read_in_parts
from corefsys.model.precision import DTYPES, choose_precision
from corefsys.model.saved import load_model
from corefsys.training.cache import load_features
from corefsys.training.config import Config
from corefsys.training.optimizer import make_optimizer
from corefsys.training.sampling import Sampler
from corefsys.training.step import Objective

WINDOW = 256
TURNS = 4
PRECISION = choose_precision("auto", torch.device("cpu"))


def seconds(action, *arguments):
    started = time.process_time()
    action(*arguments)
    return time.process_time() - started


def full_windows(subwords):
    return torch.nn.functional.pad(torch.as_tensor(subwords), (0, -len(subwords) % WINDOW)).view(-1, WINDOW)


def prediction(folder, documents, precisions, scratch):
    bare = load_model(folder)
    resolvers = [corefsys.Resolver.from_pretrained(folder, device="cpu", precision=name) for name in precisions]

    def predict(resolver):
        corefsys.write(resolver.pipe(corefsys.read(scratch / "in.conllu")), scratch / "out.conllu")

    @torch.inference_mode()
    def encode(windows):
        for batch in windows.split(8):
            bare.network.encoder.transformer(batch)

    def turn(part):
        """The bare encoder's seconds, then each resolver's seconds and response."""
        corefsys.write(map(blind, part), scratch / "in.conllu")
        windows = full_windows(bare.featurizer([one for document in part for one in document.sentences]).subwords)
        results = [(seconds(predict, resolver), corefsys.read(scratch / "out.conllu")) for resolver in resolvers]
        return seconds(encode, windows), *results

    turn(documents[:1])
    size = -(-len(documents) // TURNS)
    theirs, *results = zip(*(turn(documents[at : at + size]) for at in range(0, len(documents), size)), strict=True)
    words = sum(len(document.words) for document in documents)
    for name, resolver, turns in zip(precisions, resolvers, results, strict=True):
        ours = sum(spent for spent, _ in turns)
        conll = corefsys.score(documents, [one for _, response in turns for one in response], match="head").conll
        label = f"auto: {resolver.precision}" if name == "auto" else name
        print(f"  predict ({label}): {sum(theirs) / ours:.2f} x the bare fp32 encoder (target 1.5), ", end="")
        print(f"{words / ours:.0f} words/s, CoNLL {100 * conll:.2f} (head match)")


def training(folder, corpus, steps):
    config, model = Config(), load_model(folder, trains_on_cpu=True)
    transformer = model.network.encoder.transformer
    transformer.get_input_embeddings().requires_grad_(False)
    objective = Objective(model, config.loss, config.train.masking).train()
    optimizer = make_optimizer(model.network, config)
    sampler = Sampler({"corpus": [load_features(corpus, model.featurizer, None, None)]}, config.train, config.seed)
    mixed = torch.autocast("cpu", DTYPES["bf16"], enabled=PRECISION == "bf16")

    def step(position):
        with mixed:
            loss = objective([sampler[position].load()])
        loss.backward()
        torch.nn.utils.clip_grad_norm_(objective.parameters(), 1.0)
        optimizer.step()
        optimizer.zero_grad()

    def bare_step(windows):
        with mixed:
            states = transformer(windows).last_hidden_state
        states.float().square().mean().backward()
        transformer.zero_grad()

    ours = theirs = words = 0
    for position in range(steps + 1):
        features = sampler[position].load().features
        windows = full_windows(features.subwords)
        times = seconds(step, position), seconds(bare_step, windows) * len(features.subwords) / windows.numel()
        if position:
            ours, theirs, words = ours + times[0], theirs + times[1], words + features.word_count
    print(f"  train ({PRECISION}): {theirs / ours:.2f} x the bare encoder (target 0.7), {words / ours:.0f} words/s")


def write_joined(corpus, share, path):
    """The first share of a corpus's sentences as one blind document."""
    book = corefsys.Document("book")
    sentences = [sentence for document in read_in_parts(corpus) for sentence in blind(document).sentences]
    left = share * sum(len(sentence.nodes) for sentence in sentences)
    for sentence in sentences:
        if left > 0:
            sentence.comments = [line for line in sentence.comments if not line.startswith("# newdoc")]
            left -= len(book.add_sentence(sentence).nodes)
    corefsys.write(book, path)
    return len(book.words)


def predict_alone(folder, path):
    """CPU seconds and peak gigabytes, in a process that has done nothing else."""
    torch.set_num_threads(1)
    resolver = corefsys.Resolver.from_pretrained(folder, device="cpu")
    # Loading peaks higher than predicting does, and would hide its growth. Linux can forget the peak.
    Path("/proc/self/clear_refs").write_text("5")
    spent = seconds(lambda: corefsys.write(resolver.pipe(corefsys.read(path)), path.with_suffix(".out")))
    return spent, int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e6


def length(folder, corpus, scratch):
    results = []
    for share in (0.1, 1):
        words = write_joined(corpus, share, scratch / "book.conllu")
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            results.append(pool.submit(predict_alone, folder, scratch / "book.conllu").result())
    (short, small), (long, large) = results
    print(f"  one document of {words} words against a tenth: {long / short:.1f} x the time (target 12), ", end="")
    print(f"{large - small:.2f} GB more (target 1)")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--corpus", type=Path, required=True, help="an annotated file of some 30,000 words")
    parser.add_argument("--book", type=Path, help="a large file to join into one document (Linux only)")
    parser.add_argument("--precisions", nargs="+", default=["auto"], help="to predict in, such as auto bf16 fp32")
    parser.add_argument("--steps", type=int, default=20, help="training steps to time")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    print(f"{hardware()}, {torch.backends.cpu.get_cpu_capability()}, torch {torch.__version__}")
    with tempfile.TemporaryDirectory() as scratch:
        for folder in arguments.models:
            print(folder)
            prediction(folder, corefsys.read(arguments.corpus), arguments.precisions, Path(scratch))
            training(folder, arguments.corpus, arguments.steps)
            if arguments.book:
                length(folder, arguments.book, Path(scratch))


if __name__ == "__main__":
    main()
