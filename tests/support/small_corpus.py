"""Small CorefUD files for the tests of the corpus commands."""

HEADER = "# global.Entity = eid-etype-head-other"


def sentence(*miscs, id="s1", deps=False):
    """Two comments, then a word for each MISC value. The first word is the root and governs the others."""
    lines = [f"# sent_id = {id}", "# text = " + " ".join(f"w{n}" for n in range(1, len(miscs) + 1))]
    for number, misc in enumerate(miscs, 1):
        head, relation = (0, "root") if number == 1 else (1, "dep")
        edge = f"{head}:{relation}" if deps else "_"
        lines.append(f"{number}\tw{number}\tw\tNOUN\t_\t_\t{head}\t{relation}\t{edge}\t{misc}")
    return "\n".join(lines) + "\n\n"


def document(*sentences, id="d1", header=HEADER):
    """Word n of the first sentence is on line n + 4."""
    return f"# newdoc id = {id}\n{header}\n" + "".join(sentences)


def with_line(text, before, line):
    """Insert a token line before word number ``before``."""
    return text.replace(f"\n{before}\t", f"\n{line}\n{before}\t", 1)


def empty_node(id, deps, misc="_"):
    return f"{id}\t_\t_\tPRON\t_\t_\t_\t_\t{deps}\t{misc}"


def save(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return str(path)
