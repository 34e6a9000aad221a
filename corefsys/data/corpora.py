"""The facts about CorefUD's corpora, and where their files lie."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from corefsys.data.source import PathLike

DEMO_FOLDER = Path(__file__).with_name("demo")
_FILE_NAME = re.compile(r"(.+?)-corefud-")


@dataclass(frozen=True, slots=True)
class Corpus:
    name: str
    id: str
    since: str
    """The first release that has it."""
    licence: str
    has_zeros: bool = False

    @property
    def key(self) -> str:
        """What follows ``+dataset=``."""
        return self.name.lower().replace("-", "_")

    @property
    def language(self) -> str:
        return self.id.partition("_")[0]


CORPORA = (
    Corpus("Ancient_Greek-PROIEL", "grc_proiel", "1.2", "CC BY-NC-SA 4.0", has_zeros=True),
    Corpus("Ancient_Hebrew-PTNK", "hbo_ptnk", "1.2", "CC BY-NC 4.0"),
    Corpus("Catalan-AnCora", "ca_ancora", "1.0", "CC BY 4.0", has_zeros=True),
    Corpus("Czech-PCEDT", "cs_pcedt", "1.0", "CC BY-NC-SA 4.0", has_zeros=True),
    Corpus("Czech-PDT", "cs_pdt", "1.0", "CC BY-NC-SA 4.0", has_zeros=True),
    Corpus("Czech-PDTSC", "cs_pdtsc", "1.4", "CC BY-NC-SA 4.0", has_zeros=True),
    Corpus("Dutch-OpenBoek", "nl_openboek", "1.4", "CC BY 4.0"),
    Corpus("English-FantasyCoref", "en_fantasycoref", "1.4", "CC BY-SA 4.0"),
    Corpus("English-GUM", "en_gum", "1.0", "CC BY-NC-SA 4.0"),
    Corpus("English-LitBank", "en_litbank", "1.2", "CC BY 4.0"),
    Corpus("English-ParCorFull", "en_parcorfull", "1.0", "CC BY-NC 4.0"),
    Corpus("French-ANCOR", "fr_ancor", "1.3", "CC BY-NC-SA 4.0"),
    Corpus("French-Democrat", "fr_democrat", "1.0", "CC BY-SA 4.0"),
    Corpus("French-LitBankFr", "fr_litbankfr", "1.4", "CC BY-SA 4.0"),
    Corpus("German-ParCorFull", "de_parcorfull", "1.0", "CC BY-NC 4.0"),
    Corpus("German-PotsdamCC", "de_potsdamcc", "1.0", "CC BY-NC-SA 4.0"),
    Corpus("Hindi-HDTB", "hi_hdtb", "1.3", "CC BY-NC-SA 4.0"),
    Corpus("Hungarian-KorKor", "hu_korkor", "1.1", "CC BY 4.0", has_zeros=True),
    Corpus("Hungarian-SzegedKoref", "hu_szegedkoref", "1.0", "CC BY 4.0", has_zeros=True),
    Corpus("Korean-ECMT", "ko_ecmt", "1.3", "CC BY 4.0"),
    Corpus("Latin-CorefLat", "la_coreflat", "1.4", "CC BY-SA 4.0"),
    Corpus("Lithuanian-LCC", "lt_lcc", "1.0", "CLARIN-LT"),
    Corpus("Norwegian-BokmaalNARC", "no_bokmaalnarc", "1.1", "CC BY-SA 4.0"),
    Corpus("Norwegian-NynorskNARC", "no_nynorsknarc", "1.1", "CC BY-SA 4.0"),
    Corpus("Old_Church_Slavonic-PROIEL", "cu_proiel", "1.2", "CC BY-NC-SA 4.0", has_zeros=True),
    Corpus("Polish-PCC", "pl_pcc", "1.0", "CC BY 3.0", has_zeros=True),
    Corpus("Russian-RuCor", "ru_rucor", "1.0", "CC BY-SA 4.0"),
    Corpus("Spanish-AnCora", "es_ancora", "1.0", "CC BY 4.0", has_zeros=True),
    Corpus("Turkish-ITCC", "tr_itcc", "1.1", "CC BY-NC-SA 4.0", has_zeros=True),
)
BY_ID = {corpus.id: corpus for corpus in CORPORA}


def corpus_id(path: PathLike) -> str | None:
    """The ``<id>`` of a file named ``<id>-corefud-<split>.conllu``."""
    match = _FILE_NAME.match(Path(path).name)
    return match[1] if match else None


def find_split(data_dir: Path, corpus: Corpus, split: str, release: str | None) -> Path | None:
    """A corpus's file in a release's layout or the shared tasks' flat one, where dev may be called minidev.

    Without ``release``, the latest one that is there is used.
    """
    inside = Path("data", f"CorefUD_{corpus.name}")
    releases = sorted(data_dir.glob(f"CorefUD-{release or '*'}-public"), reverse=True)
    folders: tuple[str | Path, ...] = (corpus.id, ".", *(path.name / inside for path in releases), inside, inside.name)
    names = [f"{corpus.id}-corefud-{name}.conllu" for name in ((split, "minidev") if split == "dev" else (split,))]
    paths = (data_dir / folder / (name + end) for name in names for folder in folders for end in ("", ".gz"))
    return next((path for path in paths if path.is_file()), None)
