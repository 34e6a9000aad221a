"""A compact way to write small CoNLL-U inputs.

    conllu("Ann/(e1-person-1) said ~/(e1-person-1) left", "# newdoc id = b", "Rain")

Each argument is a comment line or a sentence. A token is ``form``, ``form/BRACKETS`` or ``form/BRACKETS|Other=misc``
(``form/|Other=misc`` without brackets). ``~`` is an empty node and ``del=2`` a multiword token over the next two words.
The first word is the root and governs all the others, so the result passes the validator.
"""

from corefsys.data.formats import corefud
from corefsys.data.source import Source


def conllu(*lines, header="eid-etype-head-other", newdoc="a", deps=True):
    """The text of a file. ``header=None`` and ``newdoc=None`` leave out those lines, ``deps=False`` the words' DEPS."""
    result = [f"# newdoc id = {newdoc}"] if newdoc else []
    result += [f"# global.Entity = {header}"] if header else []
    sentences = 0
    for line in lines:
        if line.startswith("#"):
            result.append(line)
        else:
            sentences += 1
            result += [f"# sent_id = {newdoc or 's'}{sentences}", *_sentence(line, deps), ""]
    return "\n".join(result) + "\n"


def _sentence(line, deps):
    rows, text = [], ""
    word = empty = covered = 0
    for token in line.split():
        form, _, misc = token.partition("/")
        misc = misc[1:] if misc.startswith("|") else misc and f"Entity={misc}"
        form, _, width = form.partition("=")
        if form == "~":
            empty += 1
            rows.append(f"{word}.{empty}\t_\t_\tPRON\t_\t_\t_\t_\t1:nsubj\t{misc or '_'}")
            continue
        if word >= covered:
            text += form if "SpaceAfter=No" in misc else form + " "
        if width:
            covered = word + int(width)
            rows.append(f"{word + 1}-{covered}\t{form}" + "\t_" * 7 + f"\t{misc or '_'}")
            continue
        word, empty = word + 1, 0
        head, relation = (0, "root") if word == 1 else (1, "dep")
        edge = f"{head}:{relation}" if deps else "_"
        rows.append(f"{word}\t{form}\t_\tX\t_\t_\t{head}\t{relation}\t{edge}\t{misc or '_'}")
    return [f"# text = {text.strip()}", *rows]


def parse(text, name="in.conllu"):
    """The documents of a file's text."""
    return corefud.read(Source.from_text(text, name))


def document(*lines, **options):
    """The one document of ``conllu(*lines, **options)``."""
    (only,) = parse(conllu(*lines, **options))
    return only


def forms(document):
    """Each entity's mentions as text, by id, with ``~`` for an empty node: ``{"e1": ["Ann", "~"]}``."""
    return {
        entity.id: [" ".join("~" if node.is_empty else node.form for node in one.nodes) for one in entity.mentions]
        for entity in document.entities
    }


def annotation(document):
    """All of a document's coreference but its ids, in a form to compare."""

    def span(mention):
        return tuple(node.position for node in mention.nodes)

    def name(entity):
        return sorted(map(span, entity.mentions))

    def describe(mention):
        minimal = [node.position for node in mention.minimal]
        return span(mention), mention.head.position, mention.type, sorted(mention.attributes.items()), minimal

    return sorted(
        (
            sorted(map(describe, entity.mentions)),
            sorted((link.anaphor.nodes[0].position, name(link.antecedent), link.relation) for link in entity.bridges),
            sorted(map(name, entity.split_antecedents)),
        )
        for entity in document.entities
    )
