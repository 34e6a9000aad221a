"""WebAnno TSV 3, which INCEpTION and WebAnno export: chain layers, and span layers with relations."""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence
from itertools import islice, pairwise
from pathlib import Path

from corefsys.data.document import Document
from corefsys.data.formats.harmonise import harmonise
from corefsys.data.formats.tool_annotation import AnnotatedText, Link, Markable, Repairs
from corefsys.data.formats.tool_options import MMAX2_ONLY, ToolOptions, choose, matches
from corefsys.data.formats.webanno_table import (
    CHAIN,
    FORMAT_LINE,
    RELATION,
    SPAN,
    Layer,
    Row,
    Table,
    read_table,
    stacked,
    unescape,
    value_and_number,
)
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

_GRAMMAR_LAYERS = ("POS", "Lemma", "MorphologicalFeatures", "SurfaceForm", "Dependency")
_TYPE_FEATURES = ("etype", "entity_type", "entityType", "entity", "value", "type", "label", "referenceType")
_CHAIN_LINK = re.compile(r"(.*)->([0-9]{1,9})-([0-9]{1,9})")
_SOURCE = re.compile(r"([0-9.-]+)(?:\[([0-9]{1,9})_([0-9]{1,9})\])?")


def detect(source: Source) -> bool:
    """The second line counts too, so that a file under a title gets this reader's advice."""
    return any(FORMAT_LINE.match(line.lstrip('"')) for line in islice(filter(None, source.lines), 2))


def read_files(name: str, sources: Sequence[Source], options: ToolOptions, strict: bool = False) -> list[Document]:
    options.refuse(name, "webanno-tsv", MMAX2_ONLY)
    tables = [read_table(source) for source in sources]
    # An export leaves out the layers that its document does not use, so the choice is made over all files.
    layers = [layer for table in tables for layer in table.layers]
    chosen = _choose_layer(name, layers, options.level)
    relations = [layer for layer in layers if layer.kind == RELATION and layer.features[-1] == f"BT_{chosen}"]
    features = {feature for layer in layers if layer.name == chosen for feature in layer.features}
    usual = [feature for feature in _TYPE_FEATURES if feature in features][:1]
    type_feature = choose(name, "type_attribute", options.type_attribute, features, usual, ())
    relation_features = {layer: _relation_feature(name, layer, relations, options) for layer in relations}
    unread = sorted({layer.short_name for layer in layers if layer.name != chosen and layer not in relations})
    note = f"; layers not read: {', '.join(unread)}" if unread else ""
    logger.info("%s: %s%s", name, f"reading the layer {chosen}" if chosen else "has no layer of mentions", note)
    repairs = Repairs()
    texts = [_TextReader(table, repairs).read(chosen, type_feature, relation_features) for table in tables]
    for text in texts:
        _keep_identity_types(text, options)
    return harmonise(name, texts, options, repairs, strict)


def _keep_identity_types(text: AnnotatedText, options: ToolOptions) -> None:
    """An entity has no links inside it, so a type such as ``appos`` moves to the anaphor, as in the report's 4.2.2."""
    types: dict[Markable, set[str]] = {}
    for link in text.links:
        if link.relation and options.meaning(link.relation) == "identity":
            types.setdefault(link.anaphor, set()).add(link.relation)
    for markable, names in types.items():
        markable.attributes.setdefault("relation", "+".join(sorted(names)))


def _choose_layer(name: str, layers: Sequence[Layer], given: str | None) -> str | None:
    spans = {layer.name: layer for layer in layers if layer.kind != RELATION}
    bases = {layer.name: layer.features[-1].removeprefix("BT_") for layer in layers if layer.kind == RELATION}
    if given is not None:
        full = [one for one in {*spans, *bases} if given in (one, one.rpartition(".")[2])]
        return choose(name, "level", bases.get(full[0], full[0]) if len(full) == 1 else given, spans, (), ())
    likely = [one for one, layer in spans.items() if layer.short_name not in _GRAMMAR_LAYERS]
    linked = [one for one in likely if spans[one].kind == CHAIN or one in bases.values()]
    coreference = {bases.get(one, one) for one in (*spans, *bases) if matches(one, ["*coref*"])}
    return choose(name, "level", None, spans, [one for one in linked if one in coreference] or linked or likely, ())


def _relation_feature(name: str, layer: Layer, relations: Sequence[Layer], options: ToolOptions) -> str | None:
    own = [feature for feature in layer.features[:-1] if feature]
    present = {feature for one in relations for feature in one.features[:-1]}
    if options.relation_attribute in own or options.relation_attribute not in present:
        usual = ("*type", "label", "rel*", "value")
        return choose(name, "relation_attribute", options.relation_attribute, present, own, usual)
    return own[0] if len(own) == 1 else None


