"""Small MMAX2 projects and WebAnno TSV files."""

from xml.sax.saxutils import escape, quoteattr

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def markable(span, **attributes):
    """``1..3,5`` is short for ``word_1..word_3,word_5``."""
    ids = ",".join("..".join(f"word_{end}" for end in part.split("..")) for part in str(span).split(","))
    return {"span": ids, **attributes}


def save_mmax2(folder, text="Ann met Bo . | She smiled .", name="a", **levels):
    """``|`` ends a sentence. Markable n of a level is ``markable_n``, on line n + 3. A level of None is left out."""
    words, sentences = [], []
    for sentence in text.split(" | "):
        sentences.append(markable(f"{len(words) + 1}..{len(words) + len(sentence.split())}"))
        words += sentence.split()
    levels = {key: value for key, value in {"sentence": sentences, **levels}.items() if value is not None}
    listed = "".join(f'<level name="{level}">$_{level}_level.xml</level>\n' for level in levels)
    files = {
        f"{name}.mmax": f"<mmax_project>\n<words>{name}_words.xml</words>\n</mmax_project>\n",
        "common_paths.xml": "<common_paths>\n<basedata_path>Basedata/</basedata_path>\n"
        f"<markable_path>Markables/</markable_path>\n<annotations>\n{listed}</annotations>\n</common_paths>\n",
        f"Basedata/{name}_words.xml": '<!DOCTYPE words SYSTEM "words.dtd">\n<words>\n'
        + "".join(f'<word id="word_{n}">{escape(form)}</word>\n' for n, form in enumerate(words, 1))
        + "</words>\n",
    }
    for level, markables in levels.items():
        rows = ({"id": f"markable_{n}", **one} for n, one in enumerate(markables, 1))
        lines = "".join(f"<markable {' '.join(f'{k}={quoteattr(v)}' for k, v in row.items())}/>\n" for row in rows)
        start = f'<!DOCTYPE markables SYSTEM "markables.dtd">\n<markables xmlns="www.eml.org/NameSpaces/{level}">\n'
        files[f"Markables/{name}_{level}_level.xml"] = f"{start}{lines}</markables>\n"
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(DECLARATION + content, encoding="utf-8")
    return folder / f"{name}.mmax"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def tsv(header, *rows):
    """Spaces in a row stand for tabs. Offsets are added, with a space after each token, unless the row has them."""
    lines, end = [], -1
    for row in rows:
        address, *cells = row.split(" ")
        if address.endswith("-1"):
            lines += ["", "#Text=..."]
        if not cells[0][0].isdecimal():
            cells.insert(0, f"{end + 1}-{end + 1 + len(cells[0])}")
        end = max(end, int(cells[0].split("-")[1]))
        lines.append("\t".join([address, *cells, ""]))
    return "\n".join(["#FORMAT=WebAnno TSV 3.3", *header, "", *lines, ""])


def entities(documents):
    return [[mention.text for mention in entity.mentions] for one in documents for entity in one.entities]


def partition(document):
    index = {word: at for at, word in enumerate(document.words)}
    return {frozenset(tuple(map(index.get, one.nodes)) for one in entity.mentions) for entity in document.entities}
