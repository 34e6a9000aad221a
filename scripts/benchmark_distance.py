"""Shows what distance costs: scores a model on whole documents, and on the same text cut into short documents.

python scripts/benchmark_distance.py MODEL en_litbank-corefud-dev.conllu
"""

import argparse

import corefsys


def pieces(document, size):
    """Runs of whole sentences with about ``size`` words, each with the mentions that lie inside it."""
    result, piece_of, copies, words = [], {}, {}, size
    for sentence in document.sentences:
        if words >= size:
            result.append(corefsys.Document(f"{document.id}-{len(result)}"))
            words = 0
        words += len(sentence.words)
        piece_of[sentence] = result[-1]
        copies.update(zip(sentence.nodes, result[-1].add_sentence(sentence.copy()).nodes, strict=True))
    for entity in document.entities:
        parts = {}
        for mention in entity.mentions:
            piece = piece_of[mention.head.sentence]
            if piece not in parts:
                parts[piece] = piece.add_entity()
            nodes = [copies[node] for node in mention.nodes if piece_of[node.sentence] is piece]
            parts[piece].add_mention(nodes, copies[mention.head])
    return result


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("key")
    parser.add_argument("--words", type=int, default=500)
    arguments = parser.parse_args()
    resolver, whole = corefsys.Resolver.from_pretrained(arguments.model), corefsys.read(arguments.key)
    cut = [piece for document in whole for piece in pieces(document, arguments.words)]
    for name, key in ("whole", whole), ("pieces", cut):
        report = corefsys.score(key, resolver.pipe(key, zeros="predict"))
        scores = ", ".join(f"{metric} {100 * report[metric].f1:.1f}" for metric in ("muc", "bcub", "ceafe"))
        print(f"{name}: {len(key)} documents, CoNLL {100 * report.conll:.1f} ({scores})")


if __name__ == "__main__":
    main()