class _TextReader:
    def __init__(self, table: Table, repairs: Repairs) -> None:
        self.table, self.source, self.repairs = table, table.source, repairs
        file = table.source.name
        name = Path(file.removesuffix(".gz")).stem.strip("<>")
        self.text = AnnotatedText(name, file, file, table.tokens, table.sentences)
        self.rows: dict[Markable, list[Row]] = {}
        # A span is known by its number or, if it has none, by its row.
        self.spans: dict[int | str, Markable] = {}

    def read(self, name: str | None, type_feature: str | None, relations: dict[Layer, str | None]) -> AnnotatedText:
        self.text.type_attribute = type_feature
        if layer := next((one for one in self.table.layers if one.name == name), None):
            (self._read_spans if layer.kind == SPAN else self._read_chains)(layer)
        for relation in self.table.layers:
            if relation in relations:
                self._read_relations(relation, relations[relation])
        for markable, rows in self.rows.items():
            markable.span = tuple(sorted({row.token for row in rows}))
            if len({row.token for row in rows if "." not in row.address}) < len(markable.span):
                self.repairs.add("spans on a part of a token, widened to it", self.source.name, markable.line)
            self.text.markables.append(markable)
        return self.text

    def _extend(self, key: int | str, row: Row) -> Markable:
        if key not in self.spans:
            self.spans[key] = Markable((), row.line)
        self.rows.setdefault(self.spans[key], []).append(row)
        return self.spans[key]

    def _read_spans(self, layer: Layer) -> None:
        # A slot feature has two columns, of roles and of targets, whose numbers are not this layer's.
        roles = [at for at, feature in enumerate(layer.features) if feature.startswith("ROLE_")]
        slots = {feature for at in roles for feature in layer.features[at : at + 2]}
        for row in self.table.rows:
            for feature, cell in layer.cells(row).items():
                if feature in slots:
                    if feature.startswith("ROLE_") and cell not in ("_", "*"):
                        self.repairs.drop("tokens with slot features, read without them", self.source.name, row.line)
                    continue
                for place, item in enumerate(stacked(cell)):
                    value, number = value_and_number(item)
                    markable = self._extend(number or row.address + "|" * place, row)
                    if value and markable.attributes.setdefault(feature, value) != value:
                        cause = f"span {number} has {feature} {value!r} here but {markable.attributes[feature]!r} above"
                        raise self.source.error(row.line, f"{cause}; give each span its own number")

    def _read_chains(self, layer: Layer) -> None:
        """``coref->2-1`` is the first mention of chain 2, and ``coref`` the type of its link to the next."""
        members: dict[tuple[int, int], tuple[Markable, str]] = {}
        for row in self.table.rows:
            cells = layer.cells(row)
            types, links = stacked(cells["referenceType"]), stacked(cells["referenceRelation"])
            if types and len(types) != len(links):
                cause = f"this row has {len(types)} chain types but {len(links)} links; give each mention one of each"
                raise self.source.error(row.line, cause)
            for place, item in enumerate(links):
                if not (link := _CHAIN_LINK.fullmatch(item)):
                    cause = f"{item[:80]!r} is no link of a chain; write type->chain-place, as in *->1-2"
                    raise self.source.error(row.line, cause)
                key = int(link[2]), int(link[3])
                markable = self._extend(str(key), row)
                members.setdefault(key, (markable, value_and_number(link[1])[0]))
                if types and (value := value_and_number(types[place])[0]):
                    markable.attributes["referenceType"] = value
        for one, other in pairwise(sorted(members)):
            if one[0] == other[0]:
                antecedent, relation = members[one]
                self.text.links.append(Link(members[other][0], antecedent, relation, antecedent.line))

    def _read_relations(self, layer: Layer, feature: str | None) -> None:
        """A relation stands in its target's row. ``2-3[6_1]`` comes from span 6, at token 2-3, to span 1."""
        for row in self.table.rows:
            cells = layer.cells(row)
            sources = stacked(cells.pop(layer.features[-1]))
            columns = {name: [value_and_number(item)[0] for item in stacked(cell)] for name, cell in cells.items()}
            if any(values and len(values) != len(sources) for values in columns.values()):
                cause = f"the values of {layer.short_name} do not match its {len(sources)} source(s); give each one"
                raise self.source.error(row.line, cause)
            for place, item in enumerate(sources):
                if not (match := _SOURCE.fullmatch(item)):
                    cause = f"{unescape(item)[:80]!r} is no source of a relation; write 2-3, or 2-3[6_1] with numbers"
                    raise self.source.error(row.line, cause)
                anaphor = self._relation_end(match[1], int(match[2] or 0), row)
                antecedent = self._relation_end(row.address, int(match[3] or 0), row)
                values = {name: values[place] for name, values in columns.items() if values and values[place]}
                self.text.links.append(Link(anaphor, antecedent, values.pop(feature or "", ""), row.line))
                for name, value in values.items():
                    anaphor.attributes.setdefault(f"{layer.short_name}.{name}", value)

    def _relation_end(self, address: str, number: int, row: Row) -> Markable:
        if markable := self.spans.get(number or address):
            return markable
        span = f"span {number}" if number else f"a span without a number at token {address}"
        raise self.source.error(row.line, f"a relation names {span}, which is not there; correct or remove it")
